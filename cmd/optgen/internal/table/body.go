package table

import (
	"slices"
)

// A body reads the rows of a document. It allocates nothing for a good row of plain numbers.
type body struct {
	*document
	values     []int // the file's columns of numbers that are wanted
	cells      []cell
	row        []number
	joined     []byte // a row whose quoted cell spans lines
	data       *store
	groups     groups
	decimals   *decimals
	asides     asides
	tables     tables
	forms      [][formCount]formTally // for each wanted column of numbers
	times      []*timeColumn          // likewise; nil for one without times
	timeUnit   timeUnit
	marked     tally // rows whose label starts like a comment
	skipped    tally
	incomplete tally // rows of groups that lack a value
}

func newBody(doc *document, subheaders []*record) *body {
	b := &body{document: doc, values: doc.req.values(doc.columns), asides: newAsides(doc.header, subheaders)}
	b.row = make([]number, len(b.values))
	b.forms, b.times = make([][formCount]formTally, len(b.values)), make([]*timeColumn, len(b.values))
	b.tables = tables{words: map[string]bool{}, runs: make([]progression, len(b.values))}
	b.data = newStore(len(b.values))
	b.decimals = newDecimals(b)
	return b
}

func (b *body) read(src source) error {
	for !b.full() {
		l, ok := src.next()
		if !ok || l.number == b.endsBefore {
			break
		}
		if content, ok := b.comment(l.text); ok {
			b.checkComment(l, content)
			continue
		}
		var open bool
		if b.cells, open = b.split(b.cells[:0], l.text); open {
			if l, ok = b.closeQuote(l, src); !ok {
				continue
			}
		}
		if len(b.cells) > maxCells {
			b.refuseWidth(l)
			break
		}
		if firstFilled(b.cells) < 0 {
			b.asides.afterGap, b.tables.between.gap = true, true
			continue
		}
		good := b.parseRow(b.cells)
		if !b.setAside(l, good) && b.enterRow(l, good) {
			b.take(l, b.cells, good)
		}
		b.asides.afterGap = false
	}
	if err := src.err(); err != nil {
		return fileError(b.name, "%w", err)
	}
	return nil
}

// closeQuote reads on to the end of a quoted cell, but will not let a stray quote swallow rows.
func (b *body) closeQuote(l line, src source) (line, bool) {
	at := b.place(l, b.cells, slices.IndexFunc(b.cells, func(c cell) bool {
		return !c.quoted && len(c.text) > 0 && c.text[0] == '"'
	}))
	b.joined = append(b.joined[:0], l.text...)
	openedInRow := b.parseRow(b.cells)
	for range maxQuotedLines {
		more, ok := src.next()
		if !ok || len(b.joined)+len(more.text) > maxLine {
			break
		}
		b.cells, _ = b.split(b.cells[:0], more.text)
		if b.parseRow(b.cells) && (openedInRow || closingQuote(more.text, 0) < 0) {
			break
		}
		b.joined = append(append(b.joined, '\n'), more.text...)
		var open bool
		if b.cells, open = b.split(b.cells[:0], b.joined); !open {
			l.text, l.guessed = b.joined, l.guessed || more.guessed
			return l, true
		}
	}
	b.fault(at, `this quote is not closed before the next row: close it or remove it (within quotes, write a quote as "")`)
	return l, false
}

// parseRow fills b.row, and reports whether the cells are a good row.
func (b *body) parseRow(cells []cell) bool {
	for i, c := range b.values {
		var ok bool
		if b.row[i], ok = b.value(textAt(cells, c)); ok {
			continue
		}
		if b.row[i] = noValue; !b.isOptional(i) || !isMissing(textAt(cells, c)) {
			return false
		}
	}
	return b.aligned(cells) && (!b.req.grouped || b.hasGroup(cells))
}

func (b *body) hasGroup(cells []cell) bool {
	name := textAt(cells, b.groupColumn())
	return len(name) > 0 && (b.sheet == nil || name[0] != '=' || b.sheet.whyNoResult(place{b.sheet.number, b.groupColumn() + 1}) == "")
}

// parseLoosely fills b.row, with NaN for whatever is not a value.
func (b *body) parseLoosely(cells []cell) {
	for i, c := range b.values {
		var ok bool
		if b.row[i], ok = b.value(textAt(cells, c)); !ok {
			b.row[i] = noValue
		}
	}
}

func (b *body) isOptional(i int) bool { return !b.req.matrix && b.req.wants[i].optional }

func (b *body) groupColumn() int { return b.columns[len(b.columns)-1] }

// take keeps a good row, whose numbers are in b.row, and skips or reports any other.
func (b *body) take(l line, cells []cell, good bool) {
	if !good {
		b.reject(l, cells)
		return
	}
	b.decimals.observe(l, cells)
	b.observeForms(l, cells)
	b.data.add(b.row, l.number)
	if b.req.grouped {
		group := b.groups.add(cells[b.groupColumn()], l)
		b.tables.mingled = b.tables.mingled || int(group) < b.tables.earlier
	} else if b.req.table == eachTable {
		b.groups.of.add(int32(len(b.tables.found) - 1))
	}
	if _, marked := b.delimiter.comment(l.text); marked {
		b.marked.add(l.number)
	}
}

// hasValue reports whether any wanted cell has a value.
func (b *body) hasValue(cells []cell) bool {
	return slices.ContainsFunc(b.values, func(c int) bool {
		_, ok := b.value(textAt(cells, c))
		return ok
	})
}
