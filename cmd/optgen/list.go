package main

import (
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/goccy/go-yaml"
	"github.com/spf13/cobra"

	"github.com/optgen/optgen/specs"
)

func newList() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "List the models in the catalogue",
		Long:  "List the models that are built in, with the columns that each reads. Any command takes such a name as its SPEC.",
		Example: `  optgen list
  optgen fit decay data.csv`,
		Args:              arguments("", 0, 0),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			w := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, name := range specs.Names() {
				e := readEntry(name)
				fmt.Fprintf(w, "%s\t%s\t%s\n", name, strings.Join(e.Data, ", "), e.Description)
			}
			return w.Flush()
		},
	}
}

// entry is what `list` shows of a model.
type entry struct {
	Description string
	Data        []string
}

func readEntry(name string) entry {
	src, _ := specs.Source(name)
	return parseEntry(src)
}

// parseEntry keeps the first sentence of the description, or else the first comment.
func parseEntry(src []byte) entry {
	var e entry
	_ = yaml.Unmarshal(src, &e) // a fault in a spec is reported when it is used
	for line := range strings.Lines(string(src)) {
		if comment, ok := strings.CutPrefix(line, "#"); ok && e.Description == "" && !strings.Contains(comment, "yaml-language-server:") {
			e.Description = strings.TrimSpace(comment)
		}
	}
	e.Description = strings.Join(strings.Fields(e.Description), " ")
	if first, _, ok := strings.Cut(e.Description, ". "); ok {
		e.Description = first + "."
	}
	return e
}
