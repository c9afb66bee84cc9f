// Command optgen generates Go packages that fit a model to data, and fits data
// files with them. Run `optgen help` for its commands.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/optgen/optgen/cmd/optgen/internal/output"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/stop"
)

// The exit statuses besides 0.
const (
	exitFailed   = 1 // a fit did not converge, or generated files are stale
	exitBadInput = 2
)

// statusError is an error whose exit status is not exitBadInput.
type statusError struct {
	status int
	error
}

func main() {
	ctx, stdout := stop.Watch(), output.NewStream(os.Stdout)
	root := newRoot()
	root.SetOut(stdout)
	err := root.ExecuteContext(ctx)
	if err == nil {
		_ = stdout.Flush() // finish reports the error
	}
	if ctx.Err() != nil {
		select {} // the stop has the last word: an error now is only its effect
	}
	os.Exit(finish(err, stdout.Err()))
}

// finish reports how a command ended, and returns its exit status. A failure to
// write to standard output counts even if the command did not notice it.
func finish(err, writeErr error) int {
	if errors.Is(writeErr, syscall.EPIPE) {
		return stop.Status(syscall.SIGPIPE) // the reader wants no more, as with head
	}
	if writeErr != nil {
		err = fmt.Errorf("cannot write to standard output: %w", cmp.Or(errors.Unwrap(writeErr), writeErr))
	}
	if err == nil {
		return 0
	}
	printLines(os.Stderr, err.Error())
	if e, ok := errors.AsType[statusError](err); ok {
		return e.status
	}
	return exitBadInput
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
	return fmt.Errorf("%[1]s: %[2]w\nusage: %[3]s\nRun '%[1]s --help' for the flags and examples", cmd.CommandPath(), err, cmd.UseLine())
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

// printLines prints a message that may quote the user's files, and so may hold control characters.
func printLines(w io.Writer, message string) {
	for line := range strings.SplitSeq(strings.TrimRight(message, "\n"), "\n") {
		fmt.Fprintln(w, report.Printable(strings.ReplaceAll(line, "\t", "    ")))
	}
}

func isTerminal(w io.Writer) bool {
	if s, ok := w.(*output.Stream); ok {
		w = s.Unwrap()
	}
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}
