package main

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen"
)

// Impedance analysers save minus the imaginary part, under a header such as -Im(Z) or -Zimag.
var negatedHeader = regexp.MustCompile(`(?i)^\s*[-−–]\s*(im|z|phase)`)

// setNegated reads the lists of --negate. The name none only confirms the signs as they are. It follows setColumns.
func (p *problem) setNegated(lists []string) error {
	var errs []error
	columns := p.tableOptions.Columns
	for name := range strings.SplitSeq(strings.Join(lists, ","), ",") {
		switch c := slices.Index(columns, strings.TrimSpace(name)); {
		case c >= 0:
			p.negated = append(p.negated, c)
		case lists != nil && name != "none":
			errs = append(errs, fmt.Errorf("--negate: the spec has no column %q; %s", name, choices(name, columns)))
		}
	}
	p.signsAreSettled = lists != nil
	return errors.Join(errs...)
}

// settleSigns negates the table's columns as asked. Otherwise it refuses a header that gives an imaginary part the wrong sign, and warns of any other like it.
func (p *problem) settleSigns() error {
	for c, header := range p.table.Headers {
		name := p.model.Columns[c].Name
		switch {
		case slices.Contains(p.negated, c):
			for row, v := range p.table.Columns[c] {
				p.table.Columns[c][row] = 0 - v
			}
			p.table.Headers[c] = "-(" + cmp.Or(header, name) + ")"
		case p.signsAreSettled || !negatedHeader.MatchString(header):
		case slices.Contains(p.model.Outputs, gen.Output{Left: name, Imaginary: true}):
			return fmt.Errorf("%s: the column for %s is headed %q, so it has the opposite sign to the imaginary part that the model fits: add --negate %[2]s, or --negate none to fit it as it is",
				displayName(p.dataPath), name, header)
		default:
			p.notes = append(p.notes, fmt.Sprintf("the column for %s is headed %q; if the model is for the opposite sign, add --negate %[1]s", name, header))
		}
	}
	return nil
}
