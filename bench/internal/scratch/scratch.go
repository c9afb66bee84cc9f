// Package scratch builds one program around many generated packages.
package scratch

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"text/template"

	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Program is the source of a program. It is built in a module with optgen's own
// path and a copy of the runtime, so it needs neither a checkout nor a network.
type Program struct {
	// Models are importable as github.com/optgen/optgen/model0, model1 and so on.
	Models []*gen.Model
	// Main is the template of main.go, which is executed on Models.
	Main string
	// Support is a package that is importable as github.com/optgen/optgen/support.
	Support fs.FS
}

// Build writes the module into the empty folder dir, and returns the executable's path.
func (p Program) Build(dir, tags string) (string, error) {
	if err := p.write(dir); err != nil {
		return "", err
	}
	exe := filepath.Join(dir, "program.exe")
	build := exec.Command("go", "build", "-trimpath", "-buildvcs=false", "-tags", tags, "-o", exe, ".")
	build.Dir, build.Env = dir, append(os.Environ(), "GOWORK=off", "GOFLAGS=-mod=mod")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return exe, nil
}

func (p Program) write(dir string) error {
	for i, m := range p.Models {
		files, err := m.Files()
		if err == nil {
			err = gen.Write(filepath.Join(dir, fmt.Sprint("model", i)), files)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", m.Name, err)
		}
	}
	for name, pkg := range map[string]fs.FS{"runtime": rt.Source, "support": p.Support} {
		if err := os.CopyFS(filepath.Join(dir, name), pkg); err != nil {
			return err
		}
	}
	tmpl, err := template.New("main.go").Parse(p.Main)
	if err != nil {
		return err
	}
	var main bytes.Buffer
	if err := tmpl.Execute(&main, p.Models); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "main.go"), main.Bytes(), 0o666); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module github.com/optgen/optgen\n\ngo 1.26.0\n"), 0o666)
}
