package scratch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"

	"github.com/optgen/optgen/gen"
)

const optgenPath = "github.com/optgen/optgen"

// modulePath lies under the command's, so that a benchmark may import the generic
// solver in cmd/optgen/internal/baseline.
const modulePath = optgenPath + "/cmd/optgen/benchmark"

// Module is a benchmark that is written against generated packages which are not
// committed. Unlike a Program it can import whatever the checkout can, such as gonum.
type Module struct {
	// Files are patterns, relative to the root of the checkout. The Go files among
	// them form one package, which imports each spec's as modulePath/NAME.
	Files []string
	// Made has more such files, which are not in the checkout, by name.
	Made map[string]string
}

// Go writes the module to dir, or to a temporary folder if dir is empty, and runs
// the go command there. The working directory must be in the checkout.
func (m Module) Go(dir string, out io.Writer, args ...string) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "optgen-bench-"); err != nil {
			return err
		}
		defer os.RemoveAll(dir)
	}
	if err := m.write(dir); err != nil {
		return err
	}
	cmd := goCommand(dir, args...)
	cmd.Stdout, cmd.Stderr = out, out
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("go %s: %w", args[0], err)
	}
	return nil
}

func (m Module) write(dir string) error {
	found, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", optgenPath).Output()
	if err != nil {
		return fmt.Errorf("the benchmarks run only in a checkout of optgen: go list: %w", err)
	}
	root := strings.TrimSpace(string(found))
	if err := writeGoMod(dir, root); err != nil {
		return err
	}
	for _, pattern := range append([]string{"go.sum"}, m.Files...) {
		names, _ := fs.Glob(os.DirFS(root), pattern)
		if len(names) == 0 {
			return fmt.Errorf("no file in %s matches %s", root, pattern)
		}
		for _, name := range names {
			content, err := os.ReadFile(filepath.Join(root, name))
			if err != nil {
				return err
			}
			if err := addFile(dir, name, content); err != nil {
				return err
			}
		}
	}
	for name, content := range m.Made {
		if err := addFile(dir, name, []byte(content)); err != nil {
			return err
		}
	}
	return nil
}

// writeGoMod starts from the checkout's own go.mod, so that the versions are the same.
func writeGoMod(dir, root string) error {
	path := filepath.Join(root, "go.mod")
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	mod, err := modfile.Parse(path, content, nil)
	if err != nil {
		return err
	}
	err = errors.Join(mod.AddModuleStmt(modulePath), mod.AddRequire(optgenPath, "v0.0.0"), mod.AddReplace(optgenPath, "", root, ""), os.MkdirAll(dir, 0o777))
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "go.mod"), modfile.Format(mod.Syntax), 0o666)
}

// addFile generates the package of a spec, and copies any other file.
func addFile(dir, path string, content []byte) error {
	if filepath.Ext(path) != ".yaml" {
		return os.WriteFile(filepath.Join(dir, filepath.Base(path)), content, 0o666)
	}
	model, err := gen.Load(path, content, gen.Options{})
	if err != nil {
		return err
	}
	return generate(filepath.Join(dir, model.Name), model)
}
