package table

import (
	"errors"
	"testing"

	"github.com/xuri/excelize/v2"
)

func formulaIn(cell, formula string) edit {
	return func(f *excelize.File) error {
		return errors.Join(f.SetCellValue("Data", cell, nil), f.SetCellFormula("Data", cell, formula))
	}
}

func formatted(style excelize.Style, from, to string) edit {
	return func(f *excelize.File) error {
		id, err := f.NewStyle(&style)
		return errors.Join(err, f.SetCellStyle("Data", from, to, id))
	}
}

func merged(from, to string) edit {
	return func(f *excelize.File) error { return f.MergeCell("Data", from, to) }
}

func TestFormulasInASheet(t *testing.T) {
	table := mustRead(t, workbookOf(t, dataSheet, formulaIn("B1", `"y"`), formulaIn("C2", "RAND()"), formulaIn("C3", "1+1"), formulaIn("C9", "1")), Options{})
	equal(t, "columns", table.Columns, ty)
	checkNotes(t, table)

	book := workbookOf(t, dataSheet, formulaIn("B3", "SUMPRODUCT(A2:A4^2)"))
	for _, opts := range []Options{{}, {SkipMissing: true}, {Columns: []string{"t"}, By: "y"}} {
		_, err := readText(book, opts)
		checkError(t, err, `d.csv:3:2: column "y": "=SUMPRODUCT(A2:A4^2)" is a formula whose result the workbook does not store`)
	}

	book = rezip(t, workbookOf(t, dataSheet, formulaIn("B3", "C3*1")), "</f>", "</f><v></v>")
	_, err := readText(book, Options{})
	checkError(t, err, `d.csv:3:2: column "y": the value is missing`)
}

func TestTruthValues(t *testing.T) {
	_, err := readText(workbookOf(t, sheetOf("S", []any{"t", "y"}, []any{0, 1.5}, []any{1, false}, []any{2, 3})), Options{})
	checkError(t, err, `d.csv:3:2: column "y": "FALSE" is a truth value, but "1.5" on line 2 is a number`)
	table := mustRead(t, workbookOf(t, sheetOf("S", []any{"t", "y"}, []any{0, true}, []any{1, false})), Options{})
	equal(t, "y", table.Columns[1], []float64{1, 0})
	checkNotes(t, table, "read as 1 and 0")
}

func TestMergedCells(t *testing.T) {
	book := workbookOf(t, sheetOf("Data", []any{"w", "t", "Signal"}, []any{nil, nil, "y"}, []any{"a", 0, 1}, []any{nil, nil, 2}, []any{"b", 1, 3}, []any{nil, 2, 4}),
		merged("A1", "A2"), merged("B1", "B2"), merged("C1", "D1"), merged("A3", "A4"), merged("B3", "B4"), merged("A5", "A9"))
	table := mustRead(t, book, Options{By: "w"})
	equal(t, "columns", table.Columns, [][]float64{{0, 0, 1, 2}, {1, 2, 3, 4}})
	equal(t, "group of each row", table.GroupOf, []int32{0, 0, 1, 1})
	checkNotes(t, table, "merged cell for each of its rows: line 4")
}

func TestTimesGoByTheNumberFormat(t *testing.T) {
	custom := func(code string) excelize.Style { return excelize.Style{CustomNumFmt: &code} }
	for _, style := range []excelize.Style{custom("[s]"), custom("[h]"), custom("mm:ss.0"), {NumFmt: 21}, {NumFmt: 46}} {
		book := workbookOf(t, dataSheet, formatted(style, "A2", "A4"))
		table := mustRead(t, book, Options{})
		equal(t, "columns", table.Columns, ty)
		checkNotes(t, table, "read as days since 0:00:00")
		equal(t, "hours", mustRead(t, book, Options{TimeUnit: "h"}).Columns[0], []float64{0, 12, 24})
	}
	dates := sheetOf("Data", []any{"t", "y"}, []any{45356.25, 1}, []any{45357, 2})
	for _, style := range []excelize.Style{custom("yyyy"), custom("dddd"), custom("h:mm"), {NumFmt: 14}, {NumFmt: 31}} {
		book := workbookOf(t, dates, formatted(style, "A2", "A3"))
		table := mustRead(t, book, Options{})
		equal(t, "days", table.Columns[0], []float64{45356.25, 45357})
		checkNotes(t, table, `days since 1899-12-30: "2024-03-05 06:00:00" is 45356.25`)
		equal(t, "hours", mustRead(t, book, Options{TimeUnit: "h", TimeOrigin: "first"}).Columns[0], []float64{0, 18})
	}
	from1904 := func(f *excelize.File) error {
		return f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
	}
	checkNotes(t, mustRead(t, workbookOf(t, dates, formatted(custom("yyyy"), "A2", "A3"), from1904), Options{}), `since 1904-01-01: "2028-03-06 06:00:00"`)
	checkNotes(t, mustRead(t, workbookOf(t, dataSheet, formatted(custom(`0.0" days"`), "A2", "A4")), Options{}))

	_, err := readText(workbookOf(t, dataSheet, formatted(custom("d-mmm"), "B4", "B4")), Options{})
	checkError(t, err, "d.csv:4:2:", "is a date or a time")
}
