package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
)

func newGenerate() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "generate [flags] SPEC...",
		Short:             "Write the Go package of each spec",
		Long:              command.GenerateHelp,
		Example:           command.GenerateExamples("optgen generate"),
		Args:              arguments("SPEC", 1, math.MaxInt),
		ValidArgsFunction: completeSpec,
	}
	generate := command.Generate(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return generate(cmd.ErrOrStderr(), args) }
	cobra.CheckErr(cmd.MarkFlagDirname("output"))
	return cmd
}
