package gen_test

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// releases has a folder for each released format. It holds specs, the packages that the release generated
// from them, and tests of those packages' answers. The value is the SHA-256 of the folder's SHA256SUMS,
// so that writing that file again hides nothing.
var releases = map[string]string{
	"testdata/released/v1": "824e92fab3688349fe0ff5834cdfcff033e9cc5311a7291f12b0dc53635d7302",
	"testdata/released/v2": "7519878cbe8da72d01ab76f19b6fad843119431c36551aa56f42e466143763c5",
}

func forEachRelease(t *testing.T, test func(t *testing.T, fixtures string)) {
	t.Helper()
	t.Parallel()
	for _, fixtures := range slices.Sorted(maps.Keys(releases)) {
		t.Run(filepath.Base(fixtures), func(t *testing.T) { test(t, fixtures) })
	}
}

func TestFixturesAreUntouched(t *testing.T) {
	forEachRelease(t, func(t *testing.T, fixtures string) {
		dir := os.DirFS("../" + fixtures)
		specs, _ := fs.Glob(dir, "*.yaml")
		packages, _ := fs.Glob(dir, "*/*")
		sums := readFile(t, "../"+fixtures+"/SHA256SUMS")
		if digest := fmt.Sprintf("%x", sha256.Sum256([]byte(sums))); digest != releases[fixtures] {
			t.Fatal("SHA256SUMS has changed: restore it from git")
		}
		names := slices.Concat(specs, packages)
		if want := strings.Count(sums, "\n"); len(names) != want {
			t.Errorf("there are %d files, and %d were released", len(names), want)
		}
		for _, name := range names {
			content := readFile(t, "../"+fixtures+"/"+name)
			if !strings.Contains(sums, fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(content)), name)) {
				t.Errorf("%s is not as it was released: restore it from git", name)
			}
		}
	})
}

func TestFixturesRunOnThisRuntime(t *testing.T) {
	forEachRelease(t, func(t *testing.T, fixtures string) {
		dependOn(t, "../runtime", "../"+fixtures)
		module{dir: ".."}.testOnEachKernel(t, fixtures)
	})
}

// A user who generates again keeps the same specs, the same calling code and the same answers.
func TestFixturesSpecsStillGenerate(t *testing.T) {
	forEachRelease(t, func(t *testing.T, fixtures string) {
		m := newModule(t, "")
		specs, err := filepath.Glob("../" + fixtures + "/*.yaml")
		if err != nil || len(specs) == 0 {
			t.Fatal("no specs: ", err)
		}
		for _, spec := range specs {
			m.write(t, filepath.Base(spec), readFile(t, spec))
			m.generate(t, filepath.Join(m.dir, filepath.Base(spec)), "", ownTargets())
		}
		for _, name := range []string{"answers.json", "answers_test.go"} {
			m.write(t, name, strings.ReplaceAll(readFile(t, "../"+fixtures+"/"+name), modulePath+fixtures, "suites"))
		}
		m.run(t, "test", "-vet=off", "-count=1", ".")
	})
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// dependOn lists folders that only a child process reads, because go test keeps
// a result until something that the test itself has opened changes.
func dependOn(t *testing.T, dirs ...string) {
	t.Helper()
	for _, dir := range dirs {
		if err := filepath.WalkDir(dir, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			t.Fatal(err)
		}
	}
}
