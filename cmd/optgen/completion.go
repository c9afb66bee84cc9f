package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/gen"
	"github.com/optgen/optgen/specs"
)

func catalogueCompletions(prefix string) (names []cobra.Completion) {
	for _, name := range specs.Names() {
		if strings.HasPrefix(name, prefix) {
			names = append(names, cobra.CompletionWithDesc(name, readEntry(name).Description))
		}
	}
	return names
}

// completeSpec offers the catalogue together with the specs in the current folder.
// When there are none, as for a path, the shell offers files.
func completeSpec(_ *cobra.Command, _ []string, prefix string) ([]cobra.Completion, cobra.ShellCompDirective) {
	names := catalogueCompletions(prefix)
	if len(names) == 0 {
		return []cobra.Completion{"yaml", "yml"}, cobra.ShellCompDirectiveFilterFileExt
	}
	entries, _ := os.ReadDir(".") // the catalogue alone will do
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); strings.HasPrefix(e.Name(), prefix) && (ext == ".yaml" || ext == ".yml") {
			names = append(names, e.Name())
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeParams offers the parameters of the spec, to end a list with.
func completeParams(cmd *cobra.Command, args []string, prefix string) (lists []cobra.Completion, _ cobra.ShellCompDirective) {
	const directive = cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	if len(args) == 0 || args[0] == "-" {
		return nil, directive
	}
	m, _, err := command.LoadSpec(cmd.ErrOrStderr(), args[0], "")
	if err != nil {
		return nil, directive
	}
	before := prefix[:strings.LastIndex(prefix, ",")+1]
	for _, p := range m.Params {
		if strings.HasPrefix(before+p.Name, prefix) {
			lists = append(lists, before+p.Name)
		}
	}
	return lists, directive
}

// completeFlag offers fixed values for a flag.
func completeFlag(cmd *cobra.Command, flag string, values ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

func addMethodFlag(cmd *cobra.Command, method *string) {
	cmd.Flags().StringVar(method, "method", "", "use the method `NAME` in place of the spec's, such as lm or varpro")
	completeFlag(cmd, "method", gen.Methods()...)
}
