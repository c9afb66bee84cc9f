package main

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/optgen/internal/output"
	"github.com/optgen/optgen/cmd/optgen/internal/stop"
	"github.com/optgen/optgen/gen"
)

func newGenerate() *cobra.Command {
	var dir string
	var check bool
	cmd := &cobra.Command{
		Use:   "generate [flags] SPEC...",
		Short: "Write the Go package of each spec",
		Long: `Write the Go package of each spec, by default to ./NAME/. A SPEC is a file or a name in the catalogue.

Only files that optgen wrote are replaced or removed, and after an error nothing has changed.`,
		Example: `  optgen generate decay.yaml                     writes ./decay/
  optgen generate -o internal/curve decay.yaml   writes ./internal/curve/
  optgen generate -o models specs/*.yaml         writes ./models/NAME/ for each
  optgen generate --check decay.yaml             for CI

  //go:generate go tool optgen generate decay.yaml`,
		Args:              arguments("SPEC", 1, math.MaxInt),
		ValidArgsFunction: completeSpec,
		RunE: func(cmd *cobra.Command, args []string) error {
			packages, err := generatePackages(cmd, args, dir)
			switch {
			case err != nil:
				return err
			case check:
				return checkPackages(packages)
			}
			defer stop.Hold()()
			return gen.WriteAll(packages)
		},
	}
	cmd.Flags().StringVarP(&dir, "output", "o", "", "write to `DIR`, or with several specs to DIR/NAME")
	cmd.Flags().BoolVar(&check, "check", false, "write nothing, and exit with status 1 if the files are stale")
	cobra.CheckErr(cmd.MarkFlagDirname("output"))
	return cmd
}

// generatePackages returns the files for each folder, or the errors of all the specs.
func generatePackages(cmd *cobra.Command, args []string, outDir string) (map[string][]gen.File, error) {
	packages, specOf := map[string][]gen.File{}, map[string]string{}
	var errs []error
	for _, arg := range args {
		m, err := loadSpec(cmd, arg, "")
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
	return statusError{exitFailed, fmt.Errorf("%w\nRun the command again without --check", errors.Join(errs...))}
}
