package table

import (
	"bytes"
	"math"
	"slices"
)

// maxFooter is how many lines may wait to turn out to be a footer.
const maxFooter = 10000

// summaryWords label rows that are computed from the data. They are in lower case.
var summaryWords = map[string]bool{
	"total": true, "totals": true, "subtotal": true, "grand total": true, "sum": true, "count": true,
	"mean": true, "average": true, "avg": true, "median": true, "min": true, "max": true, "minimum": true, "maximum": true,
	"std": true, "stdev": true, "stddev": true, "std dev": true, "std. dev": true, "standard deviation": true,
	"summe": true, "gesamt": true, "mittelwert": true, "somme": true, "moyenne": true, "suma": true, "totale": true, "totaal": true,
	"Итого": true, "合計": true, "合计": true,
}

// asides tracks the lines among and under the rows that are not rows.
type asides struct {
	headings   []*record       // the header and the rows under it, which joined files repeat
	held       []line          // a footer, unless more rows follow
	labels     map[string]bool // summary words met so far: true once they prove to label data
	afterGap   bool            // the line before was empty
	blockApart bool            // and so was the one before those that are held
	repeated   tally
	commented  tally
	labelled   tally
}

func newAsides(header *record, subheaders []*record) asides {
	a := asides{labels: map[string]bool{}}
	if header != nil {
		a.headings = append([]*record{header}, subheaders...)
	}
	return a
}

// setAside reports whether the line in b.cells is a repeated header or may be part of a footer.
// If it is neither, the lines that were held were no footer, and are taken first.
func (b *body) setAside(l line, good bool) bool {
	a := &b.asides
	if b.repeatsHeading(good) {
		a.repeated.add(l.number)
		b.tables.between.echoes = true
		return true
	}
	started := b.data.lines.rows+b.skipped.count > 0 || b.req.table > 1 && len(b.tables.found) > 0
	if (b.isSummary() || !good && (b.isRemark() || b.continuesBlock())) && started && len(a.held) < maxFooter {
		a.blockApart = a.blockApart && len(a.held) > 0 || len(a.held) == 0 && a.afterGap
		a.held = append(a.held, l.clone())
		return true
	}
	if len(a.held) == 0 {
		return false
	}
	if b.heldAreTitles() {
		a.held = a.held[:0]
	}
	for _, held := range a.held {
		cells, _ := b.split(nil, held.text)
		wasRow := b.parseRow(cells)
		if wasRow {
			a.labelled.add(held.number)
		}
		if b.readsTable() {
			b.take(held, cells, wasRow)
		}
	}
	a.held = a.held[:0]
	b.parseRow(b.cells)
	return false
}

// heldAreTitles reports whether the lines that are held head another table, which starts with the row in b.cells.
// Text among the rows may be damage, so only --table lets it pass.
func (b *body) heldAreTitles() bool {
	if b.req.table == 0 {
		return false
	}
	for _, held := range b.asides.held {
		if cells, _ := b.split(nil, held.text); b.parseRow(cells) {
			return false
		}
		b.addHeading(held, held.text)
	}
	b.parseLoosely(b.cells)
	return b.startsTable()
}

func (b *body) repeatsHeading(good bool) bool {
	// A header can pass for a row only if the wanted columns are headed by numbers.
	if good && (b.header == nil || !b.header.hasNumbers()) {
		return false
	}
	return slices.ContainsFunc(b.asides.headings, func(r *record) bool {
		return !isRule(r.cells) && r.count(wording) > 0 &&
			slices.EqualFunc(r.cells, b.cells, func(x, y cell) bool { return bytes.Equal(x.text, y.text) })
	})
}

// isSummary reports whether the row's label is a word such as "Total". A word that labels a
// second row is a name in the data.
func (b *body) isSummary() bool {
	var buffer [24]byte
	label := b.cells[firstFilled(b.cells)].text
	if label[0] < 'A' || len(label) > len(buffer) {
		return false
	}
	word := bytes.TrimRight(appendLower(buffer[:0], label), ":. ")
	if !summaryWords[string(word)] {
		return false
	}
	isName, met := b.asides.labels[string(word)]
	if !isName {
		b.asides.labels[string(word)] = met
	}
	return !met
}

// continuesBlock reports whether a line belongs to a block of another shape, such as a plate's results, which an empty line and a title have begun.
func (b *body) continuesBlock() bool {
	return len(b.asides.held) > 0 && b.asides.blockApart && (!b.aligned(b.cells) || firstFilled(b.cells) > slices.Min(b.values))
}

// isRemark tells text under the table from a last row that is damaged.
func (b *body) isRemark() bool {
	first := firstFilled(b.cells)
	lead := b.cells[first].text
	if b.kindOf(lead) != wording {
		return false
	}
	alone := b.delimiter == sheetDelimiter && filledWidth(b.cells) == first+1
	misplaced := first >= len(b.numbers) || b.numbers[first] || b.coded[first] || alone || !b.aligned(b.cells)
	return misplaced && (!b.hasValue(b.cells) || b.asides.afterGap || len(b.asides.held) > 0 || lead[len(lead)-1] == ':')
}

// checkComment counts the rows that are commented out, and refuses a commented header that puts
// the columns in a new order.
func (b *body) checkComment(l line, content []byte) {
	b.cells, _ = b.split(b.cells[:0], content)
	hasText := slices.ContainsFunc(b.cells, func(c cell) bool { return b.kindOf(c.text) == wording })
	if b.parseRow(b.cells) || !hasText && len(b.cells) == len(b.headers) && b.hasValue(b.cells) {
		b.asides.commented.add(l.number)
		return
	}
	if b.addHeading(l, content); b.header == nil || !b.header.comment || len(b.cells) != len(b.headers) || b.req.table > 0 {
		return
	}
	if m := matchNames(b.req.wants, b.names(content)); m.complete() && m.named > 0 && !slices.Equal(m.columns, b.columns) {
		b.fault(place{l.number, 1}, "this header has the columns in another order than line %d; --skip-lines %d reads the table that starts here",
			b.header.number, l.number-1)
	}
}

func (b *body) noteAsides(t *Table) {
	a := &b.asides
	if a.repeated.count > 0 && b.req.table == 0 {
		b.note("passed over a repeat of the header, and read the rows around it as one table (--table chooses otherwise): %v", a.repeated)
	}
	if a.commented.count > 0 {
		b.note("ignored data that is commented out: %v", a.commented)
	}
	if a.labelled.count > 0 {
		b.note("read as data what is labelled like a total or a mean, since more rows follow: %v", a.labelled)
	}
	if n := len(a.held); n > 0 {
		b.note("ignored a footer under the data, on %s (%s)", lineRange(a.held[0].number, a.held[n-1].number), quote(string(a.held[0].text)))
	}
	if !b.req.matrix && endsInSums(t.Columns) {
		b.note("line %d is the sum of the rows above it, and was read as data; if it is a row of totals, remove it", t.Line(t.Rows()-1))
	}
}

// endsInSums recognises a row of totals whose label gave nothing away.
func endsInSums(columns [][]float64) bool {
	for _, column := range columns {
		last, sum := len(column)-1, 0.0
		for _, v := range column[:last] {
			sum += v
		}
		if last < 3 || !(math.Abs(sum-column[last]) < 1e-6*math.Abs(sum)) {
			return false
		}
	}
	return len(columns) > 0
}
