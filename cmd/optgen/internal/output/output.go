// Package output writes the files that a command was asked for, whole or not at all.
package output

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// File is an output in the making. Nothing at its path changes before Commit.
type File struct {
	file *os.File
	path string // "" if file is the destination itself
}

// Create starts a file that will replace whatever is at path. A link is followed
// and stays a link; a device or a pipe, such as /dev/stdout, is written directly.
func Create(path string) (*File, error) {
	f, err := create(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: cannot write the file: %w", path, pathErr.Err)
	}
	return f, err
}

func create(path string) (*File, error) {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		file, err := os.OpenFile(path, os.O_WRONLY, 0) // fails for a folder or a protected file
		if err != nil || !old.Mode().IsRegular() {
			return &File{file: file}, err
		}
		file.Close()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, err
		}
	}
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".optgen-%x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, err
	}
	if exists {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return &File{file, path}, nil
}

func (f *File) Write(b []byte) (int, error) { return f.file.Write(b) }

// Commit puts the file in its place.
func (f *File) Commit() error {
	if err := f.file.Close(); err != nil || f.path == "" {
		return err
	}
	return os.Rename(f.file.Name(), f.path)
}

// Discard removes a file that was not committed.
func (f *File) Discard() {
	f.file.Close()
	if f.path != "" {
		os.Remove(f.file.Name())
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
