package spec

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"testing"
)

var update = flag.Bool("update", false, "rewrite want.txt in the error cases")

const root = "../../.."

func read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func errorCases(t testing.TB) []string {
	t.Helper()
	paths, err := filepath.Glob(root + "/testdata/errors/*/spec.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases: %v", err)
	}
	return paths
}

// TestErrorCases parses each folder's spec.yaml, and expects the messages in its want.txt.
func TestErrorCases(t *testing.T) {
	for _, path := range errorCases(t) {
		dir := filepath.Dir(path)
		t.Run(filepath.Base(dir), func(t *testing.T) {
			model, err := Parse("spec.yaml", read(t, path), "")
			var errs *Errors
			if model != nil || !errors.As(err, &errs) {
				t.Fatalf("got the model %v and the error %v", model, err)
			}
			got, wantPath := err.Error()+"\n", filepath.Join(dir, "want.txt")
			if *update {
				if err := os.WriteFile(wantPath, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want := string(read(t, wantPath)); got != want {
				t.Errorf("got:\n%swant:\n%s", got, want)
			}
		})
	}
}
