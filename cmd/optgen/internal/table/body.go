package table

import (
	"fmt"
	"math"
	"slices"
)

// A body reads the rows of a document. It allocates nothing for a good row.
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
	skipped    tally
	incomplete tally // rows of groups that lack a value
}

func newBody(doc *document, subheaders []*record) *body {
	b := &body{document: doc, values: doc.req.values(doc.columns), asides: newAsides(doc.header, subheaders)}
	b.row = make([]number, len(b.values))
	b.data = newStore(len(b.values))
	b.decimals = newDecimals(b)
	return b
}

func (b *body) read(src source) (*Table, error) {
	for !b.full() {
		l, ok := src.next()
		if !ok {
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
		if firstFilled(b.cells) < 0 {
			b.asides.afterGap = true
			continue
		}
		good := b.parseRow(b.cells)
		if !b.setAside(l, good) {
			b.take(l, b.cells, good)
		}
		b.asides.afterGap = false
	}
	if err := src.err(); err != nil {
		return nil, fileError(b.name, "%w", err)
	}
	return b.finish()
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
		if !ok {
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
		if b.row[i], ok = b.parse(textAt(cells, c)); !ok {
			return false
		}
	}
	return b.aligned(cells) && (!b.req.grouped || len(textAt(cells, b.groupColumn())) > 0)
}

func (b *body) groupColumn() int { return b.columns[len(b.columns)-1] }

// take keeps a good row, whose numbers are in b.row, and skips or reports any other.
func (b *body) take(l line, cells []cell, good bool) {
	if !good {
		b.reject(l, cells)
		return
	}
	b.decimals.observe(l, cells)
	b.data.add(b.row, l.number)
	if b.req.grouped {
		b.groups.add(cells[b.groupColumn()], l)
	}
}

func (b *body) reject(l line, cells []cell) {
	var absent, wrong []int
	for i, c := range b.columns {
		text := textAt(cells, c)
		if i == len(b.values) {
			if len(text) == 0 {
				absent = append(absent, i)
			}
		} else if isMissing(text) {
			absent = append(absent, i)
		} else if _, ok := b.parse(text); !ok {
			wrong = append(wrong, i)
		}
	}
	aligned := b.aligned(cells)
	if b.req.skipMissing && len(wrong) == 0 && (aligned || len(cells) < len(b.headers)) {
		b.skipped.add(l.number)
		return
	}
	keepable := len(wrong) == 0 && !slices.Contains(absent, len(b.values))
	// Between spaces, a short row does not show which of its cells is missing.
	if b.req.keepMissing && keepable && (aligned || len(absent) > 0 && len(cells) < len(b.headers) && b.delimiter != ' ') {
		b.takeIncomplete(l, cells, absent)
		return
	}
	if !aligned {
		b.rejectRagged(l, cells, len(wrong) > 0)
		return
	}
	if b.req.grouped && keepable {
		b.incomplete.add(l.number)
		b.takeIncomplete(l, cells, absent)
		return
	}
	for i, c := range b.columns {
		switch at, text := b.place(l, cells, c), textAt(cells, c); {
		case slices.Contains(wrong, i):
			b.fault(at, "%s: %s %s%s", b.label(i), quote(string(text)), whyNotNumber(text), b.adviceOnText(l, cells))
		case !slices.Contains(absent, i) || b.req.skipMissing:
		case len(text) == 0:
			b.fault(at, "%s: the value is missing (an empty cell)%s", b.label(i), b.adviceOnMissing())
		default:
			b.fault(at, "%s: the value is missing (%s)%s", b.label(i), quote(string(text)), b.adviceOnMissing())
		}
	}
}

// takeIncomplete keeps a row with NaN for its missing values. The spec then leaves it out, or else its group fails and no other does.
func (b *body) takeIncomplete(l line, cells []cell, absent []int) {
	for i, c := range b.values {
		if b.row[i], _ = b.parse(textAt(cells, c)); slices.Contains(absent, i) {
			b.row[i] = number{value: math.NaN()}
		}
	}
	b.take(l, cells, true)
}

func (b *body) rejectRagged(l line, cells []cell, hasText bool) {
	width, others := len(b.headers), "the other rows have"
	if b.header != nil {
		others = "the header has"
	}
	advice := b.adviceOnText(l, cells)
	switch {
	case advice != "":
	case len(cells) < width && !hasText:
		advice = b.adviceOnMissing()
		if i := slices.IndexFunc(b.columns, func(c int) bool { return c >= len(cells) }); i >= 0 {
			advice = ", so " + b.label(i) + " has no value" + advice
		}
	case len(cells) > width && b.delimiter == ',':
		advice = "; a number or a name with a comma in it needs quotes"
	case len(cells) > width && b.delimiter == ' ':
		advice = "; a cell with a space in it needs quotes, or another --delimiter"
	}
	b.fault(b.place(l, cells, min(width, len(cells))), "%s has %s where %s %d%s",
		quote(string(l.text)), plural(len(cells), "cell"), others, width, advice)
}

func (b *body) adviceOnMissing() string {
	if b.req.matrix {
		return ""
	}
	return "; --skip-missing leaves out such rows"
}

// adviceOnText says what to do about a line that may not be meant as data.
func (b *body) adviceOnText(l line, cells []cell) string {
	atTop := b.data.lines.rows == 0 && len(b.faults) < len(b.columns)
	isText := b.kindOf(cells[firstFilled(cells)].text) == wording && !b.hasValue(cells)
	switch {
	case atTop && b.header == nil:
		return fmt.Sprintf("; if this line is not data, --skip-lines %d passes over it", l.number)
	case atTop && isText:
		return fmt.Sprintf("; if this line is not data, start it with #, or give --skip-lines %d and --column with positions", l.number)
	case isText:
		return fmt.Sprintf("; if this line is not data, start it with #; if a new table starts here, --skip-lines %d reads that one", l.number-1)
	}
	return ""
}

// hasValue reports whether any wanted cell is a number.
func (b *body) hasValue(cells []cell) bool {
	return slices.ContainsFunc(b.values, func(c int) bool { return b.kindOf(textAt(cells, c)) == numeric })
}

func (b *body) finish() (*Table, error) {
	if b.err() == nil && b.data.lines.rows == 0 {
		b.explainNoRows()
	}
	if b.err() != nil {
		return nil, b.err()
	}
	t := &Table{Columns: b.data.columns(), Skipped: b.skipped.count, lines: b.data.lines}
	if b.decimals.settle(t); b.err() != nil {
		return nil, b.err()
	}
	if b.req.grouped {
		t.Groups, t.GroupOf = b.groups.names, gather([]*chunks[int32]{&b.groups.of})[0]
	}
	if b.skipped.count > 0 {
		b.note("skipped %s with a missing value: %v", plural(b.skipped.count, "row"), b.skipped)
	}
	if b.incomplete.count > 0 {
		b.note("a value is missing in %s, whose groups fail: %v%s", plural(b.incomplete.count, "row"), b.incomplete, b.adviceOnMissing())
	}
	if b.groups.guessed != "" {
		b.note("the file is not UTF-8, and was read as Windows-1252; if names such as %s look wrong, give --encoding", quote(b.groups.guessed))
	}
	b.noteAsides(t)
	return t, nil
}

func (b *body) explainNoRows() {
	switch {
	case b.skipped.count > 0:
		b.fault(place{b.skipped.first, 1}, "no rows are left: every one has a missing value")
	case b.asides.commented.count > 0:
		b.fault(place{b.asides.commented.first, 1}, "there are no rows of data: they all start with a comment marker")
	default:
		b.fault(place{b.records[max(b.first-1, 0)].number, 1}, "there are no rows of data under the header")
	}
}
