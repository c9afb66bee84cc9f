package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Pos is a place in a spec. Lines and columns count from 1, columns in characters.
// The zero Pos means the file as a whole.
type Pos struct{ Line, Column int }

type fault struct {
	pos     Pos
	message string
}

// Errors collects the faults of one spec, so that all are reported in one run.
type Errors struct {
	File   string
	faults []fault
}

// Addf records a fault, once.
func (e *Errors) Addf(pos Pos, format string, args ...any) {
	if e.full() {
		return
	}
	if f := (fault{pos, fmt.Sprintf(format, args...)}); !slices.Contains(e.faults, f) {
		e.faults = append(e.faults, f)
	}
}

// full reports whether there are so many faults that looking for more is of no use.
func (e *Errors) full() bool { return len(e.faults) > maxReported }

// Err returns e, or nil if it has no fault.
func (e *Errors) Err() error {
	if len(e.faults) == 0 {
		return nil
	}
	return e
}

// Error returns a line for each fault, "file:line:column: message", in the file's order.
func (e *Errors) Error() string {
	faults := slices.Clone(e.faults)
	slices.SortStableFunc(faults, func(a, b fault) int {
		return cmp.Or(cmp.Compare(a.pos.Line, b.pos.Line), cmp.Compare(a.pos.Column, b.pos.Column))
	})
	var lines []string
	for _, f := range faults[:min(len(faults), maxReported)] {
		lines = append(lines, fmt.Sprintf("%s:%d:%d: %s", e.File, max(f.pos.Line, 1), max(f.pos.Column, 1), f.message))
	}
	if e.full() {
		lines = append(lines, e.File+": too many errors")
	}
	return strings.Join(lines, "\n")
}
