// Command optgen-generate is `optgen generate` alone, for go:generate. It links no reader
// of data files and no plots, so it adds few modules to yours, and compiles quickly.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/pflag"

	"github.com/optgen/optgen/cmd/internal/command"
)

const (
	name  = "optgen-generate"
	usage = name + " [flags] SPEC..."
)

func main() { command.Main(run) }

func run(_ context.Context, stdout io.Writer) error {
	flags := pflag.NewFlagSet(name, pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	generate := command.Generate(flags)
	switch err := flags.Parse(os.Args[1:]); {
	case errors.Is(err, pflag.ErrHelp):
		fmt.Fprintf(stdout, "%s\n\nUsage:\n  %s\n\nExamples:\n%s\n\nFlags:\n%s", command.GenerateHelp, usage, command.GenerateExamples(name), flags.FlagUsages())
		return nil
	case err != nil:
		return command.UsageError(name, usage, err)
	case flags.NArg() == 0:
		return command.UsageError(name, usage, errors.New("SPEC is missing"))
	}
	return generate(os.Stderr, flags.Args())
}
