package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/suggest"
	"github.com/optgen/optgen/cmd/optgen/internal/table"
)

type suggestFlags struct {
	kind, output string
	column       []string
	table        table.Options
}

var curveKinds = []string{string(suggest.Auto), string(suggest.Poly), string(suggest.Spline)}

func newSuggest() *cobra.Command {
	var f suggestFlags
	cmd := &cobra.Command{
		Use:   "suggest [flags] DATA",
		Short: "Write a polynomial or spline spec that suits a data file",
		Long: `Write the spec of a polynomial or a cubic spline that is just flexible enough for the data.

DATA is a text table or an .xlsx file, or - for standard input. The columns are those headed x and y,
or else the first two that hold numbers. An existing file is never overwritten.`,
		Example: `  optgen suggest data.csv -o curve.yaml && optgen fit curve.yaml data.csv --plot fit.svg
  optgen suggest run.xlsx --kind spline --column x=Time,y=3`,
		Args: arguments("DATA", 1, 1),
		RunE: f.run,
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.kind, "kind", string(suggest.Auto), "the `KIND` of curve: auto, poly or spline")
	flags.StringVarP(&f.output, "output", "o", "", "write the spec to `FILE`")
	flags.StringArrayVar(&f.column, "column", nil, "choose x and y by header or by position from 1, a `LIST` such as x=Time,y=3")
	addTableFlags(cmd, &f.table)
	completeFlag(cmd, "kind", curveKinds...)
	return cmd
}

func (f *suggestFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.check(); err != nil {
		return err
	}
	var pair *table.Pair
	err := readInput(args[0], cmd.InOrStdin(), func(name string, r io.Reader) (err error) {
		pair, err = table.ReadPair(name, r, f.table)
		return err
	})
	if err != nil {
		return err
	}
	curve, err := suggest.Choose(pair.Columns[0], pair.Columns[1], suggest.Kind(f.kind))
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(args[0]), err)
	}
	for _, warning := range append(pair.Notes, curve.Warning()) {
		if warning != "" {
			command.PrintLines(cmd.ErrOrStderr(), "Warning: "+warning+".")
		}
	}
	if f.output == "-" {
		f.output = ""
	}
	line := f.fitCommand(cmd, args[0], pair.Column)
	spec := preamble(pair, line) + curve.Spec(pair.Names[0], pair.Names[1])
	if f.output == "" {
		_, err = io.WriteString(cmd.OutOrStdout(), spec)
	} else if err = writeNewFile(f.output, []byte(spec)); err == nil {
		command.PrintLines(cmd.OutOrStdout(), fmt.Sprintf("Wrote %s, a %s. To fit it:\n  %s", f.output, curve, line))
	}
	return err
}

func (f *suggestFlags) check() error {
	names := []string{"x", "y"}
	headers, err := assignments("--column", "column", names, f.column)
	f.table.Rename = map[string]string{}
	for i, header := range headers {
		f.table.Rename[names[i]] = header
	}
	if !slices.Contains(curveKinds, f.kind) {
		err = errors.Join(err, fmt.Errorf("--kind %q: choose auto, poly or spline", f.kind))
	}
	return err
}

// preamble says in comments where the spec comes from, and how to fit it.
func preamble(pair *table.Pair, command string) string {
	text := fmt.Sprintf("# Suggested for %s. To fit them:\n#   %s\n", report.Count(pair.Rows(), "row"), command)
	for i, header := range pair.Headers {
		if header != "" && header != pair.Names[i] {
			text += fmt.Sprintf("# %s is the column headed %.200q.\n", pair.Names[i], header)
		}
	}
	return text + "#\n"
}

// fitCommand returns the command that fits the spec to the data as they were read.
func (f *suggestFlags) fitCommand(cmd *cobra.Command, dataPath, column string) string {
	words := []string{"optgen fit", shellPath(cmp.Or(f.output, "SPEC"), "SPEC"), shellPath(dataPath, "DATA")}
	if column != "" {
		words = append(words, "--column", column)
	}
	for _, name := range []string{"delimiter", "decimal", "encoding", "sheet", "table", "skip-lines", "time-unit", "time-origin", "date-order", "date-column", "clock"} {
		if flag := cmd.Flag(name); flag.Changed {
			value := strings.ReplaceAll(flag.Value.String(), "\t", "tab")
			words = append(words, "--"+name, shellWord(value, strings.ToUpper(name)))
		}
	}
	if f.table.SkipMissing {
		words = append(words, "--skip-missing")
	}
	return strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./,:+-]+$`)

// shellWord quotes text for a shell, or returns the substitute if it cannot be shown on one line.
func shellWord(text, substitute string) string {
	switch {
	case plainWord.MatchString(text):
		return text
	case strings.ContainsFunc(text, func(c rune) bool { return !strconv.IsPrint(c) || c == '\uFFFD' }):
		return substitute
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

func shellPath(path, substitute string) string {
	if len(path) > 1 && path[0] == '-' {
		path = "./" + path
	}
	return shellWord(path, substitute)
}
