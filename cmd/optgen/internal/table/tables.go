package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	maxHeading = 200   // lines kept of the text above a table
	maxTitled  = 10000 // tables whose headings are kept
	minOrdered = 3     // rows that can show a column to be in order
	// jumpFactor is how many times the longest step so far is taken for a jump to another table.
	jumpFactor = 10
)

// The values of request.table that are not a table's number.
const (
	allTables = -1 - iota
	eachTable
)

var firstWord = regexp.MustCompile(`\pL+`)

// tables follows the tables of a file that has several, one under another, with the same columns.
type tables struct {
	found   []tableStart
	between tableStart      // what has come since the last row
	words   map[string]bool // the first words of the comments above the first table
	runs    []progression   // of each wanted column, in the current table
	earlier int             // the count of groups before the current table
	mingled bool            // some group has rows in two tables
	certain int             // the line of the first table that can hardly be a continuation, or 0
}

// A tableStart is what stands above a table.
type tableStart struct {
	line    int // of its first row
	heading []string
	comment bool  // there is a comment or a title
	echoes  bool  // it repeats the header, or starts with a word that the first table's heading does
	gap     bool  // there is an empty line
	foreign place // of a header with other columns
}

// A progression follows a column for as long as it only increases or only decreases.
type progression struct {
	count                   int
	first, last, step, span float64 // span is the longest step
	mixed                   bool
}

func (p *progression) add(x float64) {
	if math.IsNaN(x) {
		return
	}
	if step := x - p.last; p.count == 0 {
		p.first = x
	} else if step != 0 {
		p.mixed = p.mixed || step*p.step < 0
		p.step, p.span = step, max(p.span, math.Abs(step))
	}
	p.last = x
	p.count++
}

// breaks compares the row in b.row with the columns that have been in order. It turns back if all of them
// reverse or one returns to its first value, and it leaves them if it turns back or one of them jumps.
func (b *body) breaks() (turns, leaves bool) {
	ordered, reversed := 0, 0
	for i, p := range b.tables.runs {
		x := b.row[i].position()
		if p.mixed || p.count < minOrdered || p.span == 0 || math.IsNaN(x) {
			continue
		}
		if ordered++; (x-p.last)*p.step < 0 {
			reversed++
		}
		turns = turns || x == p.first
		leaves = leaves || math.Abs(x-p.last) > jumpFactor*p.span
	}
	turns = turns || reversed > 0 && reversed == ordered
	return turns, turns || leaves
}

// addHeading takes in a comment or a title that is not a row of data.
func (b *body) addHeading(l line, content []byte) {
	ts, text := &b.tables, strings.Join(strings.Fields(string(bytes.ReplaceAll(content, []byte{sheetDelimiter}, []byte{' '}))), " ")
	word := strings.ToLower(firstWord.FindString(text))
	if ts.between.comment = true; word == "" || len(ts.between.heading) == maxHeading {
		return
	}
	ts.between.heading = append(ts.between.heading, text)
	if len(ts.found) == 0 {
		ts.words[word] = true
		return
	}
	ts.between.echoes = ts.between.echoes || ts.words[word]
	if b.header == nil || b.match.named == 0 {
		return
	}
	for _, names := range b.readings(&record{content: content, comment: true}, shape{width: len(b.headers), filled: len(b.headers)}) {
		m := matchNames(b.req.wants, names)
		if slices.Equal(m.columns, b.match.columns) {
			ts.between.foreign = place{}
			return
		}
		// A header shows by one of the first table's names in its place, or by all of them in any.
		if len(names) == len(b.headers) && (m.complete() || names[0] == b.headers[0]) {
			ts.between.foreign = place{l.number, 1}
		}
	}
}

// startsTable reports whether the row in b.row is the first of another table.
func (b *body) startsTable() bool {
	above := &b.tables.between
	if !above.comment && !above.echoes && !above.gap {
		return false
	}
	turns, leaves := b.breaks()
	return above.echoes || above.comment && leaves || turns
}

