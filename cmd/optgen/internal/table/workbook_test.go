package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func cellName(at place) string {
	name, _ := excelize.CoordinatesToCellName(at.column, at.line)
	return name
}

// An edit adds to a workbook under test.
type edit func(*excelize.File) error

func sheetOf(name string, rows ...[]any) edit {
	return func(f *excelize.File) error {
		_, err := f.NewSheet(name)
		for i, row := range rows {
			err = errors.Join(err, f.SetSheetRow(name, cellName(place{i + 1, 1}), &row))
		}
		return err
	}
}

// workbookOf returns a workbook whose first sheet is empty.
func workbookOf(t *testing.T, edits ...edit) string {
	t.Helper()
	f := excelize.NewFile()
	var out strings.Builder
	for _, e := range append(edits, func(f *excelize.File) error { return f.Write(&out) }) {
		if err := e(f); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}

var (
	dataSheet  = sheetOf("Data", []any{"t", "y"}, []any{0, 4.25}, []any{0.5, -3}, []any{1, 1250.5})
	notesSheet = sheetOf("Notes", []any{"Measured in May"}, []any{"Gain", 5})
)

func TestWorkbooks(t *testing.T) {
	for name, c := range map[string]struct {
		edits []edit
		notes []string
	}{
		"after a sheet of notes": {[]edit{notesSheet, dataSheet}, nil},
		"stored, not shown": {[]edit{dataSheet, func(f *excelize.File) error {
			const wholeWithThousands = 3
			style, err := f.NewStyle(&excelize.Style{NumFmt: wholeWithThousands})
			return errors.Join(err, f.SetCellStyle("Data", "A2", "B4", style))
		}}, nil},
		"offset, with text": {[]edit{sheetOf("S", []any{"Run 4"}, nil, []any{nil, "t", "y\n(V)"},
			[]any{nil, "0", "4,25", nil, "a \"remark"}, []any{nil, 0.5, " \u22123"}, nil, []any{nil, 1, "1.250,5"})}, nil},
		"formula without a result": {[]edit{dataSheet, func(f *excelize.File) error {
			return errors.Join(f.SetCellValue("Data", "A4", nil), f.SetCellFormula("Data", "A4", "2*A3"))
		}}, []string{"computed 1 formula"}},
		"hidden row": {[]edit{dataSheet, func(f *excelize.File) error { return f.SetRowVisible("Data", 3, false) }},
			[]string{"hidden or filtered out in the sheet: line 3"}},
		"hidden sheet": {[]edit{sheetOf("Old", []any{"t", "y"}, []any{9, 9}), dataSheet,
			func(f *excelize.File) error { return f.SetSheetVisible("Old", false) }}, nil},
		"totals": {[]edit{dataSheet, func(f *excelize.File) error {
			return f.SetSheetRow("Data", "A5", &[]any{"Total", 1251.75})
		}}, []string{`"Total | 1251.75"`}},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, workbookOf(t, c.edits...), Options{})
			equal(t, "columns", table.Columns, ty)
			checkNotes(t, table, c.notes...)
		})
	}
}

func TestChoosingASheet(t *testing.T) {
	book := workbookOf(t, sheetOf("Old run", []any{"t", "y"}, []any{9, 9}), dataSheet)
	_, err := readText(book, Options{})
	checkError(t, err, `the sheets "Old run", "Data" each hold a table`, `--sheet "Old run"`)
	for _, name := range []string{"data", "3"} {
		equal(t, name, mustRead(t, book, Options{Sheet: name}).Columns, ty)
	}
	_, err = readText(book, Options{Sheet: "4"})
	checkError(t, err, `"Sheet1", "Old run", "Data"`)
	_, err = readText(workbookOf(t, notesSheet, sheetOf("S", []any{"a", "b"}, []any{1, 2})), Options{})
	checkError(t, err, "--column t=a --column y=b")
}

func TestStoredNumbersAreNeverThousands(t *testing.T) {
	table := mustRead(t, workbookOf(t, sheetOf("S", []any{"t", "y"}, []any{1.234, "1.234"}, []any{2, "2,5"})), Options{})
	equal(t, "columns", table.Columns, [][]float64{{1.234, 2}, {1234, 2.5}})
	_, err := readText(workbookOf(t, sheetOf("S", []any{"t", "y"}, []any{0.5, "1,234"})), Options{})
	checkError(t, err, "d.csv:2:2:", "--decimal")
}

func TestDatesInASheet(t *testing.T) {
	day := func(n int) time.Time { return time.Date(2024, 1, n, 0, 0, 0, 0, time.UTC) }
	book := workbookOf(t, sheetOf("S", []any{"t", "y"}, []any{day(2), 1}, []any{day(3), 2}))
	table := mustRead(t, book, Options{By: "t"})
	equal(t, "t", table.Columns[0], []float64{45293, 45294})
	equal(t, "groups", table.Groups, []string{"2024-01-02", "2024-01-03"})
	checkNotes(t, table, "read as days")
}

func TestDamagedWorkbooks(t *testing.T) {
	_, err := readText(workbookOf(t, sheetOf("S", []any{"t", "y"}, nil, []any{1}, []any{2, "#N/A"}, []any{3, 4})), Options{})
	checkError(t, err, `d.csv:3:2: column "y": the value is missing`, "d.csv:4:2:")

	book := workbookOf(t, dataSheet)
	_, err = readText(book[:len(book)/2], Options{})
	checkError(t, err, "cannot be read as an xlsx workbook")
	_, err = readText(rezip(t, book, `<row r="4"`, `&<row r="4"`), Options{})
	checkError(t, err, "damaged")
	_, err = readText(rezip(t, book, "<sheet ", "<other "), Options{})
	checkError(t, err, "the workbook is damaged")
}

// rezip replaces text in every part of a workbook.
func rezip(t *testing.T, book, old, replacement string) string {
	t.Helper()
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	in, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	check(err)
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for _, part := range in.File {
		r, err := part.Open()
		check(err)
		content, err := io.ReadAll(r)
		check(err)
		w, err := archive.Create(part.Name)
		check(err)
		_, err = w.Write(bytes.ReplaceAll(content, []byte(old), []byte(replacement)))
		check(err)
	}
	check(archive.Close())
	return out.String()
}
