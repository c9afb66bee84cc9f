package gen_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

var (
	suitesDir  = flag.String("suites.dir", "", "lay the suites out in this folder, or else in $OPTGEN_SUITES, and keep them, for a linter or an emulator")
	suitesArgs = flag.String("suites.args", "", "more arguments for the suites' go test, such as -v or -run=Name")
)

// module is a scratch module named suites that uses this checkout.
type module struct{ dir string }

func newModule(t testing.TB, dir string) module {
	t.Helper()
	if dir == "" {
		dir = t.TempDir()
	}
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	m := module{dir}
	m.write(t, "go.mod", fmt.Sprintf(
		"module suites\n\ngo 1.26.0\n\nrequire github.com/optgen/optgen v0.0.0\n\nreplace github.com/optgen/optgen => %q\n", root))
	t.Setenv("GOWORK", "off")
	t.Setenv("GOFLAGS", "-mod=mod -trimpath -buildvcs=false")
	return m
}

func (m module) write(t testing.TB, name, content string) {
	t.Helper()
	path := filepath.Join(m.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// generate writes the package of a spec that lies in the module, beside the spec.
func (m module) generate(t *testing.T, specPath, method string) {
	t.Helper()
	src, err := os.ReadFile(specPath)
	if err != nil {
		t.Fatal(err)
	}
	model, err := gen.Load(specPath, src, gen.Options{Method: method})
	if err != nil {
		t.Fatal(err)
	}
	model.Name += strings.ReplaceAll(method, "-", "")
	files, err := model.Files()
	if err != nil {
		t.Fatal(err)
	}
	if err := gen.Write(filepath.Join(filepath.Dir(specPath), model.Name), files); err != nil {
		t.Fatal(err)
	}
}

func (m module) run(t *testing.T, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir = m.dir
	out, err := cmd.CombinedOutput()
	if t.Logf("go %s\n%s", strings.Join(args, " "), out); err != nil {
		t.Fatal(err)
	}
}

// Each folder in testdata/suites has specs, and Go tests of their packages, which
// it imports as suites/FOLDER/NAME. A spec whose first line is "# methods: a b"
// is generated once for each, into NAMEa and NAMEb. The tests run on each kernel that this processor has.
func TestSuites(t *testing.T) {
	// The go command repeats a cached test for a changed variable only if the test itself reads it.
	m := newModule(t, cmp.Or(*suitesDir, os.Getenv("OPTGEN_SUITES")))
	if err := os.CopyFS(m.dir, os.DirFS("../testdata/suites")); err != nil {
		t.Fatal(err)
	}
	tests, err := filepath.Glob(filepath.Join(m.dir, "*", "*_test.go"))
	if err != nil || len(tests) == 0 {
		t.Fatal("no suites: ", err)
	}
	done := map[string]bool{}
	for _, test := range tests {
		dir := filepath.Dir(test)
		if done[dir] {
			continue
		}
		done[dir] = true
		t.Run(filepath.Base(dir), func(t *testing.T) {
			specs, _ := filepath.Glob(filepath.Join(dir, "*.yaml"))
			for _, spec := range specs {
				for _, method := range methodsOf(t, spec) {
					m.generate(t, spec, method)
				}
			}
			pattern := "./" + filepath.Base(dir)
			test := append([]string{"test", "-vet=off", "-count=1", pattern}, strings.Fields(*suitesArgs)...)
			m.run(t, test...)
			// The tag purego compiles everything again, so one suite stands for that build.
			if filepath.Base(dir) == "api" {
				m.run(t, append(test, "-tags=purego")...)
			} else {
				t.Setenv("GODEBUG", "cpu.avx2=off")
				m.run(t, test...)
			}
			if rt.AVX512() {
				t.Setenv("GODEBUG", "cpu.avx512f=off")
				m.run(t, test...)
			}
		})
	}
}

func methodsOf(t *testing.T, specPath string) []string {
	t.Helper()
	src, err := os.ReadFile(specPath)
	if err != nil {
		t.Fatal(err)
	}
	first, _, _ := strings.Cut(string(src), "\n")
	if methods, ok := strings.CutPrefix(first, "# methods: "); ok {
		return strings.Fields(methods)
	}
	return []string{""}
}
