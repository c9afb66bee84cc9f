package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/optgen/optgen/cmd/optgen/internal/xlsx"
)

const (
	// headerRows is how many of a sheet's first rows have all their formulas computed, since a header may be one.
	headerRows = 40
	// longestDuration, in days, tells a date that is shown as a time of day from an elapsed time. As a date it is in 1927.
	longestDuration = 10000
)

var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", string(sheetDelimiter), " ")

// A sheet is a source whose lines are rows of stored values, not values as they are shown.
// Dates and durations are spelt as in a text file.
type sheet struct {
	cells  *xlsx.Sheet
	name   string
	epoch  time.Time
	number int
	text   []byte
	used   []int // the columns that are read; nil while the layout is being found
}

// restart goes back to a row, and from there computes formulas only in the columns that are used.
func (s *sheet) restart(row int, used []int) { s.number, s.used = row-1, used }

func (s *sheet) next() (line, bool) {
	if s.number >= s.cells.Rows() {
		return line{}, false
	}
	s.number++
	s.text = s.text[:0]
	at := 1
	for column, c := range s.cells.Cells(s.number) {
		for ; at < column; at++ {
			s.text = append(s.text, sheetDelimiter)
		}
		switch {
		case c.Formula() == "", slices.Contains(s.used, column-1):
			s.text = s.appendCell(s.text, c)
		case s.used != nil:
		case s.number <= headerRows && c.Value().Kind != xlsx.Unknown:
			s.text = s.appendCell(s.text, c)
		default:
			s.text = append(s.text, '0') // to find the layout, it is enough that a formula is most likely a number
		}
	}
	return line{text: s.text, number: s.number}, true
}

func (s *sheet) err() error { return nil }

func (s *sheet) appendCell(dst []byte, c *xlsx.Cell) []byte {
	v := c.Value()
	size := math.Abs(v.Number)
	const lastDate = 2958465 // 9999-12-31
	switch isTime := v.Kind == xlsx.Date || v.Kind == xlsx.Duration; {
	case v.Kind == xlsx.Duration && size < longestDuration:
		return appendDuration(dst, v.Number*secondsPerDay)
	case isTime && v.Number >= 0 && v.Number <= lastDate:
		// The serial number of a date of our time resolves about a microsecond.
		days, part := math.Modf(v.Number)
		return appendDate(dst, s.epoch.AddDate(0, 0, int(days)).Add(time.Duration(part*secondsPerDay*1e9)).Round(10*time.Microsecond))
	case (isTime || v.Kind == xlsx.Number) && (size == 0 || size > 1e-7 && size < 1e21):
		return strconv.AppendFloat(dst, v.Number, 'f', -1, 64)
	case isTime || v.Kind == xlsx.Number:
		return strconv.AppendFloat(dst, v.Number, 'e', -1, 64)
	case v.Kind == xlsx.Unknown:
		return append(dst, oneLine.Replace(c.Formula())...)
	}
	return append(dst, oneLine.Replace(v.Text)...)
}

func (s *sheet) kindAt(at place) xlsx.Kind {
	if c := s.cells.Cell(at.line, at.column); c != nil {
		return c.Value().Kind
	}
	return xlsx.Blank
}

// isText reports whether a cell is stored as text.
func (s *sheet) isText(at place) bool { return s.kindAt(at) == xlsx.Text }

// whyNoResult ends a sentence that starts with a cell's formula, or is empty if the cell has a value. The sheet may be nil.
func (s *sheet) whyNoResult(at place) string {
	if s == nil || s.kindAt(at) != xlsx.Unknown {
		return ""
	}
	return fmt.Sprintf("is a formula whose result the workbook does not store, and cannot be computed here (%s): "+
		"recalculate the workbook in a spreadsheet program and save it, or paste the values", s.cells.Cell(at.line, at.column).Value().Text)
}

// noteSheet tells what only the workbook knows about the rows that were read.
func (b *body) noteSheet(t *Table) {
	var hidden, merged tally
	computed := 0
	for row := range t.Rows() {
		number, repeats := t.Line(row), false
		if b.sheet.cells.Hidden(number) {
			hidden.add(number)
		}
		for i, column := range b.columns {
			if c := b.sheet.cells.Cell(number, column+1); c != nil && c.Merged {
				repeats = repeats || i < len(b.values)
			} else if c != nil && c.Formula() != "" {
				computed++
			}
		}
		if repeats {
			merged.add(number)
		}
	}
	if hidden.count > 0 {
		b.note("read rows that are hidden or filtered out in the sheet: %v", hidden)
	}
	if merged.count > 0 {
		b.note("repeated the number in a merged cell for each of its rows: %v", merged)
	}
	if computed > 0 {
		b.note("computed %s whose result the workbook does not store, or stores as 0 throughout", plural(computed, "formula"))
	}
}
