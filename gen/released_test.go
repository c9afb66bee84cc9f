package gen_test

import (
	"errors"
	"flag"
	"go/types"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

const modulePath = "github.com/optgen/optgen/"

var release = flag.Bool("release", false, "add new exports to the lists in testdata/released")

// publicPackages may only be added to. One package of the catalogue stands for the generated API.
var publicPackages = []string{"runtime", "runtime/solve", "gen", "specs", "generated/decay"}

// Users' programs, and the packages that they have committed, must compile against
// every later version. The flag -release writes the list of what each package promises.
func TestPackagesKeepWhatTheyHaveReleased(t *testing.T) {
	for _, name := range publicPackages {
		t.Run(name, func(t *testing.T) {
			list := "../testdata/released/" + strings.ReplaceAll(name, "/", "-") + ".txt"
			released, err := os.ReadFile(list)
			if isFirstRelease := *release && errors.Is(err, fs.ErrNotExist); err != nil && !isFirstRelease {
				t.Fatal(err)
			}
			dependOn(t, "../"+name)
			exports := exportsOf(loadTypes(t, modulePath+name))
			for line := range strings.Lines(string(released)) {
				if line = strings.TrimSpace(line); !slices.Contains(exports, line) {
					t.Errorf("%s no longer has: %s", name, line)
				}
			}
			if *release && !t.Failed() {
				if err := os.WriteFile(list, []byte(strings.Join(exports, "\n")+"\n"), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func loadTypes(t *testing.T, path string) *types.Package {
	t.Helper()
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, path)
	if err != nil {
		t.Fatal(err)
	}
	if problems := loaded[0].Errors; len(problems) > 0 {
		t.Fatal(problems)
	}
	return loaded[0].Types
}

// exportsOf returns a line for each fact about a package on which a program can depend.
func exportsOf(p *types.Package) (lines []string) {
	for _, name := range p.Scope().Names() {
		if object := p.Scope().Lookup(name); object.Exported() {
			switch object := object.(type) {
			case *types.Const:
				lines = append(lines, "const "+name+" "+typeText(p, object.Type())+" = "+object.Val().ExactString())
			case *types.Var:
				lines = append(lines, "var "+name+" "+typeText(p, object.Type()))
			case *types.Func:
				lines = append(lines, "func "+name+" "+typeText(p, object.Type()))
			case *types.TypeName:
				lines = append(lines, factsOfType(p, object)...)
			}
		}
	}
	return lines
}

func factsOfType(p *types.Package, object *types.TypeName) (lines []string) {
	add := func(words ...string) { lines = append(lines, "type "+object.Name()+" "+strings.Join(words, " ")) }
	typ := types.Unalias(object.Type())
	if named, ok := typ.(*types.Named); ok && object.IsAlias() && !strings.Contains(named.String(), "/internal/") {
		add("=", typeText(p, named))
		return lines // the rest is in the other package's list
	}
	if types.Comparable(typ) {
		add("is comparable")
	}
	if fields, ok := typ.Underlying().(*types.Struct); ok {
		add("struct")
		for field := range fields.Fields() {
			if field.Exported() {
				add("field", field.Name(), typeText(p, field.Type()))
			}
		}
	} else {
		add(typeText(p, typ.Underlying()))
	}
	ofValue := types.NewMethodSet(typ)
	for method := range types.NewMethodSet(types.NewPointer(typ)).Methods() {
		if f := method.Obj(); f.Exported() {
			kind := "method"
			if ofValue.Lookup(p, f.Name()) == nil {
				kind = "pointer method"
			}
			add(kind, f.Name(), typeText(p, f.Type()))
		}
	}
	return lines
}

// typeText leaves out the names of a function's parameters and results, which are free to change.
func typeText(p *types.Package, typ types.Type) string {
	if f, ok := typ.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var vars []*types.Var
			for v := range tuple.Variables() {
				vars = append(vars, types.NewParam(0, p, "", v.Type()))
			}
			return types.NewTuple(vars...)
		}
		typ = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(typ, func(other *types.Package) string {
		if other == p {
			return ""
		}
		return other.Name()
	})
}
