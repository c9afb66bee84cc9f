package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/internal/stop"
	"github.com/optgen/optgen/specs"
)

func newInit() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:   "init [flags] NAME",
		Short: "Copy a spec from the catalogue, to edit",
		Long:  "Copy a spec from the catalogue to NAME.yaml. An existing file is never overwritten.",
		Example: `  optgen init decay
  optgen init decay -o cooling.yaml
  optgen init decay -o -              print it`,
		Args: arguments("NAME", 1, 1),
		ValidArgsFunction: func(_ *cobra.Command, _ []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return catalogueCompletions(prefix), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			src, ok := specs.Source(args[0])
			if !ok {
				return command.NotInCatalogue(args[0])
			}
			if path == "-" {
				_, err := cmd.OutOrStdout().Write(src)
				return err
			}
			path = cmp.Or(path, args[0]+".yaml")
			if err := writeNewFile(path, src); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %[1]s. Edit it, then run 'optgen fit %[1]s DATA' or 'optgen generate %[1]s'.\n", path)
			return nil
		},
	}
	cmd.Flags().StringVarP(&path, "output", "o", "", "write to `FILE` in place of NAME.yaml")
	return cmd
}

func writeNewFile(path string, content []byte) error {
	defer stop.Hold()()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s: the file exists already: remove it, or choose another name with -o", path)
	}
	if err != nil {
		return fmt.Errorf("%s: cannot write the file: %w", path, errors.Unwrap(err))
	}
	_, err = file.Write(content)
	if err = cmp.Or(err, file.Close()); err != nil {
		os.Remove(path)
	}
	return err
}
