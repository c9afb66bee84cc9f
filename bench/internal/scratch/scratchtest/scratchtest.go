// Package scratchtest runs the tests of a benchmark whose packages are generated on demand.
package scratchtest

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/optgen/optgen/bench/internal/scratch"
)

// Run is for a test in bench/NAME. If OPTGEN_BENCHMARKS names a folder, the module
// stays there as NAME, for a linter or a profiler.
func Run(t *testing.T, name string, module scratch.Module) {
	t.Helper()
	dir := t.TempDir()
	if kept := os.Getenv("OPTGEN_BENCHMARKS"); kept != "" {
		dir = filepath.Join(kept, name)
	}
	// Only the child reads these, and go test keeps a result until something that the test itself has opened changes.
	for _, read := range []string{"../../runtime", "../../cmd/optgen/internal/baseline"} {
		if err := filepath.WalkDir(read, func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	if err := module.Go(dir, &out, "test", "-vet=off", "-count=1", "-v", "."); err != nil || !strings.Contains(out.String(), "--- PASS") {
		t.Fatalf("%v\n%s", err, &out)
	}
}
