package gen

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/optgen/optgen/gen/internal/gocode"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

var rewrite = flag.Bool("update", false, "write the templates' stand-in model again")

// The stand-in is a generated model from which nothing is dropped, so that every template finds what it names. It has no assembly.
func TestStandInIsCurrent(t *testing.T) {
	const dir = "../templates/solver"
	src, err := os.ReadFile(filepath.Join(dir, "standin.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	m, err := Load("standin.yaml", src, Options{})
	if err != nil {
		t.Fatal(err)
	}
	b := newDraft(m)
	model := gocode.Model(b.plan, b.wanted) + gocode.Dispatch(nil, b.plan.Kernels(), nil, b.wanted) + gocode.Stack(nil)
	for _, name := range plan.StepNames {
		model += gocode.Steps([]*kernel.Kernel{{Name: name}}, false)
	}
	if err := b.addGo("model.go", "", model); err != nil {
		t.Fatal(err)
	}
	for _, f := range b.files {
		path := filepath.Join(dir, "standin_"+f.Name)
		if *rewrite {
			if err := os.WriteFile(path, f.Content, 0o644); err != nil {
				t.Fatal(err)
			}
		} else if old, _ := os.ReadFile(path); string(old) != string(f.Content) {
			t.Errorf("%s is stale: run go generate ./...", path)
		}
	}
}
