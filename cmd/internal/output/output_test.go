package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestAFileChangesOnlyAtCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("real", []byte("old"), 0o600), os.Symlink("real", "link")); err != nil {
		t.Skip(err)
	}
	for _, want := range []string{"old", "new"} {
		f, err := Create("link")
		if err != nil {
			t.Fatal(err)
		}
		if _, err = io.WriteString(f, "new"); err == nil && want == "new" {
			err = f.Commit()
		}
		if err != nil {
			t.Fatal(err)
		}
		f.Discard()
		got, _ := os.ReadFile("real")
		if entries, _ := os.ReadDir("."); string(got) != want || len(entries) != 2 {
			t.Errorf("the file holds %q, want %q; the folder holds %v", got, want, entries)
		}
	}
}

func TestSame(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	if err := errors.Join(os.Mkdir("a", 0o777), os.Symlink("a", "b")); err != nil {
		t.Skip(err)
	}
	for other, want := range map[string]bool{"b/new": true, filepath.Join(dir, "a", "new"): true, "new": false, "a/other": false, "a": false} {
		if Same("a/new", other) != want {
			t.Errorf("Same(a/new, %s) is %t", other, !want)
		}
	}
}

// The last path turns into a folder while the files are being written, so it cannot be replaced.
func TestAFailedCommitLeavesTheOldFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	errs := []error{os.WriteFile("old", []byte("before"), 0o666)}
	var files []*File
	for _, name := range []string{"old", "new", "blocked"} {
		file, err := Create(name)
		files, errs = append(files, file), append(errs, err)
	}
	if err := errors.Join(append(errs, os.MkdirAll("blocked/inside", 0o777))...); err != nil {
		t.Fatal(err)
	}
	err := CommitAll(files)
	for _, file := range files {
		file.Discard()
	}
	left, _ := filepath.Glob("*")
	if content, _ := os.ReadFile("old"); err == nil || string(content) != "before" || len(left) != 2 {
		t.Errorf("got %v, and left %q with %q", err, left, content)
	}
}
