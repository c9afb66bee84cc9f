// Command optgen generates Go packages that fit a model to data, and fits data
// files with them. Run `optgen help` for its commands.
package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/internal/output"
)

func main() {
	command.Main(func(ctx context.Context, stdout io.Writer) error {
		root := newRoot()
		root.SetOut(stdout)
		return root.ExecuteContext(ctx)
	})
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "optgen",
		Short: "Generate fast Go solvers from a model's formula, and fit data files with them",
		Example: `  optgen list                                the models that are built in
  optgen fit decay data.csv --plot fit.svg   fit one to a file
  optgen init decay                          copy its spec to decay.yaml, to edit
  optgen generate decay.yaml                 write the Go package to ./decay/`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("optgen {{.Version}}\n")
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(newFit(), newGenerate(), newExplain(), newList(), newInit(), newSuggest(), newBench(), newVersion())
	return root
}

func usageError(cmd *cobra.Command, err error) error {
	return command.UsageError(cmd.CommandPath(), cmd.UseLine(), err)
}

// arguments accepts from least to most arguments. The first is called first in messages.
func arguments(first string, least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, fmt.Errorf("%s is missing", first))
		case len(args) > most:
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[most]))
		}
		return nil
	}
}

func isTerminal(w io.Writer) bool {
	if s, ok := w.(*output.Stream); ok {
		w = s.Unwrap()
	}
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}
