// Package scratch builds benchmarks around packages that it generates on demand.
package scratch

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"text/template"

	"github.com/optgen/optgen/gen"
)

// Program is the source of a program. It is built in a module that uses the checkout.
type Program struct {
	// Models are importable as modulePath/model0, model1 and so on.
	Models []*gen.Model
	// Main is the template of main.go, which is executed on Models.
	Main string
	// Probes has, by a declaration's text, more declarations. Each model that has the former gets the latter.
	// In Main, `declares MODEL TEXT` makes the same test.
	Probes map[string]string
	// Support is a package that is importable as modulePath/support.
	Support fs.FS
}

// Build writes the module into the empty folder dir, and returns the executable's path.
func (p Program) Build(dir, tags string) (string, error) {
	if err := p.write(dir); err != nil {
		return "", err
	}
	exe := filepath.Join(dir, "program.exe")
	build := goCommand(dir, "build", "-tags", tags, "-o", exe, ".")
	if out, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go build: %w\n%s", err, out)
	}
	return exe, nil
}

// goCommand has the checkout's flags, so Go's build cache already has the runtime and the standard library.
func goCommand(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOFLAGS=-mod=mod -buildvcs=false")
	return cmd
}

func generate(dir string, m *gen.Model) error {
	files, err := m.Files()
	if err == nil {
		err = gen.Write(dir, files)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", m.Name, err)
	}
	return nil
}

func (p Program) write(dir string) error {
	declares := func(model int, text string) bool {
		solver, _ := os.ReadFile(filepath.Join(dir, fmt.Sprint("model", model), "solver.go"))
		return bytes.Contains(solver, []byte(text))
	}
	for i, m := range p.Models {
		folder, probes := filepath.Join(dir, fmt.Sprint("model", i)), "package "+m.Name+"\n"
		if err := generate(folder, m); err != nil {
			return err
		}
		for _, text := range slices.Sorted(maps.Keys(p.Probes)) {
			if declares(i, text) {
				probes += p.Probes[text]
			}
		}
		if err := os.WriteFile(filepath.Join(folder, "probes.go"), []byte(probes), 0o666); err != nil {
			return err
		}
	}
	if err := os.CopyFS(filepath.Join(dir, "support"), p.Support); err != nil {
		return err
	}
	tmpl, err := template.New("main.go").Funcs(template.FuncMap{"declares": declares}).Parse(p.Main)
	if err != nil {
		return err
	}
	var main bytes.Buffer
	if err := tmpl.Execute(&main, p.Models); err != nil {
		return err
	}
	return Module{Made: map[string]string{"main.go": main.String()}}.write(dir)
}
