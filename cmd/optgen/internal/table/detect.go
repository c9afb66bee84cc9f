package table

import (
	"bytes"
	"slices"
)

// detect finds the layout of a file's first lines, or returns nil if they hold no table.
//
// The surest sign is a line with the names that were asked for, over rows that fit it. Failing
// that, the numbers alone show where the table is. Last comes a line with the names over rows
// that do not fit, so that the errors are about those rows. Among equals the earlier delimiter wins.
func detect(head []line, delimiters []delimiter, req *request) *layout {
	var surveys []*survey
	var best *layout
	for _, d := range delimiters {
		s := newSurvey(head, d)
		surveys = append(surveys, s)
		if l := s.byNames(req); l != nil && (best == nil || l.score > best.score) {
			best = l
		}
	}
	if best != nil {
		return best
	}
	for _, s := range surveys {
		l := s.byNumbers(req)
		if l == nil || len(l.headers) == 1 && s.delimiter != ' ' && len(surveys) > 1 {
			continue // a single column is no sign of a delimiter
		}
		tooNarrow := len(l.headers) == 1 && (len(req.wants) != 1 || req.wide != "")
		if best == nil || l.match.named > best.match.named || l.match.named == best.match.named && l.score > best.score && !tooNarrow {
			best = l
		}
	}
	if best != nil && best.header != nil {
		return best
	}
	for _, s := range surveys {
		if l := s.byNamesAlone(req); l != nil && (best == nil || l.header.number <= best.records[best.first].number) {
			return l
		}
	}
	return best
}

// candidates returns the delimiters worth trying, the least likely to occur by chance first.
func candidates(head []line, req *request) []delimiter {
	if req.delimiter != 0 {
		return []delimiter{delimiter(req.delimiter)}
	}
	order := []delimiter("\t;|, ")
	if req.decimal == ',' {
		order = []delimiter("\t;| ,")
	}
	return slices.DeleteFunc(order, func(d delimiter) bool {
		return d != ' ' && !slices.ContainsFunc(head, func(l line) bool { return slices.Contains(l.text, byte(d)) })
	})
}

// byNames looks for a header that has every wanted name and at least one good row under it.
func (s *survey) byNames(req *request) *layout {
	var best *layout
	var tables []*layout
	seen := map[string]bool{} // of a repeated header, only the first counts
	for i, r := range s.records {
		amongRows := r.hasNumbers() && i+1 < len(s.records) && slices.Equal(r.kinds, s.records[i+1].kinds)
		if amongRows || r.count(wording)+r.count(garbled)+r.count(coded) == 0 || seen[string(r.text)] || req.matrix {
			continue
		}
		for _, names := range s.readings(r, s.usualShape(i+1)) {
			if m := matchNames(req.wants, names); !m.complete() || m.named == 0 {
				continue
			}
			seen[string(r.text)] = true
			l := s.newLayout(r, names, i+1, req)
			if !l.match.complete() || !l.scoreRows(req.values(l.match.columns)) {
				continue
			}
			if best == nil || l.score > best.score || l.score == best.score && best.header.comment && best.header != r {
				best = l
			}
			if n := len(tables); l.headsRows(req.values(l.match.columns)) && (n == 0 || len(tables[n-1].headers) != len(l.headers) && tables[n-1].header != r) {
				tables = append(tables, l)
			}
		}
	}
	if len(tables) > 1 {
		best.unlike = tables
	}
	return best
}

// headsRows reports whether enough good rows follow the header at once to make a table of their own.
func (l *layout) headsRows(columns []int) bool {
	rows := l.records[l.first:]
	return len(rows) >= minOrdered && !slices.ContainsFunc(rows[:minOrdered], func(r *record) bool { return r.comment || !l.isRow(r.cells, columns) })
}

// scoreRows weighs the rows that can be read against those that cannot, and reports whether any can.
func (l *layout) scoreRows(columns []int) bool {
	good := 0
	for _, r := range l.records[l.first:] {
		switch {
		case r.comment:
		case l.isRow(r.cells, columns):
			good++
			l.score++
		case !l.aligned(r.cells) || slices.ContainsFunc(columns, func(c int) bool { return r.kind(c) == wording || r.kind(c) == garbled }):
			l.score--
		}
	}
	return good > 0
}

// byNamesAlone takes the first line that has every wanted name, whatever follows it.
func (s *survey) byNamesAlone(req *request) *layout {
	for i, r := range s.records {
		if r.comment || r.count(wording) == 0 {
			continue
		}
		names := s.names(r.content)
		if m := matchNames(req.wants, names); m.complete() && m.named > 0 {
			return s.newLayout(r, names, i+1, req)
		}
	}
	return nil
}

