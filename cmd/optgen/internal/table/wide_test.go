package table

import (
	"fmt"
	"testing"
)

const plateFile = "Reader,example\n\nt,Temp,A1,A2,A3,B1,Note\n0:00:01,30,1,4,,7,ok\n0:00:02,30,2,OVRFLW,,8,\n0:00:03,30,3,6,,9,\n"

func TestWideTables(t *testing.T) {
	table := mustRead(t, plateFile, Options{Wide: "y"})
	equal(t, "groups", table.Groups, []string{"Temp", "A1", "A2", "B1"})
	checkNotes(t, table, `do not hold numbers: "Note"`, "seconds", `no values: "A3"`, `missing in the columns "A2", whose fits fail`)

	table = mustRead(t, plateFile, Options{Columns: []string{"y", "t"}, Wide: "y=B1, A1:A2"})
	equal(t, "groups", table.Groups, []string{"B1", "A1", "A2"})
	equal(t, "columns", fmt.Sprint(table.Columns), "[[7 8 9 1 2 3 4 NaN 6] [1 2 3 1 2 3 1 2 3]]")
	equal(t, "lines", []int{table.Line(2), table.Line(3), table.Line(7)}, []int{6, 4, 5})

	table = mustRead(t, plateFile, Options{Wide: "y=3:4", SkipMissing: true})
	equal(t, "columns", table.Columns, [][]float64{{1, 2, 3, 1, 3}, {1, 2, 3, 4, 6}})
	equal(t, "group of each row", table.GroupOf, []int32{0, 0, 0, 1, 1})
	checkNotes(t, table, "seconds", `skipped 1 missing value in the columns "A2"`)

	for text, groups := range map[string][]string{
		"t;0,1;10\n0;1,5;2\n1;2,5;3\n":  {"0,1", "10"},
		",t,a,a,\n0,5,1,2,\n1,6,2,3,\n": {"a (column 3)", "a (column 4)"},
		"0 1 2\n1 2 3\n":                {"column 2", "column 3"},
		workbookOf(t, sheetOf("S", []any{"t", "A", 2.5}, []any{0, 1, 2}, []any{1, 2})): {"A", "2.5"},
	} {
		equal(t, "groups", mustRead(t, text, Options{Wide: "y"}).Groups, groups)
	}
}

func TestWideTablesThatAreRefused(t *testing.T) {
	for want, opts := range map[string]Options{
		`no column "z"`:            {Wide: "z"},
		`"A9" is not a column`:     {Wide: "y=A9"},
		"from left to right":       {Wide: "y=B1:A1"},
		"have no values":           {Wide: "y=A3"},
		`"ok" is not a number`:     {Wide: "y=Note"},
		"cannot be used with --by": {Wide: "y", By: "Note"},
		"--wide and --column":      {Wide: "y", Rename: map[string]string{"y": "A1"}},
	} {
		_, err := readText(plateFile, opts)
		checkError(t, err, want)
	}
	_, err := readText("t,note\n1,a\n", Options{Wide: "y"})
	checkError(t, err, "no other column holds numbers")
}

func TestInputsFromColumns(t *testing.T) {
	opts := Options{By: "w", Inputs: []string{"dose"}, SkipMissing: true}
	table := mustRead(t, "w,Dose (mg),t,y\na,,0,1\nb,20,0,2\na,10,1,3\nb,20,1,4\nc,,0,5\n", opts)
	equal(t, "dose", fmt.Sprint(table.Inputs, len(table.Columns)), "[[10 20 NaN]] 2")

	_, err := readText("w,dose,t,y\na,10,0,1\na,11,1,2\n", opts)
	checkError(t, err, `d.csv:3:1: column "dose": the group "a" has 11 here and 10 on line 2`)
	_, err = readText("w,amount,t,y\na,10,0,1\n", opts)
	checkError(t, err, "the input dose needs a column or --set dose=VALUE")

	opts.Rename = map[string]string{"dose": "w"}
	equal(t, "the groups' own column", mustRead(t, "w,t,y\n5,0,1\n7,0,1\n", opts).Inputs[0], []float64{5, 7})
}
