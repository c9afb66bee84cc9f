package runner

import (
	"io/fs"
	"maps"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	rt "github.com/optgen/optgen/runtime"
)

func TestSubpackagesAreCopiedAndMoved(t *testing.T) {
	imports := func(root string) []byte {
		return []byte(strings.ReplaceAll(`import (rt "@/runtime"; "@/runtime/solve"; "@/runtime/internal/dense"; "runtime")`, "@", root))
	}
	tree := fstest.MapFS{}
	for _, name := range []string{"a.go", "a_test.go", "source.go", "solve/b.go", "solve/b_test.go", "solve/testdata/c.go", "internal/dense/source.go"} {
		tree[name] = &fstest.MapFile{Data: imports(ownModule)}
	}
	src := sources{}
	if err := src.add("runtime", tree); err != nil {
		t.Fatal(err)
	}
	src.moveRuntime("lab/fit")
	moved := imports("lab/fit")
	if want := (sources{"runtime/a.go": moved, "runtime/solve/b.go": moved, "runtime/internal/dense/source.go": moved}); !reflect.DeepEqual(src, want) {
		t.Errorf("got %s, want %s", src, want)
	}
}

func TestTheWholeRuntimeIsEmbedded(t *testing.T) {
	list := func(tree fs.FS) sources {
		src := sources{}
		if err := src.add("runtime", tree); err != nil {
			t.Fatal(err)
		}
		maps.DeleteFunc(src, func(name string, _ []byte) bool {
			return !strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, ".s")
		})
		return src
	}
	embedded := list(rt.Source)
	for name := range list(os.DirFS("../../../../runtime")) {
		if embedded[name] == nil {
			t.Errorf("%s is not embedded", name)
		}
	}
}
