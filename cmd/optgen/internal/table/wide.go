package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// chooseCurves adds a want for each column of a wide table that is a curve.
func (doc *document) chooseCurves() {
	var curves []int
	var text []string
	for c, header := range doc.headers {
		switch {
		case slices.Contains(doc.columns, c), c == doc.dateColumn, len(doc.req.curves) > 0:
		case doc.holdsText(c):
			text = append(text, doc.curveName(c))
		case c == 0 && doc.header != nil && isIndex(header):
		case doc.filled[c] || header != "":
			curves = append(curves, c)
		}
	}
	for _, item := range doc.req.curves {
		curves = append(curves, doc.columnsNamed(item)...)
	}
	if len(text) > 0 {
		doc.note("left out the columns that do not hold numbers: %s", quoteList(text))
	}
	if len(curves) == 0 && doc.err() == nil {
		doc.fault(place{doc.records[min(doc.first, len(doc.records)-1)].number, 1}, "--wide %s: no other column holds numbers", doc.req.wide)
	}
	req := *doc.req // other sheets share it
	req.wants, doc.req = slices.Clone(req.wants), &req
	chosen := map[int]bool{}
	for _, c := range curves {
		if !chosen[c] {
			req.wants = append(req.wants, want{name: req.wide, target: strconv.Itoa(c + 1), flagged: true, optional: true})
			doc.columns, chosen[c] = append(doc.columns, c), true
		}
	}
}

// holdsText reports whether a column has words or times in the head's rows, and no number.
func (doc *document) holdsText(c int) bool {
	text := false
	for _, r := range doc.records[doc.first:] {
		switch k := r.kind(c); {
		case r.comment || !doc.isRow(r.cells, doc.columns):
		case k == numeric:
			return false
		case k != empty && k != missing:
			text = true
		}
	}
	return text
}

// columnsNamed finds a column, or a range of them such as A1:H12.
func (doc *document) columnsNamed(item string) (columns []int) {
	at := place{doc.records[max(doc.first-1, 0)].number, 1}
	m := matchNames([]want{{target: item, flagged: true}}, doc.headers)
	if m.rivals[0] != nil {
		return m.rivals[0]
	} else if m.complete() {
		return m.columns
	}
	from, to, _ := strings.Cut(item, ":")
	m = matchNames([]want{{target: strings.TrimSpace(from), flagged: true}, {target: strings.TrimSpace(to), flagged: true}}, doc.headers)
	if !m.complete() || m.columns[0] > m.columns[1] {
		doc.fault(at, "--wide: %s is not a column, or a range of them from left to right; the file's headers are %s", quote(item), quoteList(doc.headers))
		return nil
	}
	for c := m.columns[0]; c <= slices.Max(append(m.rivals[1], m.columns[1])); c++ {
		if !slices.Contains(doc.columns, c) {
			columns = append(columns, c)
		}
	}
	return columns
}

// curveName is a column's header, with its position if that is needed to tell it from others.
func (doc *document) curveName(c int) string {
	if doc.headerCounts == nil {
		doc.headerCounts = map[string]int{}
		for _, header := range doc.headers {
			doc.headerCounts[header]++
		}
	}
	header := doc.headers[c]
	switch {
	case header == "":
		return fmt.Sprintf("column %d", c+1)
	case doc.headerCounts[header] > 1:
		return fmt.Sprintf("%s (column %d)", header, c+1)
	}
	return header
}

// stack puts the curves of a wide table one under another, each as a group with its own copy of the other columns.
func (b *body) stack(wide *Table) *Table {
	shared := b.req.shared
	t := &Table{Columns: make([][]float64, shared+1), Headers: append(wide.Headers[:shared:shared], ""), Skipped: wide.Skipped}
	var blank, incomplete []string
	for i, curve := range wide.Columns[shared:] {
		name, gaps := b.curveName(b.columns[shared+i]), 0
		if !slices.ContainsFunc(curve, func(y float64) bool { return !math.IsNaN(y) }) {
			blank = append(blank, name)
			continue
		}
		for row, y := range curve {
			if math.IsNaN(y) {
				if gaps++; b.req.skipMissing {
					t.Skipped++
					continue
				}
			}
			for c, column := range wide.Columns[:shared] {
				t.Columns[c] = append(t.Columns[c], column[row])
			}
			t.Columns[shared] = append(t.Columns[shared], y)
			t.GroupOf = append(t.GroupOf, int32(len(t.Groups)))
			t.lines.add(wide.Line(row))
		}
		if t.Groups = append(t.Groups, name); gaps > 0 {
			incomplete = append(incomplete, name)
		}
	}
	if len(t.Groups) == 0 {
		b.fault(place{wide.Line(0), 1}, "--wide %s: the columns %s have no values", b.req.wide, quoteList(blank))
	} else if len(blank) > 0 {
		b.note("left out the columns that have no values: %s", quoteList(blank))
	}
	if len(incomplete) > 0 && b.req.skipMissing {
		b.note("skipped %s in the columns %s", plural(t.Skipped-wide.Skipped, "missing value"), quoteList(incomplete))
	} else if len(incomplete) > 0 && !b.req.keepMissing {
		b.note("a value is missing in the columns %s, whose fits fail%s", quoteList(incomplete), b.adviceOnMissing())
	}
	t.Columns = slices.Insert(t.Columns[:shared:shared], b.req.wideAt, t.Columns[shared])
	t.Headers = slices.Insert(t.Headers[:shared:shared], b.req.wideAt, "")
	return t
}