// byNumbers finds the rows by their look, then a header above them.
func (s *survey) byNumbers(req *request) *layout {
	typical := s.typicalRow()
	if typical < 0 {
		return nil
	}
	first := s.firstRow(typical, req)
	l := s.newLayout(nil, nil, first, req)
	if headed := l.withHeader(req); headed != nil {
		l = headed
	}
	for _, r := range s.records[first:] {
		if r.hasNumbers() && len(r.cells) == len(s.records[typical].cells) && !s.hidesDelimiter(r) {
			l.score += float64(r.count(numeric)) / float64(len(r.cells)-r.count(empty)-r.count(missing))
		}
	}
	return l
}

// typicalRow returns the first record of the pattern of cells that holds the most numbers, or -1.
// A row that starts with a word counts for less, since the settings in a preamble do too.
func (s *survey) typicalRow() int {
	type pattern struct{ first, weight int }
	patterns := map[string]*pattern{}
	best := &pattern{first: -1}
	for i, r := range s.records {
		if !r.hasNumbers() {
			continue
		}
		key := string(r.kinds)
		if patterns[key] == nil {
			patterns[key] = &pattern{first: i}
		}
		p := patterns[key]
		if r.lead() == wording {
			p.weight += r.count(numeric)
		} else {
			p.weight += 8 * r.count(numeric)
		}
		if p.weight > best.weight {
			best = p
		}
	}
	return best.first
}

// firstRow goes up from a typical row over all that may be data, however damaged.
func (s *survey) firstRow(typical int, req *request) int {
	first, row := typical, s.records[typical]
	for i := typical - 1; i >= 0; i-- {
		r := s.records[i]
		if r.comment {
			continue
		}
		if isRule(r.cells) || matchNames(req.wants, s.names(r.content)).named > 0 {
			break
		}
		values := r.count(numeric) + r.count(missing)
		sameWidth := len(r.cells) == len(row.cells) || filledWidth(r.cells) == filledWidth(row.cells)
		adjacent := r.end == s.records[i+1].begin
		mayBeData := r.count(wording) == 0 || r.lead() == numeric || 2*values > len(r.cells) ||
			values > 0 && sameWidth && (adjacent || row.lead() == wording)
		if !mayBeData {
			break
		}
		first = i
	}
	return first
}

// hidesDelimiter reports whether a cell holds what is more likely to be the true delimiter.
func (s *survey) hidesDelimiter(r *record) bool {
	return (s.delimiter == ',' || s.delimiter == ' ') && slices.ContainsFunc(r.cells, func(c cell) bool {
		return !c.quoted && bytes.ContainsAny(c.text, "\t;|")
	})
}

// withHeader looks just above the rows for a header: the line with the most wanted names, or else
// the nearest that names most columns. A comment must have one of the names.
func (l *layout) withHeader(req *request) *layout {
	var best *layout
	usual, passed := l.usualShape(l.first), 0
	for i := l.first - 1; i >= 0 && passed <= maxSubheaders; i-- {
		r := l.records[i]
		for _, names := range l.readings(r, usual) {
			named := matchNames(req.wants, names).named
			if named == 0 && (r.comment || r.hasNumbers() && passed > 0 || isRule(r.cells) || !l.namesMostColumns(names)) {
				continue
			}
			if best == nil || named > best.match.named || best.match.named == 0 && best.header != r && l.isSubheader(best.header, r) {
				best = l.newLayout(r, names, i+1, req)
			}
		}
		if !r.comment {
			passed++
		}
	}
	return best
}

func (l *layout) namesMostColumns(names []string) bool {
	balance := 0
	for c, holdsNumbers := range l.numbers {
		switch {
		case !holdsNumbers:
		case c < len(names) && names[c] != "" && l.kindOf([]byte(names[c])) != numeric:
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// isSubheader reports whether a record that could be the header belongs under another: it has only units,
// or it has the values of settings that the other names.
func (l *layout) isSubheader(r, above *record) bool {
	return l.isUnitsOnly(r) || r.hasNumbers() && filledWidth(r.cells) == filledWidth(above.cells)
}

// isUnitsOnly is stricter than isUnits, which a header such as "T,Rate" would pass.
func (l *layout) isUnitsOnly(r *record) bool {
	for c := range r.cells {
		if c < len(l.numbers) && (l.numbers[c] || l.sidebar[c]) && !isUnit(r.cells[c].String()) && !isRule(r.cells[c:c+1]) {
			return false
		}
	}
	return true
}
