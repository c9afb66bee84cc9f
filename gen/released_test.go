package gen_test

import (
	"flag"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

var release = flag.Bool("release", false, "add the runtime's new exports to testdata/released")

// Packages that users have committed must compile against every later runtime.
func TestRuntimeKeepsWhatItHasReleased(t *testing.T) {
	const path = "../testdata/released/runtime.txt"
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, "github.com/optgen/optgen/runtime")
	if err != nil {
		t.Fatal(err)
	}
	exports := exportsOf(loaded[0].Types)
	released, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(released)) {
		if line = strings.TrimSpace(line); !slices.Contains(exports, line) {
			t.Errorf("the runtime no longer has: %s", line)
		}
	}
	if *release && !t.Failed() {
		if err := os.WriteFile(path, []byte(strings.Join(exports, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// exportsOf returns a line for each exported name, field and method.
func exportsOf(p *types.Package) (lines []string) {
	add := func(owner string, object types.Object) {
		if !object.Exported() {
			return
		}
		line := owner + types.ObjectString(object, types.RelativeTo(p))
		if constant, ok := object.(*types.Const); ok {
			line += " = " + constant.Val().String()
		}
		lines = append(lines, line)
	}
	for _, name := range p.Scope().Names() {
		object := p.Scope().Lookup(name)
		if _, isType := object.(*types.TypeName); !isType || !object.Exported() {
			add("", object)
			continue
		}
		named := object.Type().(*types.Named)
		lines = append(lines, "type "+name)
		for method := range named.Methods() {
			add("", method)
		}
		if fields, ok := named.Underlying().(*types.Struct); ok {
			for field := range fields.Fields() {
				add(name+" ", field)
			}
		}
	}
	return lines
}
