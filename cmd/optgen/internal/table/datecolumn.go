package table

import (
	"bytes"
	"slices"
)

// chooseDateColumn finds the column that --date-column names.
func (doc *document) chooseDateColumn() {
	target := doc.req.times.dateColumn
	if target == "" {
		return
	}
	m := matchNames([]want{{target: target, flagged: true}}, doc.headers)
	if doc.dateColumn = m.columns[0]; doc.dateColumn < 0 || m.rivals[0] != nil {
		doc.fault(place{doc.records[max(doc.first-1, 0)].number, 1}, "--date-column %s: give one of the headers %s, or a position from 1", quote(target), quoteList(doc.headers))
	}
}

// withDate puts the row's date to a time of day, if the dates have a column of their own.
func (b *body) withDate(l line, cells []cell, clock moment) moment {
	if b.dateColumn < 0 || clock.orders != 0 {
		return clock
	}
	text := textAt(cells, b.dateColumn)
	date, ok := parseMoment(text)
	if !ok || date.orders == 0 || date.seconds != 0 {
		b.fault(b.place(l, cells, b.dateColumn), "--date-column: %s is not a date without a time", quote(string(text)))
		return clock
	}
	date.seconds, date.clock = clock.seconds, fullClock
	return date
}

// noteUnusedDates warns if, in the head, another column has dates that change from one row of a group to the next.
func (b *body) noteUnusedDates(times *timeColumn) {
	for c, coded := range b.coded {
		if !coded || slices.Contains(b.columns, c) {
			continue
		}
		previous := map[string][]byte{} // by group
		for _, r := range b.records[b.first:] {
			text, group := textAt(r.cells, c), ""
			if m, ok := parseMoment(text); r.comment || !ok || m.orders == 0 || m.seconds != 0 {
				continue
			}
			if b.req.grouped {
				group = string(textAt(r.cells, b.groupColumn()))
			}
			if last, ok := previous[group]; ok && !bytes.Equal(last, text) {
				b.note("%s has no dates, and the date changes on line %d; if its times are times of day, give --date-column %d", b.label(times.first.column), r.number, c+1)
				return
			}
			previous[group] = text
		}
	}
}
