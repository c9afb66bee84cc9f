package runner

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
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
	src["model/optgen_exports.go"] = exports(m)
	if err := src.add("runtime", rt.Source); err != nil {
		return nil, err
	}
	if err := src.add("driver", driver.Source); err != nil {
		return nil, err
	}
	src.moveRuntime(root)
	tmpl, err := template.New("main.go").Parse(mainTemplate)
	if err != nil {
		return nil, err
	}
	var main bytes.Buffer
	err = tmpl.Execute(&main, struct {
		*gen.Model
		Root     string
		Observed int
	}{m, root, ObservedColumn(m)})
	src["main.go"] = main.Bytes()
	return src, err
}

// exports returns a file that gives the driver what it needs of the package's private functions.
func exports(m *gen.Model) []byte {
	text := "package " + m.Name + "\n\nvar OptgenIntervalTask = (*Solver).intervalTask\n"
	if ObservedColumn(m) >= 0 {
		text += "\nvar OptgenFitStack = fitStack[float64]\n"
	}
	if m.Predicts {
		text += "\nfunc OptgenObserve(d *Data, i int, left, sigma []float64) {\n\t*(*[perRow]float64)(left), *(*[perRow]float64)(sigma) = observe(d, i)\n}\n"
	}
	if m.Selects {
		text += "\nvar OptgenSelected = selected\n\nfunc OptgenFitted(d Data) (n int) {\n\tfor i := range d.rows() {\n\t\tif selected(&d, i) {\n\t\t\tn++\n\t\t}\n\t}\n\treturn n\n}\n"
	}
	if m.ComputesBounds {
		text += "\nfunc OptgenBounds(d Data) ([]float64, []float64) {\n\tlow, high := boundsOf(&d, d.rows())\n\treturn low[:], high[:]\n}\n"
	}
	return []byte(text)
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
