package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxFaults = 20 // reading stops after this many
	maxQuoted = 60 // characters of the file's text in a message
	maxListed = 20 // names in a list
)

// A place is a line and a column, both from 1. The column counts characters, or a sheet's cells.
type place struct{ line, column int }

// A report collects what the user must hear about one file.
type report struct {
	name   string
	faults []error
	notes  []string
}

func (r *report) fault(at place, format string, args ...any) {
	switch {
	case len(r.faults) < maxFaults:
		r.faults = append(r.faults, fmt.Errorf("%s:%d:%d: %s", r.name, at.line, at.column, fmt.Sprintf(format, args...)))
	case len(r.faults) == maxFaults:
		r.faults = append(r.faults, fmt.Errorf("%s:%d:%d: too many errors: the rest of the file was not checked", r.name, at.line, at.column))
	}
}

func (r *report) note(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

func (r *report) full() bool { return len(r.faults) > maxFaults }

func (r *report) err() error { return errors.Join(r.faults...) }

// fileError is an error about the file as a whole.
func fileError(name, format string, args ...any) error {
	return fmt.Errorf("%s: %w", name, fmt.Errorf(format, args...))
}

// A tally counts lines of one kind, for a note.
type tally struct{ count, first int }

func (t *tally) add(line int) {
	if t.count == 0 {
		t.first = line
	}
	t.count++
}

// String gives "line 7" or "3 lines, the first being line 7".
func (t tally) String() string {
	if t.count == 1 {
		return fmt.Sprintf("line %d", t.first)
	}
	return fmt.Sprintf("%d lines, the first being line %d", t.count, t.first)
}

// quote makes the file's text safe and short enough to print.
func quote(text string) string {
	text = strings.ReplaceAll(strings.Trim(text, string(sheetDelimiter)), string(sheetDelimiter), " | ")
	if runes := []rune(text); len(runes) > maxQuoted {
		text = string(runes[:maxQuoted]) + "..."
	}
	return strconv.Quote(text)
}

func quoteList(names []string) string {
	var quoted []string
	for _, name := range names[:min(len(names), maxListed)] {
		quoted = append(quoted, quote(name))
	}
	if more := len(names) - maxListed; more > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(quoted, ", ")
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

func lineRange(first, last int) string {
	if first == last {
		return fmt.Sprintf("line %d", first)
	}
	return fmt.Sprintf("lines %d to %d", first, last)
}
