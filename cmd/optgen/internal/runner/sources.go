package runner

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/hex"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// ownModule is the path of the scratch module, so that generated code finds its runtime unchanged.
const ownModule = "github.com/optgen/optgen"

//go:embed main.go.tmpl
var mainTemplate string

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
	if m.Predicts {
		src["model/optgen_observe.go"] = fmt.Appendf(nil, "package %s\n\nvar OptgenObserve = observe\n", m.Name)
	}
	if err := src.add("runtime", rt.Source); err != nil {
		return nil, err
	}
	if err := src.add("driver", driver.Source); err != nil {
		return nil, err
	}
	for name, content := range src {
		src[name] = bytes.Replace(content, []byte(strconv.Quote(ownModule+"/runtime")), []byte(strconv.Quote(root+"/runtime")), 1)
	}
	tmpl, err := template.New("main.go").Parse(mainTemplate)
	if err != nil {
		return nil, err
	}
	var main bytes.Buffer
	err = tmpl.Execute(&main, struct {
		*gen.Model
		Root string
	}{m, root})
	src["main.go"] = main.Bytes()
	return src, err
}

// add copies a package, without its tests and the file that embeds it.
func (s sources) add(dir string, pkg fs.FS) error {
	entries, err := fs.ReadDir(pkg, ".")
	if err != nil {
		return err
	}
	for _, e := range entries {
		name := e.Name()
		if ext := path.Ext(name); ext != ".go" && ext != ".s" || name == "source.go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		if s[dir+"/"+name], err = fs.ReadFile(pkg, name); err != nil {
			return err
		}
	}
	return nil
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
