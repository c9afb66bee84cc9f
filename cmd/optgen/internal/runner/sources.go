package runner

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// ownModule is the path of the scratch module, so that generated code finds its runtime unchanged.
const ownModule = "github.com/optgen/optgen"

// mainFormat is the program's main.go, given its root and the observed column.
const mainFormat = `package main

import (
	"%[1]s/driver"
	model "%[1]s/model"
)

func main() { driver.Main(model.Model, %[2]d) }
`

// sources is a program's files, by their paths with slashes.
type sources map[string][]byte

// programSources returns a model's program, laid out for the import path root.
func programSources(m *gen.Model, root string) (sources, error) {
	files, err := m.Files()
	if err != nil {
		return nil, err
	}
	src := sources{}
	for _, f := range files {
		src["model/"+f.Name] = f.Content
	}
	if err := src.add("runtime", rt.Source); err != nil {
		return nil, err
	}
	if err := src.add("driver", driver.Source); err != nil {
		return nil, err
	}
	src.moveRuntime(root)
	src["main.go"] = fmt.Appendf(nil, mainFormat, root, ObservedColumn(m))
	return src, nil
}

// add copies a package and those below it, without their tests and the file that embeds them.
func (s sources) add(dir string, tree fs.FS) error {
	return fs.WalkDir(tree, ".", func(name string, e fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case e.IsDir() && e.Name() == "testdata":
			return fs.SkipDir
		case e.IsDir() || name == "source.go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		s[path.Join(dir, name)], err = fs.ReadFile(tree, name)
		return err
	})
}

// moveRuntime makes every import of the runtime, or of a package below it, name the copy under root.
func (s sources) moveRuntime(root string) {
	from, to := `"`+ownModule+"/runtime", `"`+root+"/runtime"
	imports := strings.NewReplacer(from+`"`, to+`"`, from+"/", to+"/")
	for name, content := range s {
		s[name] = []byte(imports.Replace(string(content)))
	}
}

// hash names the files together with the settings of their build.
func (s sources) hash(settings ...string) string {
	b := fmt.Appendf(nil, "%q\n", settings)
	for _, name := range slices.Sorted(maps.Keys(s)) {
		b = append(fmt.Appendf(b, "%q %d\n", name, len(s[name])), s[name]...)
	}
	return digest(b)
}

func digest(b []byte) string {
	sum := sha256.Sum256(b)
	return hex.EncodeToString(sum[:12])
}

func (s sources) write(dir string) error {
	for name, content := range s {
		file := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(file, content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// overlay writes the files under scratch, and returns the flag that makes the go command see them in dir.
func (s sources) overlay(scratch, dir string) (string, error) {
	stored, list := filepath.Join(scratch, "src"), filepath.Join(scratch, "overlay.json")
	replace := map[string]string{}
	for name := range s {
		replace[filepath.Join(dir, name)] = filepath.Join(stored, name)
	}
	content, err := json.Marshal(struct{ Replace map[string]string }{replace})
	if err != nil {
		return "", err
	}
	if err := s.write(stored); err != nil {
		return "", err
	}
	return "-overlay=" + list, os.WriteFile(list, content, 0o666)
}
