// Package output writes the files that a command was asked for, whole or not at all.
package output

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/optgen/optgen/cmd/internal/stop"
)

// File is an output in the making. Nothing at its path changes before Commit.
type File struct {
	file   *os.File
	name   string  // as the user gave it
	path   string  // that file will be renamed to
	direct *Stream // not nil if file is the destination itself
	placed bool    // file has been renamed
}

// Create starts a file that will replace whatever is at path. A link is followed
// and stays a link; a device or a pipe, such as /dev/stdout, is written directly.
func Create(path string) (*File, error) {
	f, err := create(path)
	if err != nil {
		return nil, named(path, err)
	}
	f.name = path
	return f, nil
}

// named puts the user's name for a file in an error, in place of the temporary one.
func named(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: cannot write the file: %w", name, pathErr.Err)
	}
	return err
}

func create(path string) (*File, error) {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		file, err := os.OpenFile(path, os.O_WRONLY, 0) // fails for a folder or a protected file
		if err != nil || !old.Mode().IsRegular() {
			return &File{file: file, direct: NewStream(file)}, err
		}
		file.Close()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, err
		}
	}
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".optgen-%x.tmp", rand.Uint64()))
	defer stop.Hold()()
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	stop.Track(temp, file)
	if exists {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return &File{file: file, path: path}, nil
}

func (f *File) Write(b []byte) (n int, err error) {
	if f.direct != nil {
		n, err = f.direct.Write(b)
	} else {
		n, err = f.file.Write(b)
	}
	return n, named(f.name, err)
}

// Commit puts the file in its place.
func (f *File) Commit() error { return CommitAll([]*File{f}) }

// CommitAll puts files in their places once all are complete. If one cannot take its place, the earlier ones get back what they replaced. A stop comes before them all, or after.
func CommitAll(files []*File) error {
	for _, f := range files {
		var err error
		if f.direct != nil {
			err = f.direct.Flush()
		}
		if err := cmp.Or(err, f.file.Close()); err != nil {
			return named(f.name, err)
		}
	}
	defer stop.Hold()()
	files = slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return f.direct != nil })
	for i, f := range files {
		if err := f.replace(i < len(files)-1); err != nil {
			for _, earlier := range files[:i+1] {
				earlier.restore()
			}
			return fmt.Errorf("%s: cannot replace the file: %w", f.name, cmp.Or(errors.Unwrap(err), err))
		}
	}
	for _, f := range files {
		os.Remove(f.old())
	}
	return nil
}

// old returns where the file that f replaces waits, until all the others have been replaced too.
func (f *File) old() string { return f.file.Name() + ".old" }

func (f *File) replace(keepOld bool) error {
	// A second link leaves the path with a file at every moment, but not every file system has links.
	if info, err := os.Lstat(f.path); keepOld && err == nil && !info.IsDir() && os.Link(f.path, f.old()) != nil {
		if err := os.Rename(f.path, f.old()); err != nil {
			return err
		}
	}
	err := os.Rename(f.file.Name(), f.path)
	f.placed = err == nil
	return err
}

// restore undoes replace. If even that fails, the old file stays beside the new one.
func (f *File) restore() {
	if err := os.Rename(f.old(), f.path); err == nil {
		os.Remove(f.old()) // renaming a link onto its own file does nothing
	} else if f.placed && errors.Is(err, fs.ErrNotExist) {
		os.Remove(f.path)
	}
}

// Discard removes a file that was not committed.
func (f *File) Discard() {
	f.file.Close()
	if f.direct == nil {
		os.Remove(f.file.Name())
		stop.Forget(f.file.Name())
	}
}

// Same reports whether two paths lead to one file or folder, which need not exist yet.
func Same(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	switch {
	case errA == nil && errB == nil:
		return os.SameFile(infoA, infoB)
	case errA == nil || errB == nil || filepath.Base(a) != filepath.Base(b):
		return false
	}
	return filepath.Clean(a) == filepath.Clean(b) || Same(filepath.Dir(a), filepath.Dir(b))
}
