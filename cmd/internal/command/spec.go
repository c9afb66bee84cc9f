package command

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/optgen/optgen/gen"
	"github.com/optgen/optgen/specs"
)

// mostSpecBytes keeps a huge file out of memory when it is named in the spec's place.
const mostSpecBytes = 16 << 20

// LoadSpec loads a SPEC argument, and prints its warnings. It also returns the spec's text.
func LoadSpec(stderr io.Writer, arg, method string) (*gen.Model, []byte, error) {
	filename, src, err := findSpec(stderr, arg)
	if err != nil {
		return nil, nil, err
	}
	m, err := gen.Load(filename, src, gen.Options{Method: method})
	if err != nil {
		return nil, nil, err
	}
	for _, warning := range m.Warnings {
		PrintLines(stderr, "warning: "+arg+": "+warning)
	}
	return m, src, nil
}

// findSpec reads a file or, if there is none, a name in the catalogue.
func findSpec(stderr io.Writer, arg string) (filename string, src []byte, err error) {
	file, err := OpenFile(arg)
	if err == nil {
		defer file.Close()
		src, err := io.ReadAll(io.LimitReader(file, mostSpecBytes+1))
		if err != nil {
			return "", nil, err
		}
		if len(src) > mostSpecBytes {
			return "", nil, fmt.Errorf("%s: the file is too large to be a spec", arg)
		}
		return arg, src, nil
	}
	if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, errFolder) {
		return "", nil, err
	}
	if src, ok := specs.Source(arg); ok {
		if _, err := os.Stat(arg + ".yaml"); err == nil {
			fmt.Fprintf(stderr, "note: using the catalogue's %[1]s, not the file %[1]s.yaml\n", arg)
		}
		return arg + ".yaml", src, nil
	}
	if _, statErr := os.Stat(arg + ".yaml"); statErr == nil {
		return "", nil, fmt.Errorf("%w; did you mean %s.yaml?", err, arg)
	}
	if filepath.Base(arg) != arg {
		return "", nil, err
	}
	return "", nil, fmt.Errorf("%w, and %w", err, NotInCatalogue(arg))
}

// NotInCatalogue returns the error for a name that is not.
func NotInCatalogue(name string) error {
	if near := Nearest(strings.TrimSuffix(name, ".yaml"), specs.Names()); near != "" {
		return fmt.Errorf("the catalogue has no model %q; did you mean %s?", name, near)
	}
	return fmt.Errorf("the catalogue has no model %q; 'optgen list' shows what it has", name)
}

// Nearest returns the name that a misspelt one probably stands for, or "".
func Nearest(wrong string, names []string) string {
	best, least := "", min(len(wrong)/3, 3)+1
	for _, name := range names {
		if d := levenshtein.ComputeDistance(strings.ToLower(wrong), strings.ToLower(name)); d < least {
			best, least = name, d
		}
	}
	return best
}

var errFolder = errors.New("is a folder, not a file")

// OpenFile is os.Open with errors that start with the file's name.
func OpenFile(path string) (*os.File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		file.Close()
		return nil, fmt.Errorf("%s: %w", path, errFolder)
	}
	return file, nil
}
