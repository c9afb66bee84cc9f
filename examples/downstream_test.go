package examples

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/zip"
)

const module = "github.com/optgen/optgen"

// shell runs commands in a folder, with additions to the environment.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

func (s shell) in(dir string) shell { s.dir = dir; return s }

func (s shell) with(env ...string) shell { s.env = slices.Concat(s.env, env); return s }

func (s shell) run(name string, args ...string) string {
	s.t.Helper()
	cmd := exec.CommandContext(s.t.Context(), name, args...)
	cmd.Dir = s.dir
	cmd.Env = append(cmd.Environ(), s.env...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%v: %v\n%s%s", cmd, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func (s shell) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// publish commits the module's files, as they are now, to a bare repository.
func publish(s shell) string {
	root, err := filepath.Abs("..")
	s.check(err)
	files, err := zip.CheckDir(root) // fails on names or sizes that a module zip cannot have
	s.check(err)
	repository := s.t.TempDir()
	s = s.in(root).with("GIT_DIR=" + repository)
	s.run("git", "init", "--quiet", "--bare")
	list := filepath.Join(s.t.TempDir(), "files")
	s.check(os.WriteFile(list, []byte(strings.Join(files.Valid, "\n")), 0o666))
	s = s.with("GIT_WORK_TREE="+root, "GIT_LITERAL_PATHSPECS=1")
	s.run("git", "add", "--force", "--pathspec-from-file", list)
	s.run("git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--message", "Publish")
	return repository
}

// vendoredTool returns a shell that builds optgen from its vendored files, but
// takes its dependencies from the usual module cache, where they are already compiled.
func vendoredTool(s shell, vendor, cache string) shell {
	source := s.t.TempDir()
	s.check(os.CopyFS(source, os.DirFS(filepath.Join(vendor, module))))
	goMod, err := os.ReadFile("../go.mod")
	s.check(errors.Join(err, os.WriteFile(filepath.Join(source, "go.mod"), goMod, 0o666)))
	s.run("go", "mod", "edit", "-replace", module+"="+source)
	return s.with("GOMODCACHE=" + cache)
}

// TestDownstream follows a user from `go get -tool` on. All that it runs has
// passed through the module's zip and `go mod vendor`.
func TestDownstream(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil || testing.Short() {
		t.Skip("needs git, and compiles for another platform")
	}
	s := shell{t: t}.with("GOWORK=off", "GOGC=400", "GOTOOLCHAIN=local", "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file")
	// These fill the module cache: with the code that is built, and with the go.mod files that `go get` reads.
	s.run("go", "list", "-deps", module+"/cmd/optgen")
	s.run("go", "mod", "graph")
	cache := s.run("go", "env", "GOMODCACHE")
	downloads := filepath.Join(cache, "cache", "download")
	repository := publish(s)

	// There is no network from here on. The usual module cache is the proxy, and never gets this optgen.
	app := filepath.Join(t.TempDir(), "my app")
	s.check(os.CopyFS(app, os.DirFS("testdata/downstream")))
	s = s.in(app).with("GOMODCACHE="+t.TempDir(), "GOFLAGS=-modcacherw", "GOPROXY="+fileURL(downloads), "GOSUMDB=off")
	s.run("go", "mod", "init", "example.com/downstream")
	s.run("go", "mod", "edit", "-go=1.21") // go get raises it
	fromGit := s.with("GOPRIVATE=github.com/optgen", "GONOPROXY=github.com/optgen", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url."+fileURL(repository)+".insteadOf", "GIT_CONFIG_VALUE_0=https://"+module)
	fromGit.run("go", "get", "-tool", module+"/cmd/optgen-generate@HEAD")
	if goMod := s.run("go", "mod", "edit", "-print"); strings.Count(goMod, "// indirect") > 10 {
		t.Errorf("the small generator adds more than 10 modules:\n%s", goMod)
	}
	fromGit.run("go", "get", "-tool", module+"/cmd/optgen@HEAD")
	s = s.with("GOPROXY=off")
	// The packages that are yet to be generated cannot be found, hence -e.
	vendor, bin := filepath.Join(t.TempDir(), "vendor"), t.TempDir()
	s.run("go", "mod", "vendor", "-e", "-o", vendor)

	tool := vendoredTool(s, vendor, cache).with("GOBIN=" + bin)
	expectFits(t, tool.run("go", "generate", "./..."), map[string]float64{"a": 3, "slope": 12})
	tool.run("go", "install", module+"/cmd/optgen")

	s.run("go", "mod", "edit", "-dropreplace", module)
	s.check(os.Rename(vendor, filepath.Join(app, "vendor")))
	s = s.with("GOMODCACHE="+t.TempDir(), "GOFLAGS=-mod=vendor")
	s.run("go", "list", "-deps", "tool")
	s.run("go", "vet", "./...")
	const want = "3 rows: converged {5.000000 0.700000 2.000000}, 0 allocations\n" +
		"1000000 rows: converged {5.000000 0.700000 2.000000}, 0 allocations"
	if got := s.run("go", "run", "."); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	// This shares its standard library with the kernels' tests. .ci/run builds for further platforms.
	s.with("GOOS=linux", "GOARCH=arm64").run("go", "build", "./decay", "./nested/...")

	// An installed command needs no module.
	// It writes the same files, and fits on this machine, whatever the target is.
	optgen, elsewhere := filepath.Join(bin, "optgen"), t.TempDir()
	away := s.in(elsewhere).with("GOOS=windows", "GOARCH=amd64")
	expectFits(t, away.run(optgen, "fit", "--json", "line", filepath.Join(app, "nested", "bowl.csv")), map[string]float64{"slope": 12})
	away.run(optgen, "generate", filepath.Join(app, "decay.yaml"))
	s.run(optgen, "generate", "--check", "-o", filepath.Join(elsewhere, "decay"), "decay.yaml")

	// In a workspace, a spec's functions may come from another of its modules.
	s.check(os.CopyFS(filepath.Join(elsewhere, "models"), os.DirFS("testdata/downstream/nested")))
	s.check(os.CopyFS(filepath.Join(elsewhere, "shape"), os.DirFS("testdata/downstream/shape")))
	away.in(filepath.Join(elsewhere, "models")).run("go", "mod", "init", "example.com/models")
	away.in(filepath.Join(elsewhere, "shape")).run("go", "mod", "init", "example.com/downstream/shape")
	work := away.with("GOWORK="+filepath.Join(elsewhere, "go.work"), "GOFLAGS=-mod=readonly")
	work.run("go", "work", "init", "models", "shape")
	work.run(optgen, "generate", "models/bowl.yaml")
	expectFits(t, work.run(optgen, "fit", "--json", "models/bowl.yaml", "models/bowl.csv"), map[string]float64{"a": 3})
}

// expectFits looks for parameters' values in a series of JSON reports.
func expectFits(t *testing.T, reports string, want map[string]float64) {
	t.Helper()
	// Decoding into the same map gathers the parameters of all the reports.
	var report struct {
		Parameters map[string]struct{ Value float64 }
	}
	for d := json.NewDecoder(strings.NewReader(reports)); ; {
		if err := d.Decode(&report); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, reports)
		}
	}
	for name, value := range want {
		if got := report.Parameters[name].Value; !(math.Abs(got-value) < 1e-8) {
			t.Errorf("%s is %v, want %v, in\n%s", name, got, value, reports)
		}
	}
}
