package gen

import (
	"bytes"
	"errors"
	"fmt"
	gobuild "go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// ErrStale is matched by the error of Check when Write would change something.
var ErrStale = errors.New("the generated package is out of date")

// Write makes dir hold a model's files, and creates dir if need be.
//
// It replaces and removes only files that begin with Header, and does not touch
// a file that is up to date. It refuses a folder in which any other source file is in
// the way, or which holds another package. After an error nothing has changed.
func Write(dir string, files []File) error {
	return WriteAll(map[string][]File{dir: files})
}

// WriteAll is Write for several folders at once: it changes all of them or none.
func WriteAll(packages map[string][]File) error {
	var updates []update
	var refusals []error
	for _, dir := range slices.Sorted(maps.Keys(packages)) {
		u, err := compareFolder(dir, packages[dir])
		updates, refusals = append(updates, u), append(refusals, err)
	}
	if err := errors.Join(refusals...); err != nil {
		return err
	}
	var tx transaction
	for _, u := range updates {
		if err := tx.apply(u); err != nil {
			return errors.Join(err, tx.rollBack())
		}
	}
	return tx.commit()
}

// Check returns nil if Write would change nothing. Otherwise it returns Write's
// refusal, or an error that names the files and matches ErrStale.
func Check(dir string, files []File) error {
	u, err := compareFolder(dir, files)
	if err != nil || u.empty() {
		return err
	}
	var faults []string
	for _, f := range u.write {
		if slices.Contains(u.remove, f.Name) {
			faults = append(faults, f.Name+" differs")
		} else {
			faults = append(faults, f.Name+" is missing")
		}
	}
	for _, name := range u.remove {
		if !hasFile(files, name) {
			faults = append(faults, name+" is no longer needed")
		}
	}
	return fmt.Errorf("%s: %w: %s", dir, ErrStale, strings.Join(faults, ", "))
}

// update is what has to change in one folder. A replaced file is in both lists.
type update struct {
	dir    string
	remove []string
	write  []File
}

func (u update) empty() bool { return len(u.remove)+len(u.write) == 0 }

func compareFolder(dir string, files []File) (update, error) {
	u := update{dir: filepath.Clean(dir)}
	entries, err := os.ReadDir(u.dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return u, fmt.Errorf("%s: cannot be the package's folder: %w", dir, errors.Unwrap(err))
	}
	if err := checkOwner(u.dir, entries, files); err != nil {
		return u, err
	}
	var refusals []error
	for _, f := range files {
		refusals = append(refusals, u.compareFile(f))
	}
	for _, e := range entries {
		if !e.Type().IsRegular() || !isSourceName(e.Name()) || hasFile(files, e.Name()) {
			continue
		}
		content, err := os.ReadFile(filepath.Join(u.dir, e.Name()))
		refusals = append(refusals, err)
		if hasHeader(content) {
			u.remove = append(u.remove, e.Name())
		}
	}
	return u, errors.Join(refusals...)
}

func (u *update) compareFile(f File) error {
	if !filepath.IsLocal(f.Name) || filepath.Base(f.Name) != f.Name {
		return fmt.Errorf("%q is not a plain file name", f.Name)
	}
	path := filepath.Join(u.dir, f.Name)
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		u.write = append(u.write, f)
		return nil
	case err != nil:
		return err
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: a link or a folder is in the way of a generated file: move it, or choose another folder", path)
	}
	old, err := os.ReadFile(path)
	switch {
	case err != nil:
		return err
	case !hasHeader(old) && f.Name == attributesName:
		// The user's own attributes stand in for ours.
	case !hasHeader(old):
		return fmt.Errorf("%s: optgen did not write this file and will not overwrite it: rename it, or choose another folder", path)
	case !bytes.Equal(unixLines(old), unixLines(f.Content)):
		u.remove, u.write = append(u.remove, f.Name), append(u.write, f)
	}
	return nil
}

