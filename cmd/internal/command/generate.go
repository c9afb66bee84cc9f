package command

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/optgen/optgen/cmd/internal/output"
	"github.com/optgen/optgen/cmd/internal/stop"
	"github.com/optgen/optgen/gen"
)

// GenerateHelp describes `optgen generate` and optgen-generate.
const GenerateHelp = `Write the Go package of each spec, by default to ./NAME/. A SPEC is a file or a name in the catalogue.

Only files that optgen wrote are replaced or removed, and after an error nothing has changed.`

// GenerateExamples returns the examples for the one of that name.
func GenerateExamples(name string) string {
	return fmt.Sprintf(`  %[1]s decay.yaml                     writes ./decay/
  %[1]s -o internal/curve decay.yaml   writes ./internal/curve/
  %[1]s -o models specs/*.yaml         writes ./models/NAME/ for each
  %[1]s --check decay.yaml             for CI

  //go:generate go tool optgen-generate decay.yaml`, name)
}

// Generate adds their flags to the set, and returns the function that then generates the specs.
func Generate(flags *pflag.FlagSet) func(stderr io.Writer, specs []string) error {
	dir := flags.StringP("output", "o", "", "write to `DIR`, or with several specs to DIR/NAME")
	check := flags.Bool("check", false, "write nothing, and exit with status 1 if the files are stale")
	return func(stderr io.Writer, specs []string) error {
		packages, err := generatePackages(stderr, specs, *dir)
		switch {
		case err != nil:
			return err
		case *check:
			return checkPackages(packages)
		}
		defer stop.Hold()()
		return gen.WriteAll(packages)
	}
}

// generatePackages returns the files for each folder, or the errors of all the specs.
func generatePackages(stderr io.Writer, args []string, outDir string) (map[string][]gen.File, error) {
	packages, specOf := map[string][]gen.File{}, map[string]string{}
	var errs []error
	for _, arg := range args {
		m, _, err := LoadSpec(stderr, arg, "")
		if err != nil {
			errs = append(errs, err)
			continue
		}
		dir := outDir
		if dir == "" || len(args) > 1 {
			dir = filepath.Join(outDir, m.Name)
		}
		for _, other := range slices.Sorted(maps.Keys(specOf)) {
			if strings.EqualFold(dir, other) || output.Same(dir, other) {
				errs = append(errs, fmt.Errorf("%s and %s would both be written to %s: give each spec a name of its own", specOf[other], arg, dir))
			}
		}
		specOf[dir] = arg
		packages[dir], err = m.Files()
		errs = append(errs, err)
		warnIfLarge(stderr, arg, packages[dir])
	}
	return packages, errors.Join(errs...)
}

func checkPackages(packages map[string][]gen.File) error {
	var errs []error
	refused := false
	for _, dir := range slices.Sorted(maps.Keys(packages)) {
		if err := gen.Check(dir, packages[dir]); err != nil {
			errs, refused = append(errs, err), refused || !errors.Is(err, gen.ErrStale)
		}
	}
	if len(errs) == 0 || refused {
		return errors.Join(errs...)
	}
	return Failure{fmt.Errorf("%w\nRun the command again without --check", errors.Join(errs...))}
}

func warnIfLarge(stderr io.Writer, spec string, files []gen.File) {
	// Few models of the catalogue have half as many.
	const manyLines = 50_000

	lines := 0
	for _, f := range files {
		lines += bytes.Count(f.Content, []byte("\n"))
	}
	if lines > manyLines {
		PrintLines(stderr, fmt.Sprintf("warning: %s: the package has %d lines; `targets` and `stack: false` in the spec leave out assembly that you do not need", spec, lines))
	}
}
