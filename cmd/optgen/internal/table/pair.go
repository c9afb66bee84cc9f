package table

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Pair is the abscissa and the ordinate of a curve, from a file for which there is no spec yet.
type Pair struct {
	*Table
	// Names are for a spec of these columns: their headers, where those can be names, and otherwise x and y.
	Names [2]string
	// Column is what --column must be for that spec to find the columns, or "" if it needs no help.
	Column string
}

var (
	pairNames = [2]string{"x", "y"}
	nameGaps  = regexp.MustCompile(`[\s-]+`)
	nameable  = regexp.MustCompile(`^[\pL_][\pL\p{Nd}_]{0,63}$`)
)

// ReadPair reads two columns, which opts.Rename calls x and y. By default they are
// those with these headers, or else the first that hold numbers. It ignores opts.Columns.
func ReadPair(name string, r io.Reader, opts Options) (*Pair, error) {
	if opts.Columns = pairNames[:]; opts.Grouped() {
		return nil, errors.New("--table each is for fit: choose one table by its number")
	}
	req, err := newRequest(opts)
	if err != nil {
		return nil, err
	}
	req.pair = &Pair{}
	if req.pair.Table, err = read(name, r, req); err != nil {
		return nil, err
	}
	return req.pair, nil
}

// choosePair finds the columns that no flag or header has settled, and names both.
func (doc *document) choosePair() {
	wants, found := doc.req.wants, doc.match.columns
	for i, w := range wants {
		// Beside a column headed t, say, one headed x is as likely to be the ordinate.
		lone := i == 0 && found[1] < 0 && !wants[1].flagged
		if !w.flagged && (lone || found[i] == found[1-i]) {
			found[i], doc.match.rivals[i] = -1, nil
		}
	}
	var free, open []int
	for c := range doc.headers {
		if doc.numbers[c] && !slices.Contains(found, c) {
			free = append(free, c)
		}
	}
	for i, w := range wants {
		if found[i] < 0 && !w.flagged {
			open = append(open, i)
		}
	}
	if c := slices.Index(doc.coded, true); len(free) < len(open) && c >= 0 && !slices.Contains(found, c) {
		free = slices.Insert(free, 0, c)
	}
	if len(free) < len(open) {
		doc.fault(place{doc.records[doc.first].number, 1}, "found too few columns of numbers: a curve needs two, x and y")
		return
	}
	if doc.header != nil && len(free) > len(open) && isIndex(doc.headers[free[0]]) {
		free = free[1:]
	}
	for n, i := range open {
		found[i] = free[n]
	}
	if doc.chooseColumns(); doc.err() != nil {
		return
	}
	if found[0] == found[1] {
		doc.fault(place{doc.records[doc.first].number, 1}, "--column gives column %d as both x and y", found[0]+1)
		return
	}
	doc.namePair()
}

func (doc *document) namePair() {
	p := doc.req.pair
	for i, c := range doc.columns {
		p.Names[i] = nameGaps.ReplaceAllString(norm.NFC.String(withoutUnit(doc.headers[c])), "_")
		if !nameable.MatchString(p.Names[i]) {
			p.Names[i] = pairNames[i]
		}
	}
	if p.Names[0] == p.Names[1] {
		p.Names = pairNames
	}
	filled := len(slices.DeleteFunc(slices.Clone(doc.filled), func(filled bool) bool { return !filled }))
	if doc.header == nil && filled == 2 && doc.columns[0] < doc.columns[1] {
		return
	}
	var flags []string
	m := matchNames([]want{{target: p.Names[0]}, {target: p.Names[1]}}, doc.headers)
	for i, c := range doc.columns {
		if m.columns[i] != c || m.rivals[i] != nil {
			flags = append(flags, fmt.Sprintf("%s=%d", p.Names[i], c+1))
		}
	}
	p.Column = strings.Join(flags, ",")
}