// enterRow notes the table of the line in b.cells, and reports whether that table is to be read.
func (b *body) enterRow(l line, good bool) bool {
	ts := &b.tables
	if !good {
		b.parseLoosely(b.cells)
	}
	if len(ts.found) == 0 || b.startsTable() {
		if _, leaves := b.breaks(); leaves && ts.between.echoes && ts.between.comment && ts.certain == 0 {
			ts.certain = l.number
		}
		if ts.between.line = l.number; len(ts.found) >= maxTitled {
			ts.between.heading = nil
		}
		ts.found = append(ts.found, ts.between)
		ts.earlier = len(b.groups.names)
		clear(ts.runs)
		if at := ts.between.foreign; at.line > 0 && b.readsTable() {
			b.fault(at, "this table has other columns than the one under line %d; --table 1 reads that one, and --skip-lines %d this one", b.header.number, at.line-1)
		}
	}
	ts.between = tableStart{}
	for i := range ts.runs {
		ts.runs[i].add(b.row[i].position())
	}
	return b.readsTable()
}

func (b *body) readsTable() bool { return b.req.table <= 0 || b.req.table == len(b.tables.found) }

// checkTables says what was done about several tables, or asks.
func (b *body) checkTables() {
	ts := &b.tables
	const choices = "--table N reads one, --table each fits each as a group, and --table all reads them as one"
	switch n := len(ts.found); {
	case n == 0:
	case b.req.table > n:
		b.fault(place{ts.found[n-1].line, 1}, "--table %d: the file has %s", b.req.table, ts.describe())
	case b.req.table > 0 && n > 1:
		b.note("read table %d of %s", b.req.table, ts.describe())
	case n == 1 || b.req.table != 0:
	case b.req.matrix, b.req.grouped && !ts.mingled: // groups that keep to their tables are fitted apart
	case ts.certain > 0:
		b.fault(place{ts.certain, 1}, "the file holds %s; %s", ts.describe(), choices)
	case b.asides.repeated.count == 0:
		b.note("read as one what may be %s; %s", ts.describe(), choices)
	}
}

func (ts *tables) describe() string {
	const listed = 5
	titles, titled := ts.titles()
	var list []string
	for i, t := range ts.found[:min(len(ts.found), listed)] {
		if list = append(list, fmt.Sprintf("line %d", t.line)); titled {
			list[i] += " (" + quote(titles[i]) + ")"
		}
	}
	if len(ts.found) > listed {
		list = append(list, "and so on")
	}
	return fmt.Sprintf("%s, from %s", plural(len(ts.found), "table"), strings.Join(list, ", "))
}

// titles names the tables by the first line that all their headings have in different versions, or else by their numbers.
func (ts *tables) titles() (titles []string, titled bool) {
	for _, model := range ts.found[len(ts.found)-1].heading {
		titles = titles[:0]
		for _, t := range ts.found {
			i := slices.IndexFunc(t.heading, func(text string) bool { return firstWord.FindString(text) == firstWord.FindString(model) })
			if i < 0 {
				break
			}
			titles = append(titles, t.heading[i])
		}
		if len(titles) == len(ts.found) && !hasDuplicates(titles) {
			return titles, true
		}
	}
	titles = titles[:0]
	for i := range ts.found {
		titles = append(titles, strconv.Itoa(i+1))
	}
	return titles, false
}

// chooseTable settles which of several unlike tables is read.
func (doc *document) chooseTable() {
	all := doc.unlike
	if all == nil {
		return
	}
	var lines []string
	for _, l := range all {
		lines = append(lines, strconv.Itoa(l.header.number))
	}
	described := fmt.Sprintf("%s with different columns, under the lines %s", plural(len(all), "table"), strings.Join(lines, ", "))
	if doc.req.table < 1 || doc.req.table > len(all) {
		doc.fault(place{all[1].header.number, 1}, "the file holds %s; --table N reads one", described)
		return
	}
	doc.note("read table %d of %s", doc.req.table, described)
	if doc.layout = all[doc.req.table-1]; doc.req.table < len(all) {
		doc.endsBefore = all[doc.req.table].header.number
	}
	req := *doc.req // other sheets share it
	req.table, doc.req = 1, &req
}
