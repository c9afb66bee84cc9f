package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

var (
	rawValues = excelize.Options{RawCellValue: true}
	oneLine   = strings.NewReplacer("\r\n", " ", "\n", " ", string(sheetDelimiter), " ")
)

// A sheet is a source whose lines are rows of stored values, not values as they are shown.
type sheet struct {
	book     *workbook
	name     string
	rows     *excelize.Rows
	number   int
	text     []byte
	failure  error
	hidden   []int // rows
	computed int   // formulas that had no stored result
}

func (s *sheet) next() (line, bool) {
	if s.failure != nil || !s.rows.Next() {
		return line{}, false
	}
	s.number++
	hidden := s.rows.GetRowOpts().Hidden
	var values []string
	if values, s.failure = s.rows.Columns(rawValues); s.failure != nil {
		return line{}, false
	}
	if hidden {
		s.hidden = append(s.hidden, s.number)
	}
	s.text = s.text[:0]
	for c, value := range values {
		if c > 0 {
			s.text = append(s.text, sheetDelimiter)
		}
		if value == "" && s.book.uncomputed {
			value = s.compute(place{s.number, c + 1})
		}
		s.text = append(s.text, oneLine.Replace(value)...)
	}
	return line{text: s.text, number: s.number}, true
}

func (s *sheet) err() error { return cmp.Or(s.failure, s.rows.Error()) }

func cellName(at place) string {
	name, _ := excelize.CoordinatesToCellName(at.column, at.line) // the place is one that the sheet gave
	return name
}

// compute returns the result of a cell's formula, or the formula if it has none. Programs that
// write workbooks leave the results out.
func (s *sheet) compute(at place) string {
	formula, err := s.book.file.GetCellFormula(s.name, cellName(at))
	if err != nil || formula == "" {
		return ""
	}
	value, err := s.book.file.CalcCellValue(s.name, cellName(at), rawValues)
	if err != nil {
		if message := err.Error(); slices.Contains(sheetErrors, message) {
			return message
		}
		return "=" + formula
	}
	if value != "" {
		s.computed++
	}
	return value
}

// isText reports whether a cell is stored as text. It loads the whole sheet, so it is for rare cases.
func (s *sheet) isText(at place) bool {
	stored, err := s.book.file.GetCellType(s.name, cellName(at))
	return err == nil && stored != excelize.CellTypeNumber && stored != excelize.CellTypeUnset
}

// annotate adds what only the workbook knows: which numbers are dates, and which rows are hidden.
func (s *sheet) annotate(t *Table, doc *document) error {
	var hidden tally
	for row := range t.Rows() {
		if _, found := slices.BinarySearch(s.hidden, t.Line(row)); found {
			hidden.add(t.Line(row))
		}
	}
	if hidden.count > 0 {
		doc.note("read rows that are hidden or filtered out in the sheet: %v", hidden)
	}
	if s.computed > 0 {
		doc.note("computed %s whose result the workbook does not store", plural(s.computed, "formula"))
	}
	rows, err := s.book.file.Rows(s.name)
	if err != nil {
		return fileError(doc.name, "%w", err)
	}
	shown := &display{rows: rows}
	for i, c := range doc.req.values(doc.columns) {
		if text := shown.at(t.Line(0), c); dateOrTime.MatchString(text) {
			doc.note("%s holds dates or times, which are read as days: %s is %v", doc.label(i), quote(text), t.Columns[i][0])
		}
	}
	if doc.req.grouped {
		nameDates(t, shown, doc.columns[len(doc.columns)-1])
	}
	t.Notes = doc.notes
	return nil
}

// nameDates names groups that are dates as the sheet shows them, if that keeps them apart.
func nameDates(t *Table, shown *display, column int) {
	var names []string
	seen := map[string]bool{}
	for row, group := range t.GroupOf {
		if int(group) < len(names) {
			continue
		}
		name := shown.at(t.Line(row), column)
		if !dateOrTime.MatchString(name) || seen[name] {
			return
		}
		names, seen[name] = append(names, name), true
	}
	t.Groups = names
}

// A display goes down a sheet and gives cells as they are shown.
type display struct {
	rows   *excelize.Rows
	number int
	cells  []string
}

func (d *display) at(line, column int) string {
	for d.number < line && d.rows.Next() {
		d.number++
		d.cells, _ = d.rows.Columns() // the same rows have been read once without an error
	}
	if column < len(d.cells) {
		return d.cells[column]
	}
	return ""
}
