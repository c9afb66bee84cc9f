package table

import (
	"bytes"
	"iter"
	"math"
	"math/bits"
	"slices"
)

// decimals works out the file's decimal mark. Most numbers show it, but "1,234" and "1.234" do
// not: those are stored as decimals and remembered, to be corrected when the file has been read.
type decimals struct {
	*body
	mark   byte     // from the flag, or from the first wanted number that shows it
	proof  sighting // that number
	hints  []byte   // the marks that columns not wanted show
	doubts [2]doubt // for points, then commas
	whole  []bool   // for each column, whether it has whole numbers, other than 0, with no mark
	mixed  bool     // a clash of marks has been reported
	// lastSighted is where the search for the next place goes on, so that a wide line is gone through only once.
	lastSighted struct {
		line, offset int
		at           place
	}
}

// A sighting is a cell to cite in a message.
type sighting struct {
	at     place
	text   string
	column int // among the wanted ones
}

// A doubt holds the cells in which one mark may be either a decimal or a thousands mark.
type doubt struct {
	first sighting
	rows  []bitset // for each wanted column; nil if there are no such cells
}

var markNames = map[byte]string{'.': "point", ',': "comma"}

func newDecimals(b *body) *decimals {
	return &decimals{body: b, mark: b.req.decimal, whole: make([]bool, len(b.values))}
}

func (d *decimals) doubtOf(mark byte) *doubt {
	if mark == ',' {
		return &d.doubts[1]
	}
	return &d.doubts[0]
}

// observe takes in the row that is about to be stored.
func (d *decimals) observe(l line, cells []cell) {
	for i, n := range d.row {
		switch {
		case n.mark == d.mark && n.mark != 0:
		case n.mark == 0:
			d.whole[i] = d.whole[i] || n.value != 0 && !n.absent()
		case n.doubtful:
			doubt := d.doubtOf(n.mark)
			if doubt.rows == nil {
				doubt.first, doubt.rows = d.sight(l, cells, i), make([]bitset, len(d.row))
			}
			doubt.rows[i].set(d.data.lines.rows)
		case d.sheet != nil && n.mark == '.' && bytes.IndexByte(cells[d.values[i]].text, ',') < 0:
			// A sheet stores its numbers with a point, whatever its author typed.
		case d.mark == 0:
			d.mark, d.proof = n.mark, d.sight(l, cells, i)
		case !d.mixed:
			d.reportClash(d.sight(l, cells, i), n.mark)
		}
	}
	if d.mark == 0 && len(cells) > len(d.values) && len(d.hints) < 2 {
		d.gatherHints(cells)
	}
}

func (d *decimals) sight(l line, cells []cell, i int) sighting {
	c, last := cells[d.values[i]], &d.lastSighted
	if d.sheet == nil && last.line == l.number && last.offset <= c.offset {
		last.at = last.at.after(l.text[last.offset:c.offset])
	} else {
		last.at = d.place(l, cells, d.values[i])
	}
	last.line, last.offset = l.number, c.offset
	return sighting{last.at, string(c.text), i}
}

func (d *decimals) gatherHints(cells []cell) {
	for _, c := range cells {
		n, ok := parsePlain(c.text)
		if ok && n.mark != 0 && !n.doubtful && (d.sheet == nil || n.mark == ',') && !slices.Contains(d.hints, n.mark) {
			d.hints = append(d.hints, n.mark)
		}
	}
}

func (d *decimals) reportClash(s sighting, mark byte) {
	d.mixed = true
	if d.req.decimal != 0 {
		d.fault(s.at, "%s: %s is written with a decimal %s, but --decimal says %s", d.label(s.column), quote(s.text), markNames[mark], markNames[d.mark])
		return
	}
	d.fault(s.at, "%s: %s is written with a decimal %s, but %s on line %d with a %s; use one mark throughout",
		d.label(s.column), quote(s.text), markNames[mark], quote(d.proof.text), d.proof.at.line, markNames[d.mark])
}

// settle corrects the doubtful cells of t, or reports that nothing settles them.
func (d *decimals) settle(t *Table) {
	points, commas := d.doubtOf('.'), d.doubtOf(',')
	// Between commas, a quoted "1,2" in some other column is as likely a list as a number.
	if d.mark == 0 && len(d.hints) == 1 && (d.delimiter != ',' || commas.rows != nil || d.hints[0] == '.') {
		d.mark = d.hints[0]
	}
	switch {
	case d.mark != 0:
		d.correct(t, otherMark(d.mark))
	case commas.rows != nil:
		d.refuse(commas.first)
	case points.rows != nil && d.delimiter != ',':
		d.weighPoints(points)
	}
}

// weighPoints handles a file whose only marks are as in "1.234". That is nearly always a decimal
// point, but semicolons, and whole numbers in the same column, both speak for thousands.
func (d *decimals) weighPoints(points *doubt) {
	amongWhole := false
	for i, rows := range points.rows {
		amongWhole = amongWhole || rows != nil && d.whole[i]
	}
	s := points.first
	switch {
	case d.sheet != nil:
		if amongWhole && d.sheet.isText(s.at) {
			d.refuse(s)
		}
	case amongWhole && d.delimiter == ';':
		d.refuse(s)
	case amongWhole || d.delimiter == ';':
		d.note(`read the point in %s (line %d) as a decimal point; if it parts thousands, give --decimal ","`, quote(s.text), s.at.line)
	}
}

func (d *decimals) refuse(s sighting) {
	d.fault(s.at, `%s: %s may have a decimal mark or a thousands mark, and nothing in the file settles it; give the decimal mark with --decimal "," or --decimal "."`,
		d.label(s.column), quote(s.text))
}

// correct reads a mark as parting thousands.
func (d *decimals) correct(t *Table, mark byte) {
	doubt, changed := d.doubtOf(mark), false
	for i, rows := range doubt.rows {
		for row := range rows.all() {
			if mark == ',' || d.sheet == nil || d.sheet.isText(place{t.Line(row), d.values[i] + 1}) {
				t.Columns[i][row] = math.Round(t.Columns[i][row] * 1000)
				changed = true
			}
		}
	}
	if changed && d.req.decimal == 0 {
		d.note("read the %s in numbers such as %s as parting thousands, since other numbers have a decimal %s",
			markNames[mark], quote(doubt.first.text), markNames[d.mark])
	}
}

type bitset []uint64

func (s *bitset) set(i int) {
	for len(*s) <= i/64 {
		*s = append(*s, 0)
	}
	(*s)[i/64] |= 1 << (i % 64)
}

func (s bitset) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
