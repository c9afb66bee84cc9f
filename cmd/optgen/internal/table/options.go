package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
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

	Inputs []string // with groups: the inputs to read from columns
	Table  string   // --table: a number from 1, "each" or "all"
	Wide   string   // --wide y, or y=A1:H12,K2: the name in Columns that many of the file's columns stand for

	TimeUnit   string // --time-unit: ms, s, min, h or d
	TimeOrigin string // --time-origin: "first", a date or a time
	DateColumn string // --date-column: a header or a position
	DateOrder  string // --date-order: dmy, mdy or ymd
	Clock      string // --clock: h:mm or m:ss
}

// Grouped reports whether the options part the rows into groups.
func (o Options) Grouped() bool { return o.GroupFlag() != "" }

// GroupFlag returns the flag that parts the rows into groups, or "".
func (o Options) GroupFlag() string {
	switch {
	case o.By != "":
		return "--by"
	case o.Wide != "":
		return "--wide"
	case o.Table == "each":
		return "--table each"
	}
	return ""
}

// GroupHeader returns a header for the names of the groups.
func (o Options) GroupHeader() string {
	switch _, err := strconv.Atoi(o.By); {
	case o.Wide != "":
		return "column"
	case o.By == "":
		return "table"
	case err == nil:
		return "group"
	}
	return o.By
}

// A want is a column to find in the file.
type want struct {
	name     string // the spec's name; "" for the column of groups
	target   string // the header to look for, or a position
	flagged  bool   // the target comes from a flag
	input    bool   // it has one value in each group
	optional bool   // a row may lack its value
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
	table       int // a table's number, allTables, eachTable, or 0 to ask
	times       timeOptions

	wide   string   // the name that the curves of a wide table stand for, which has no want until they are found
	wideAt int      // its place among the names
	shared int      // the count of the other names
	curves []string // the columns and ranges that the flag lists
	// isTurned says that the lines are the file's columns.
	isTurned bool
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
	req.times, errs = newTimeOptions(opts)
	errs = append(errs, req.setTable(opts), req.setWide(opts))
	names := slices.Concat(opts.Columns, opts.Inputs)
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
		if !slices.Contains(names, name) {
			errs = append(errs, fmt.Errorf("--column %s=%s: the spec has no column %q (it has %s); the spec's name goes on the left",
				name, opts.Rename[name], name, quoteList(opts.Columns)))
		} else if strings.TrimSpace(opts.Rename[name]) == "" {
			errs = append(errs, fmt.Errorf("--column %s=: give a header or a position after the equals sign", name))
		}
	}
	for i, name := range names {
		if name == req.wide {
			continue
		}
		isInput := i >= len(opts.Columns)
		w := want{name: name, target: name, input: isInput, optional: isInput}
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

func (r *request) setTable(opts Options) error {
	n, err := strconv.Atoi(opts.Table)
	switch {
	case opts.Table == "":
	case opts.Table == "all":
		r.table = allTables
	case opts.Table == "each" && (opts.By != "" || opts.Wide != ""):
		return fmt.Errorf("--table each and %s both make groups: choose one table by its number", opts.GroupFlag())
	case opts.Table == "each":
		r.table = eachTable
	case err != nil || n < 1:
		return fmt.Errorf("--table %q: give a number from 1, each or all", opts.Table)
	default:
		r.table = n
	}
	return nil
}

func (r *request) setWide(opts Options) error {
	if opts.Wide == "" {
		return nil
	}
	name, list, listed := strings.Cut(opts.Wide, "=")
	r.wide = strings.TrimSpace(name)
	r.wideAt, r.shared = slices.Index(opts.Columns, r.wide), len(opts.Columns)-1
	for item := range strings.SplitSeq(list, ",") {
		if listed {
			r.curves = append(r.curves, strings.TrimSpace(item))
		}
	}
	switch _, renamed := opts.Rename[r.wide]; {
	case r.wideAt < 0:
		return fmt.Errorf("--wide %s: the spec has no column %q (it has %s); name the one that each curve stands for", opts.Wide, r.wide, quoteList(opts.Columns))
	case renamed:
		return fmt.Errorf("--wide and --column both say where %s is", r.wide)
	case opts.By != "" || len(opts.Inputs) > 0:
		return errors.New("--wide makes a group of each column, so it cannot be used with --by, or with inputs from columns")
	}
	return nil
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
