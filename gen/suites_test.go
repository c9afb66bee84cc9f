package gen_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

var (
	suitesDir  = flag.String("suites.dir", "", "lay the suites out in this folder, or else in $OPTGEN_SUITES, and keep them, for a linter or an emulator")
	suitesArgs = flag.String("suites.args", "", "more arguments for the suites' tests, such as -test.v or -test.run=Name")
)

// Nearly all of these tests' time is the generator's and the compiler's, which both spend a fifth of it collecting garbage.
func TestMain(m *testing.M) {
	debug.SetGCPercent(400)
	os.Exit(m.Run())
}

// module is a scratch module named suites that uses this checkout. It is built with the checkout's
// flags, so Go's build cache already has the runtime and the standard library. Its own packages need no debugging information.
type module struct {
	dir string
	env []string
}

// with returns the module with more variables for the commands that it runs.
func (m module) with(env ...string) module { return module{m.dir, slices.Concat(m.env, env)} }

func newModule(t testing.TB, dir string) module {
	t.Helper()
	if dir == "" {
		dir = t.TempDir()
	}
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	m := module{dir, []string{"GOWORK=off", "GOFLAGS=-mod=mod -buildvcs=false -gcflags=suites/...=-dwarf=false -ldflags=-s", "GOGC=400"}}
	m.write(t, "go.mod", fmt.Sprintf(
		"module suites\n\ngo 1.26.0\n\nrequire github.com/optgen/optgen v0.0.0\n\nreplace github.com/optgen/optgen => %q\n", root))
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

// generate writes the package of a spec that lies in the module, beside the spec. more has further keys.
func (m module) generate(t *testing.T, specPath, method, more string) {
	t.Helper()
	src, err := os.ReadFile(specPath)
	if err != nil {
		t.Fatal(err)
	}
	model, err := gen.Load(specPath, append(src, more...), gen.Options{Method: method})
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

// ownTargets returns the key that leaves out the assembly which this machine neither builds nor runs.
func ownTargets() string {
	return "\ntargets: " + cmp.Or(map[string]string{"amd64": "[avx512, avx2]", "arm64": "[neon]"}[runtime.GOARCH], "[]")
}

func (m module) run(t *testing.T, args ...string) {
	t.Helper()
	m.exec(t, "go", args...)
}

func (m module) exec(t *testing.T, program string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = m.dir
	cmd.Env = append(cmd.Environ(), m.env...)
	out, err := cmd.CombinedOutput()
	if t.Logf("%s %s %s\n%s", strings.Join(m.env, " "), program, strings.Join(args, " "), out); err != nil {
		t.Fatal(err)
	}
}

// testOnEachKernel builds a package's tests once, and runs them on each kernel that this processor has. inGo has more flags for the Go kernel.
func (m module) testOnEachKernel(t *testing.T, pkg string, inGo ...string) {
	t.Helper()
	program, args := filepath.Join(t.TempDir(), "test.exe"), strings.Fields(*suitesArgs)
	m.run(t, "test", "-vet=off", "-c", "-o", program, "./"+pkg)
	m.dir = filepath.Join(m.dir, pkg)
	if m.exec(t, program, args...); rt.AVX512() {
		m.with("GODEBUG=cpu.avx512f=off").exec(t, program, args...)
	}
	m.with("GODEBUG=cpu.avx2=off").exec(t, program, append(args, inGo...)...)
}

// Each folder in testdata/suites has specs, and Go tests of their packages, which
// it imports as suites/FOLDER/NAME. A spec whose first line is "# methods: a b"
// is generated once for each, into NAMEa and NAMEb. The tests run on each kernel that this processor has.
func TestSuites(t *testing.T) {
	// The go command repeats a cached test for a changed variable only if the test itself reads it.
	kept, targets := cmp.Or(*suitesDir, os.Getenv("OPTGEN_SUITES")), ""
	if t.Parallel(); kept == "" {
		targets = ownTargets()
	}
	m := newModule(t, kept)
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
			t.Parallel()
			specs, _ := filepath.Glob(filepath.Join(dir, "*.yaml"))
			for _, spec := range specs {
				for _, method := range methodsOf(t, spec) {
					m.generate(t, spec, method, targets)
				}
			}
			// The tag purego compiles everything again, so one suite stands for that build.
			if m.testOnEachKernel(t, filepath.Base(dir)); filepath.Base(dir) == "api" {
				m.run(t, "test", "-vet=off", "-count=1", "-tags=purego", "./api")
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