// checkOwner refuses a folder whose Go files belong to a package other than that of files.
func checkOwner(dir string, entries []fs.DirEntry, files []File) error {
	i := slices.IndexFunc(files, func(f File) bool { return strings.HasSuffix(f.Name, ".go") })
	if i < 0 {
		return nil
	}
	want := packageClause(files[i].Content)
	for _, e := range entries {
		name := e.Name()
		path := filepath.Join(dir, name)
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || !isSourceName(name) || filepath.Ext(name) != ".go" {
			continue
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		got := packageClause(content)
		if got == "" || got == want || got == want+"_test" && strings.HasSuffix(name, "_test.go") {
			continue
		}
		if hasHeader(content) {
			return fmt.Errorf("%s: the folder holds the generated package %s, and each model needs its own: choose another folder for %s, or delete the old files if the model was renamed", dir, got, want)
		}
		if built, err := gobuild.Default.MatchFile(dir, name); built && err == nil {
			return fmt.Errorf("%s: the file belongs to package %s, so package %s cannot share its folder: choose another folder, such as %s", path, got, want, filepath.Join(dir, want))
		}
	}
	return nil
}

// packageClause returns the package that Go source declares, or "" if it has none.
func packageClause(src []byte) string {
	file, err := parser.ParseFile(token.NewFileSet(), "", src, parser.PackageClauseOnly)
	if err != nil {
		return ""
	}
	return file.Name.Name
}

// isSourceName reports whether the go command would look at a file, so that a
// copy that the user keeps, such as fit.go.bak or _fit.go, is left alone.
func isSourceName(name string) bool {
	ext := filepath.Ext(name)
	return (ext == ".go" || ext == ".s") && name[0] != '.' && name[0] != '_'
}

func hasFile(files []File, name string) bool {
	return slices.ContainsFunc(files, func(f File) bool { return f.Name == name })
}

func hasHeader(content []byte) bool {
	line, _, _ := bytes.Cut(content, []byte("\n"))
	return slices.Contains([]string{Header, attributesHeader}, string(bytes.TrimSuffix(line, []byte("\r"))))
}

// unixLines undoes a checkout's conversion of line ends.
func unixLines(content []byte) []byte {
	return bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n"))
}

// transaction changes folders by steps that can be taken back. Old files wait
// in a hidden folder beside their place until all the new ones are in.
type transaction struct {
	undo    []func() error
	holding []string
}

func (tx *transaction) apply(u update) error {
	if u.empty() {
		return nil
	}
	if err := tx.mkdirAll(u.dir); err != nil {
		return err
	}
	hold, err := os.MkdirTemp(u.dir, ".optgen-")
	if err != nil {
		return fmt.Errorf("%s: cannot write to the folder: %w", u.dir, errors.Unwrap(err))
	}
	tx.holding = append(tx.holding, hold)
	tx.undo = append(tx.undo, func() error { return os.RemoveAll(hold) })
	for _, f := range u.write {
		if err := os.WriteFile(filepath.Join(hold, "new-"+f.Name), f.Content, 0o666); err != nil {
			return err
		}
	}
	for _, name := range u.remove {
		if err := tx.rename(filepath.Join(u.dir, name), filepath.Join(hold, "old-"+name)); err != nil {
			return err
		}
	}
	for _, f := range u.write {
		if err := tx.rename(filepath.Join(hold, "new-"+f.Name), filepath.Join(u.dir, f.Name)); err != nil {
			return err
		}
	}
	return nil
}

func (tx *transaction) mkdirAll(dir string) error {
	if _, err := os.Stat(dir); !errors.Is(err, fs.ErrNotExist) || filepath.Dir(dir) == dir {
		return err
	}
	if err := tx.mkdirAll(filepath.Dir(dir)); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		// Another run may have made a parent that we share.
		if info, statErr := os.Stat(dir); statErr == nil && info.IsDir() {
			return nil
		}
		return err
	}
	tx.undo = append(tx.undo, func() error { return os.Remove(dir) })
	return nil
}

// rename refuses a place that has been taken since the comparison, as when two
// names lead to one folder.
func (tx *transaction) rename(from, to string) error {
	if _, err := os.Lstat(to); err == nil {
		return fmt.Errorf("%s: two packages cannot share a folder", filepath.Dir(to))
	}
	if err := os.Rename(from, to); err != nil {
		return err
	}
	tx.undo = append(tx.undo, func() error { return os.Rename(to, from) })
	return nil
}

// rollBack stops at a step that fails, so that it never deletes an old file that it could not put back.
func (tx *transaction) rollBack() error {
	for _, undo := range slices.Backward(tx.undo) {
		if err := undo(); err != nil {
			return fmt.Errorf("restoring the old files: %w", err)
		}
	}
	return nil
}

func (tx *transaction) commit() error {
	var errs []error
	for _, hold := range tx.holding {
		errs = append(errs, os.RemoveAll(hold))
	}
	return errors.Join(errs...)
}
