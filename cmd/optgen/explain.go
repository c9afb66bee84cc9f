package main

import (
	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
)

func newExplain() *cobra.Command {
	var method string
	cmd := &cobra.Command{
		Use:   "explain [flags] SPEC",
		Short: "Show what the generator makes of a spec",
		Long: `Show the linear parameters, the derivatives as formulas, the method and why it was chosen,
the operations for each row, and whether the kernel is vectorised.`,
		Example: `  optgen explain decay
  optgen explain --method lm model.yaml`,
		Args:              arguments("SPEC", 1, 1),
		ValidArgsFunction: completeSpec,
		RunE: func(cmd *cobra.Command, args []string) error {
			m, _, err := command.LoadSpec(cmd.ErrOrStderr(), args[0], method)
			if err != nil {
				return err
			}
			command.PrintLines(cmd.OutOrStdout(), m.Explain())
			return nil
		},
	}
	addMethodFlag(cmd, &method)
	return cmd
}
