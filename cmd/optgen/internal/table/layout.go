package table

import "slices"

// maxSubheaders is how many rows of units, rules and the like may lie under a header.
const maxSubheaders = 3

// maxSettings is how many of a table's first rows may have an instrument's settings beside them.
const maxSettings = 32

// A layout says where a table is in a file, and how its rows look.
type layout struct {
	*survey
	header  *record  // nil if there is none
	headers []string // one for each column; all empty without a header
	first   int      // the first record under the header, or else the first row
	numbers []bool   // for each column, whether it holds numbers
	sidebar []bool   // for each column, whether it has numbers beside only a few of the first rows
	coded   []bool   // for each column, whether it holds times or truth values
	filled  []bool   // for each column, whether it holds anything
	match   match
	score   float64 // how well the rows bear it out, against layouts found the same way
	// unlike has the tables of the head that have the wanted columns, if there are several and they differ in their others.
	unlike []*layout
}

// newLayout describes the rows from record first on. Names are the header's, if there is one.
func (s *survey) newLayout(header *record, names []string, first int, req *request) *layout {
	usual := s.usualShape(first)
	width := usual.width
	if header != nil {
		for width = len(names); width > max(usual.width, 1) && names[width-1] == ""; {
			width--
		}
	}
	if s.delimiter == sheetDelimiter {
		for _, r := range s.records[first:] {
			width = max(width, len(r.cells))
		}
	}
	l := &layout{survey: s, header: header, first: first,
		headers: make([]string, width), numbers: make([]bool, width), filled: make([]bool, width),
		sidebar: make([]bool, width), coded: make([]bool, width)}
	copy(l.headers, names)
	type census struct{ numbers, coded, other, lastNumber int }
	columns, rows := make([]census, width), 0
	for _, r := range s.records[first:] {
		hasRemark := s.delimiter == ' ' && width > 0 && len(r.cells) > width && r.kind(width-1) == wording
		if !r.hasNumbers() || s.delimiter != sheetDelimiter && len(r.cells) != width && len(r.cells) != usual.width && !hasRemark {
			continue
		}
		rows++
		for c, k := range r.kinds[:min(width, len(r.kinds))] {
			l.filled[c] = l.filled[c] || k != empty
			switch k {
			case numeric:
				columns[c].numbers++
				columns[c].lastNumber = rows
			case coded:
				columns[c].coded++
			case garbled, wording:
				columns[c].other++
			}
		}
	}
	for c, n := range columns {
		l.sidebar[c] = n.numbers > 0 && 2*n.numbers < rows && n.lastNumber <= maxSettings && n.lastNumber < rows
		l.numbers[c] = 2*n.numbers > n.coded+n.other && !l.sidebar[c]
		l.coded[c] = n.coded > 2*n.numbers+n.other
	}
	l.match = matchNames(req.wants, l.headers)
	return l
}

// aligned reports whether a row's cells can be trusted to be in their columns. A row may leave
// out empty cells and remarks at its end, or have more of them, but a lost or an extra delimiter
// among the numbers would shift them.
func (l *layout) aligned(cells []cell) bool {
	width := len(l.headers)
	switch {
	case len(cells) == width || l.delimiter == sheetDelimiter:
		return true
	case len(cells) < width:
		// Among spaces an empty column leaves no trace, and may be any of them.
		return !slices.Contains(l.numbers[len(cells):], true) &&
			(l.delimiter != ' ' || l.filled[width-1] && !slices.Contains(l.sidebar[len(cells):], true))
	}
	last := width - 1
	for last > 0 && !l.filled[last] && l.headers[last] == "" {
		last--
	}
	if l.numbers[last] {
		// A setting beside the row starts with its name. After a space, a word may be the number's unit.
		beside := cells[last+1:]
		i := firstFilled(beside)
		return i < 0 || l.delimiter != ' ' && l.kindOf(beside[i].text) == wording && (i > 0 || filledWidth(beside) > 1)
	}
	k := l.kindOf(cells[last].text)
	return k == wording || k != numeric && filledWidth(cells) <= last+1
}

// isRow reports whether cells line up and have a value in each of the columns.
func (l *layout) isRow(cells []cell, columns []int) bool {
	for _, c := range columns {
		if _, ok := l.value(textAt(cells, c)); !ok {
			return false
		}
	}
	return l.aligned(cells)
}

func textAt(cells []cell, column int) []byte {
	if column < len(cells) {
		return cells[column].text
	}
	return nil
}

// isUnits reports whether a record is a row of units. One known unit is enough, but text alone
// is not: it may be a first row of data that went wrong.
func (l *layout) isUnits(r *record) bool {
	known := false
	for c, k := range r.kinds {
		text := r.cells[c].String()
		switch {
		case c < len(l.sidebar) && l.sidebar[c]:
		case isUnit(text) && k != numeric:
			known = known || c >= len(l.numbers) || l.numbers[c] || l.coded[c]
		case k == numeric, k == coded, k == garbled, k == missing && !isRule(r.cells[c:c+1]):
			return false
		}
	}
	return known
}

// subheaders returns the rules and units under the header, and any text that goes with the units.
func (l *layout) subheaders() (rows []*record, units *record) {
	if l.header == nil {
		return nil, nil
	}
	for _, r := range l.records[l.first:] {
		switch {
		case r.comment:
			continue
		case len(rows) == maxSubheaders:
			return rows, units
		case isRule(r.cells):
		case units == nil && l.isUnits(r):
			units = r
		case units == nil || r.count(wording)+r.count(empty) < len(r.kinds):
			return rows, units
		}
		rows = append(rows, r)
	}
	return rows, units
}

// rowsAbove counts the lines above the header that look just like the rows under it.
func (l *layout) rowsAbove() tally {
	var above tally
	i := slices.IndexFunc(l.records[l.first:], (*record).hasNumbers)
	if i < 0 || l.header == nil {
		return above
	}
	for _, r := range l.records[:l.first-1] {
		if !r.comment && slices.Equal(r.kinds, l.records[l.first+i].kinds) {
			above.add(r.number)
		}
	}
	return above
}
