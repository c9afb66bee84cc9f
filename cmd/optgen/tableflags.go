package main

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/optgen/internal/table"
)

// addTableFlags adds the flags that settle how a data file is read.
func addTableFlags(cmd *cobra.Command, opts *table.Options) {
	flags := cmd.Flags()
	flags.StringVar(&opts.Delimiter, "delimiter", "", "the `MARK` between fields: , ; | tab or space (default: detected)")
	flags.StringVar(&opts.Decimal, "decimal", "", "the decimal `MARK`: . or , (default: detected)")
	flags.StringVar(&opts.Encoding, "encoding", "", "the text encoding's `NAME`, such as windows-1252 (default: detected)")
	flags.StringVar(&opts.Sheet, "sheet", "", "the `SHEET` of an .xlsx file, by name or by position from 1")
	flags.StringVar(&opts.Table, "table", "", "`WHICH` of several tables in the file to read: a number from 1, each (as a group) or all")
	flags.IntVar(&opts.SkipLines, "skip-lines", 0, "ignore the file's first `N` lines")
	flags.BoolVar(&opts.SkipMissing, "skip-missing", false, "drop and count the rows that lack a value")
	flags.StringVar(&opts.TimeUnit, "time-unit", "", "count dates and times in `UNIT`: ms, s, min, h or d (default: s, or d for dates alone and in workbooks)")
	flags.StringVar(&opts.TimeOrigin, "time-origin", "", "count dates and times from `WHEN`: first, a time or a date")
	flags.StringVar(&opts.DateOrder, "date-order", "", "the `ORDER` of a date such as 01/02/2024: dmy, mdy or ymd (default: detected)")
	flags.StringVar(&opts.DateColumn, "date-column", "", "take the dates for the times of day from `COLUMN`")
	flags.StringVar(&opts.Clock, "clock", "", "the `FORM` of a time such as 1:30: h:mm or m:ss (default: detected, or else h:mm)")
	completeFlag(cmd, "table", "each", "all")
	completeFlag(cmd, "time-unit", "ms", "s", "min", "h", "d")
	completeFlag(cmd, "time-origin", "first")
	completeFlag(cmd, "date-order", "dmy", "mdy", "ymd")
	completeFlag(cmd, "clock", "h:mm", "m:ss")
	completeFlag(cmd, "delimiter", "tab", "space", ",")
	completeFlag(cmd, "decimal", ".", ",")
	completeFlag(cmd, "encoding", "utf-8", "utf-16le", "utf-16be", "windows-1252")
}

// setInputs reads the lists of --set. With groups of rows, the other inputs are to come from columns.
func (p *problem) setInputs(lists []string) error {
	names := fieldNames(p.model.Inputs)
	values, err := numberAssignments("--set", "input", names, lists)
	errs := []error{err}
	for i, name := range names {
		x, ok := values[i]
		switch opts := &p.tableOptions; {
		case ok:
		case opts.Grouped() && opts.Wide == "":
			x, opts.Inputs = math.NaN(), append(opts.Inputs, name)
		default:
			errs = append(errs, fmt.Errorf("%s needs the input %s: add --set %[2]s=VALUE", p.specPath, name))
		}
		p.data.Inputs = append(p.data.Inputs, x)
	}
	return errors.Join(errs...)
}

func (p *problem) setColumns(lists []string) error {
	opts := &p.tableOptions
	for _, c := range p.model.Columns {
		opts.Columns = append(opts.Columns, c.Name)
	}
	names := slices.Concat(opts.Columns, opts.Inputs)
	headers, err := assignments("--column", "column", names, lists)
	opts.Rename = map[string]string{}
	for i, header := range headers {
		opts.Rename[names[i]] = header
	}
	return err
}

// inputsByGroup returns all the inputs of each group, or nil if none comes from a column.
func (p *problem) inputsByGroup() [][]float64 {
	if len(p.table.Inputs) == 0 {
		return nil
	}
	names, groups := fieldNames(p.model.Inputs), make([][]float64, len(p.table.Groups))
	for g := range groups {
		groups[g] = slices.Clone(p.data.Inputs)
		for i, name := range p.tableOptions.Inputs {
			groups[g][slices.Index(names, name)] = p.table.Inputs[i][g]
		}
	}
	return groups
}
