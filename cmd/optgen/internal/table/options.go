package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
)

// Options says which columns to read, and settles what a file leaves open.
type Options struct {
	Columns     []string          // the spec's column names, in its order
	Rename      map[string]string // --column t=Time: spec name to a header, or a position from 1
	By          string            // --by: a header or a position; its cells are kept as text
	Delimiter   string            // --delimiter: "" detects; "," ";" "tab" "space" "|"
	Decimal     string            // --decimal: "" detects; "." or ","
	Encoding    string            // --encoding: "" detects
	Sheet       string            // --sheet, for xlsx: a name or a position
	SkipLines   int               // --skip-lines N: ignore the first N lines
	SkipMissing bool              // --skip-missing: drop and count rows with a missing value in a used column
	KeepMissing bool              // read a missing value as NaN, for a spec that leaves rows out itself
}

// A want is a column to find in the file.
type want struct {
	name    string // the spec's name; "" for the column of groups
	target  string // the header to look for, or a position
	flagged bool   // the target comes from a flag
}

// A request is Options, checked.
type request struct {
	wants       []want // the columns of numbers, then the column of groups if there is one
	grouped     bool
	matrix      bool  // read every column of numbers, whatever its name
	pair        *Pair // to fill in, if the two columns may have any names
	delimiter   byte  // 0 detects
	decimal     byte  // 0 detects
	encoding    encoding.Encoding
	sheet       string
	skipLines   int
	skipMissing bool
	keepMissing bool
}

var (
	delimiterFlags = map[string]byte{
		"": 0, ",": ',', "comma": ',', ";": ';', "semicolon": ';', "|": '|', "pipe": '|',
		"tab": '\t', "\t": '\t', `\t`: '\t', "space": ' ', " ": ' ',
	}
	decimalFlags = map[string]byte{"": 0, ".": '.', "point": '.', ",": ',', "comma": ','}
)

func newRequest(opts Options) (*request, error) {
	req := &request{grouped: opts.By != "", sheet: opts.Sheet, skipLines: opts.SkipLines, skipMissing: opts.SkipMissing, keepMissing: opts.KeepMissing}
	var errs []error
	var ok bool
	if req.delimiter, ok = delimiterFlags[strings.ToLower(opts.Delimiter)]; !ok {
		errs = append(errs, fmt.Errorf(`--delimiter %q: choose one of "," ";" "|" tab space`, opts.Delimiter))
	}
	if req.decimal, ok = decimalFlags[strings.ToLower(opts.Decimal)]; !ok {
		errs = append(errs, fmt.Errorf(`--decimal %q: choose "." or ","`, opts.Decimal))
	}
	if req.encoding, ok = encodingNamed(opts.Encoding); !ok {
		errs = append(errs, fmt.Errorf("--encoding %q is not known: try a name such as utf-8, utf-16le, windows-1251, shift_jis or gbk", opts.Encoding))
	}
	if opts.SkipLines < 0 {
		errs = append(errs, fmt.Errorf("--skip-lines %d: the count cannot be negative", opts.SkipLines))
	}
	for _, name := range slices.Sorted(maps.Keys(opts.Rename)) {
		if !slices.Contains(opts.Columns, name) {
			errs = append(errs, fmt.Errorf("--column %s=%s: the spec has no column %q (it has %s); the spec's name goes on the left",
				name, opts.Rename[name], name, quoteList(opts.Columns)))
		} else if strings.TrimSpace(opts.Rename[name]) == "" {
			errs = append(errs, fmt.Errorf("--column %s=: give a header or a position after the equals sign", name))
		}
	}
	for _, name := range opts.Columns {
		w := want{name: name, target: name}
		if target, ok := opts.Rename[name]; ok {
			w.target, w.flagged = strings.TrimSpace(target), true
		}
		req.wants = append(req.wants, w)
	}
	if req.grouped {
		req.wants = append(req.wants, want{target: strings.TrimSpace(opts.By), flagged: true})
	}
	return req, errors.Join(errs...)
}

// values returns the part of a list, one entry a want, that is about columns of numbers.
func (r *request) values(columns []int) []int {
	if r.grouped {
		return columns[:len(columns)-1]
	}
	return columns
}

// flag spells the flag that points the want at a target.
func (w want) flag(target string) string {
	flag, value := "--by ", target
	if w.name != "" {
		flag, value = "--column ", w.name+"="+target
	}
	if strings.ContainsAny(value, " ()[]") {
		return flag + `"` + value + `"`
	}
	return flag + value
}
