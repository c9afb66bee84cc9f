package table

import (
	"errors"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// ty holds the numbers that most of the test files have in columns t and y.
var ty = [][]float64{{0, 0.5, 1}, {4.25, -3, 1250.5}}

func readText(text string, opts Options) (*Table, error) {
	if opts.Columns == nil {
		opts.Columns = []string{"t", "y"}
	}
	return Read("d.csv", strings.NewReader(text), opts)
}

func mustRead(t *testing.T, text string, opts Options) *Table {
	t.Helper()
	table, err := readText(text, opts)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// checkNotes wants one note for each part, in order.
func checkNotes(t *testing.T, table *Table, parts ...string) {
	t.Helper()
	if !slices.EqualFunc(table.Notes, parts, strings.Contains) {
		t.Errorf("notes: got %q, want %q", table.Notes, parts)
	}
}

func checkError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v\nwant it to contain %s", err, part)
		}
	}
}

var quietForms = map[string]string{
	"plain":                  "t,y\n0,4.25\n0.5,-3\n1,1250.5\n",
	"no final line end":      "t,y\n0,4.25\n0.5,-3\n1,1250.5",
	"mixed line ends":        "t,y\r\n0,4.25\r0.5,-3\n1,1250.5\r\r\n\x1a",
	"byte-order mark":        "\ufeff\"t\",y\n0,4.25\n0.5,-3\n1,1250.5\n",
	"semicolons":             "t;y\n0;4.25\n0.5;-3\n1;1250.5\n",
	"tabs":                   "t\ty\n0\t4.25\n0.5\t-3\n1\t1250.5\n",
	"tabs that align":        "t\t\ty\n0\t\t4.25\n0.500000000\t-3\n1\t\t1250.5\n",
	"spaces":                 "  t     y\n  0   4.25\n0.5 \t -3 \n  1\u00a01250.5\n",
	"Markdown":               "```\n| t | y |\n|---|--:|\n| 0 | 4.25 |\n| 0.5 | -3 |\n| 1 | 1250.5 |\n```\n",
	"padding":                "t , y \n 0,\u00a04.25\n0.5\x00, -3\n1 ,\t1250.5\n",
	"quotes":                 "\"t\", \"y\"\n\"0\", \"4.25\"\n\"0.5\",\"-3\"\n\"1\",\"1,250.5\"\n",
	"Excel's hint":           "sep=:\nt:y\n0:4.25\n0.5:-3\n1:1250.5\n",
	"decimal commas":         "t;y\n0;4,25\n0,5;-3\n1;1.250,5\n",
	"commas and spaces":      "t y\n0 4,25\n0,5 -3\n1 1250,5\n",
	"quoted decimal commas":  "t,y\n0,\"4,25\"\n\"0,5\",-3\n1,\"1\u202f250,5\"\n",
	"Fortran":                "t y\n0.0D+00 4.25d0\n5.0D-01 -3.\n+1 1.2505E+03\n",
	"typography":             "t,y\n0,４．２５\n.5,\u22123\n1,1'250.5\n",
	"other order and case":   "Y,T\n4.25,0\n-3,0.5\n1250.5,1\n",
	"empty rows":             "\n\nt,y,\n\n0,4.25,\n  \n0.5,-3,\n,,\n1,1250.5,\n,,\n\n",
	"trailing delimiter":     "t,y\n0,4.25,\n0.5,-3,\n1,1250.5,\n",
	"extra columns":          "when,t,ok,y\n2024-01-01 10:00,0,\"a, \"\"b\"\"\",4.25\n,0.5,NaN,-3\nx,1,5\" disk,1250.5\n",
	"line break in a cell":   "note,t,y\n\"one\ntwo\",0,4.25\nb,0.5,-3\nc,1,1250.5\n",
	"line break in a header": "\"t\n(s)\",y\n0,4.25\n0.5,-3\n1,1250.5\n",
	"optional remarks":       "t,y,note\n0,4.25\n0.5,-3,lid off, then on\n1,1250.5\n",
	"remarks after spaces":   "t y note\n0 4.25\n0.5 -3 lid off\n1 1250.5\n",
	"comments":               "# run 4\n% by hand\nt,y\n0,4.25 # first\n// paused\n0.5,-3\n! on\n1,1250.5\n",
	"header in a comment":    "# y against t\n# y t\n# ------\n4.25 0\n-3 0.5\n1250.5 1\n",
	"labelled comment":       "# Columns: y, t\n4.25\t0\n-3\t0.5\n1250.5\t1\n",
	"index column named #":   "#,t,y\n1,0,4.25\n2,0.5,-3\n3,1,1250.5\n",
	"unnamed index":          ",t,y\n0,0,4.25\n1,0.5,-3\n2,1,1250.5\n",
	"R's row names":          "\"t\" \"y\"\n\"1\" 0 4.25\n\"2\" 0.5 -3\n\"3\" 1 1250.5\n",
	"title":                  "\"Run 7, y against t,\n,\nt,y\n0,4.25\n0.5,-3\n1,1250.5\n",
	"settings":               "Gain,5\nRate,100\nRange,2\nSteps,3\nt,5\n\nt,y\n0,4.25\n0.5,-3\n1,1250.5\n",
	"group names above":      "Input,Output\nt,y\n0,4.25\n0.5,-3\n1,1250.5\n",
	"units in headers":       "t/ms,y [mV]\n0,4.25\n0.5,-3\n1,1250.5\n",
	"units among spaces":     "t / s y (arb. units)\n0 4.25\n0.5 -3\n1 1250.5\n",
	"row of units":           "t,y\ns,nA\n0,4.25\n0.5,-3\n1,1250.5\n",
	"row of dashes":          "t,y\n-,-\n0,4.25\n0.5,-3\n1,1250.5\n",
	"code page":              "t (\xb5s);y (\xb0C)\n0;4,25\n0,5;-3\n1;1250,5\n",
}

func TestFormsGiveTheSameNumbers(t *testing.T) {
	for name, text := range quietForms {
		t.Run(name, func(t *testing.T) {
			table, err := Read("d.csv", iotest.OneByteReader(strings.NewReader(text)), Options{Columns: []string{"t", "y"}})
			if err != nil {
				t.Fatal(err)
			}
			equal(t, "columns", table.Columns, ty)
			checkNotes(t, table)
		})
	}
}

func TestWhatIsPassedOverIsNoted(t *testing.T) {
	const rows, labelled = "0,4.25\n0.5,-3\n1,1250.5\n", "id,t,y\na,0,4.25\nb,0.5,-3\nc,1,1250.5\n"
	const positional = "column 1 as t, column 2 as y"
	for name, c := range map[string]struct {
		text  string
		notes []string
	}{
		"no header":                {rows, []string{positional}},
		"no header, spaces":        {"0,0 4,25\n0,5 -3,0\n1,0 1250,5\n", []string{positional}},
		"no header, semicolon":     {"0;4,25\n0,5;-3\n1;1250,5\n", []string{positional}},
		"comment, no header":       {"# my data\n0 4.25\n0.5 -3\n1 1250.5\n", []string{positional}},
		"formula, no header":       {"# y = a*t\n0 4.25\n0.5 -3\n1 1250.5\n", []string{positional}},
		"title, no header":         {"Cooling run,\nGain,5\n\n" + rows, []string{positional, "lines 1 to 2"}},
		"footer":                   {"t,y\n" + rows + "End of run\nElapsed,12\n", []string{`footer under the data, on lines 5 to 6 ("End of run")`}},
		"settings below":           {"t,y\n" + rows + "\nElapsed,12\n", []string{"footer under the data, on line 6"}},
		"total in a used cell":     {"t,y\n" + rows + "Total:,1251.75\n", []string{"footer"}},
		"total in a label":         {labelled + "TOTAL,1.5,1251.75\nMean,0.5,417.25\n", []string{"lines 5 to 6"}},
		"Max among the rows":       {strings.Replace(labelled, "b,", "Max,", 1), []string{"labelled like a total or a mean, since more rows follow: line 3"}},
		"repeated header":          {"t,y\ns,V\n0,4.25\n\ufefft,y\ns,V\n0.5,-3\n1,1250.5\n", []string{"repeat of the header"}},
		"commented row":            {"t,y\n#9,9\n" + rows, []string{"commented out: line 2"}},
		"commented, with a gap":    {"t,y\n" + rows + ";9,NA\n", []string{"commented out: line 5"}},
		"row joined to the header": {"t,y,9,9\n" + rows, []string{"a line break is missing"}},
		"rows above":               {"7,7\n8,8\nt,y\n" + rows, []string{"above the header on line 3: 2 lines, the first being line 1"}},
		"more under the units":     {"t,y\ns,V\n,Avg\n" + rows, []string{`line 3 (",Avg") as part of the header`}},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, c.text, Options{})
			equal(t, "columns", table.Columns, ty)
			checkNotes(t, table, c.notes...)
		})
	}
}

func TestTotalsWithoutAKnownLabel(t *testing.T) {
	table := mustRead(t, "id,t,y\na,1,2\nb,2,3\nc,4,4\n,7,9\n", Options{})
	checkNotes(t, table, "line 5 is the sum of the rows above it")
}

func TestDamageIsReported(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"NaN":                     {"t,y\n0,1\n1,NaN\n", `d.csv:3:3: column "y": the value is missing ("NaN"); --skip-missing`},
		"empty cell":              {"t\ty\tz\n0\t\t2\n1\t2\t3\n", `d.csv:2:3: column "y": the value is missing (an empty cell)`},
		"empty column":            {"t,y\n0,\n1,\n", `d.csv:2:3: column "y": the value is missing`},
		"error in the first cell": {"t,y\n0,1\n#DIV/0!,2\n3,4\n", `d.csv:3:1: column "t": the value is missing ("#DIV/0!")`},
		"overflow marks":          {"t,y\n0,1\n#####,2\n3,4\n", `d.csv:3:1: column "t": "#####" is not a number`},
		"infinity":                {"t,y\n0,1\n-inf,Inf\n", `d.csv:3:1: column "t": "-inf" is not a finite number`},
		"too large":               {"t,y\n0,1e999\n", "too large"},
		"unit in cells":           {"t,y\n0 s,1 V\n1 s,2 V\n", `d.csv:2:1: column "t": "0 s" is not a number: a unit belongs in the header`},
		"unit after spaces":       {"t y\n0 1\n1 2 kV\n2 3\n", `d.csv:3:5: "1 2 kV" has 3 cells where the header has 2`},
		"date":                    {"t,y\n2024-02-30,1\n", "or a date or a time in a known form"},
		"accounting":              {"t,y\n1,(2.5)\n", "minus sign in front"},
		"first row":               {"t,y\nabc,1\n2,3\n4,5\n", `d.csv:2:1: column "t": "abc" is not a number`},
		"first row, all text":     {"t,y\nERR,ERR\n2,3\n4,5\n", `d.csv:2:5: column "y": "ERR" is not a number`},
		"first row, all missing":  {"t,y\nNA,NA\n2,3\n4,5\n", "d.csv:2:1:"},
		"first row, no header":    {"1,x\n2,3\n4,5\n", `d.csv:1:3: column 2 (y): "x" is not a number; if this line is not data, --skip-lines 1`},
		"first cell, no header":   {"x,1\n2,3\n4,5\n", "d.csv:1:1: column 1 (t)"},
		"garbled, no header":      {"1O,2.5.\n2,3\n4,5\n", `d.csv:1:1: column 1 (t): "1O"`},
		"missing, no header":      {"NaN,NaN\n2,3\n4,5\n", "d.csv:1:1: column 1 (t): the value is missing"},
		"short, no header":        {"1\n2,3\n4,5\n", `d.csv:1:2: "1" has 1 cell where the other rows have 2`},
		"last row":                {"t,y\n0,1\n2,3\nabc,5\n", "d.csv:4:1:"},
		"last row, cut":           {"id,t,y\na,0,1\nb,2,3\nc,4", `d.csv:4:4: "c,4" has 2 cells where the header has 3, so column "y" has no value`},
		"lost cell":               {"t y z\n0 1 2\n1 3\n2 3 4\n", "d.csv:3:4:"},
		"lost column":             {"t y z\n0 1\n1 3\n", "d.csv:2:4:"},
		"extra cell":              {"t,y\n0,1\n1,2,5\n2,3\n", `d.csv:3:5: "1,2,5" has 3 cells where the header has 2`},
		"shift into a remark":     {"t,y,note\n0,1,a\n1,2,5,\n2,3,\n", "d.csv:3:7:"},
		"shift into an empty end": {"t,y,\n0,1,\n1,2,5,\n2,3,\n", "d.csv:3:7:"},
		"every row too long":      {"t,y\n0,5,1,5\n1,5,2,5\n", "d.csv:2:5:"},
		"text among the rows":     {"t,y\n0,1\nsensor reset\n2,3\n", `d.csv:3:13: "sensor reset" has 1 cell`},
		"text, no header":         {"0,1\nsensor reset\n2,3\n4,5\n", "d.csv:2:13:"},
		"second table":            {"t,y\n0,1\n1,2\n2,3\n\na,b\n2,3\n", "if a new table starts here, --skip-lines 5"},
		"header in a new order":   {"t,y\n0,1\ny,t\n2,3\n4,5\n6,7\n", "d.csv:3:1:"},
		"comment in a new order":  {"# t y\n0 1\n# y t\n2 3\n", "d.csv:3:1: this header has the columns in another order"},
		"ditto marks":             {"t,y,note\n0,1,a\n1,2,\"\n2,3,\"\n3,4,b\n", "d.csv:3:5: this quote is not closed"},
		"duplicate headers":       {"t,y,y\n0,1,2\n", `d.csv:1:5: "y" could be column 2 ("y") or column 3 ("y"); choose one by its position, as in --column y=2`},
		"two units":               {"t,y (V),Y,y (A)\n0,1,2,3\n", `column 2 ("y (V)") or column 4 ("y (A)")`},
		"header only":             {"t,y\n", "d.csv:1:1: there are no rows of data under the header"},
		"empty":                   {"\n \n", "d.csv: the file is empty"},
		"prose":                   {"Dear all,\nsee below.\n", "d.csv:1:1: found no row of numbers"},
		"JSON":                    {`[{"t": 1, "y": 2}]`, "JSON"},
		"old workbook":            {"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as .xlsx"},
		"gzip":                    {"\x1f\x8b\x08", "gzip"},
		"binary":                  {"\x89PNG\r\n\x1a\n\x00\x00\x00\x01\x02\x03\x04", "binary file"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := readText(c.text, Options{})
			checkError(t, err, c.want)
		})
	}
}

func TestErrorsComeTogetherUpToALimit(t *testing.T) {
	_, err := readText("t,y\n"+strings.Repeat("1,2\n1,x\n", 100), Options{})
	checkError(t, err, "d.csv:3:3:", "d.csv:41:3:", "too many errors")
	equal(t, "lines", strings.Count(err.Error(), "\n"), maxFaults)
}

func TestLongPreamble(t *testing.T) {
	text, err := os.ReadFile("testdata/report.dat")
	if err != nil {
		t.Fatal(err)
	}
	table := mustRead(t, string(text), Options{Columns: []string{"x", "y"}})
	equal(t, "columns", table.Columns, [][]float64{{0, 5, 10}, {87.7, 69.8, 56.8}})
	equal(t, "first line", table.Line(0), 27)
	checkNotes(t, table)

	_, err = readText(string(text), Options{})
	checkError(t, err, "d.csv:26:1:", "--column t=x")

	long := strings.Repeat("text\n", headLines) + quietForms["plain"]
	_, err = readText(long, Options{})
	checkError(t, err, "--skip-lines")
	equal(t, "columns", mustRead(t, long, Options{SkipLines: headLines}).Columns, ty)
}

func TestSkipMissing(t *testing.T) {
	table := mustRead(t, "t,y\n0,4.25\n7,\n\n0.5,-3\nn/a,7\n7\n1,1250.5\n", Options{SkipMissing: true})
	equal(t, "columns", table.Columns, ty)
	equal(t, "skipped", table.Skipped, 3)
	equal(t, "lines", []int{table.Line(0), table.Line(1), table.Line(2)}, []int{2, 5, 8})
	checkNotes(t, table, "skipped 3 rows")

	_, err := readText("t,y\n0,1\n1,abc\n2,3,4\n", Options{SkipMissing: true})
	checkError(t, err, "d.csv:3:3:", "d.csv:4:5:")
	_, err = readText("t,y\n0,NA\n", Options{SkipMissing: true})
	checkError(t, err, "no rows are left")
}

func TestGroups(t *testing.T) {
	text := "well,t,y\n007,0,1\nNA,0,2\n\"caf\u00e9\",0,3\n 007 ,1,4\ncafe\u0301,1,5\nTotal,0,6\nTotal,1,7\n"
	table := mustRead(t, text, Options{By: "Well"})
	equal(t, "groups", table.Groups, []string{"007", "NA", "caf\u00e9", "Total"})
	equal(t, "group of each row", table.GroupOf, []int32{0, 1, 2, 0, 2, 3, 3})
	equal(t, "y", table.Columns[1], []float64{1, 2, 3, 4, 5, 6, 7})

	table = mustRead(t, "0,a,1\n2,b,3\n", Options{By: "2"})
	equal(t, "columns", table.Columns, [][]float64{{0, 2}, {1, 3}})

	_, err := readText("well,t,y\na,0,1\n,1,2\n", Options{By: "well"})
	checkError(t, err, `d.csv:3:1: column "well": the value is missing`)
	_, err = readText(text, Options{By: "wel"})
	checkError(t, err, "--by well")
}

func TestBadOptions(t *testing.T) {
	_, err := readText("t,y\n0,1\n", Options{Delimiter: "x", Decimal: ";", Encoding: "klingon", SkipLines: -1,
		Rename: map[string]string{"Time": "t", "y": ""}})
	checkError(t, err, "--delimiter", "--decimal", "--encoding", "--skip-lines", `no column "Time"`, "--column y=:")
	_, err = readText("t,y\n0,1\n", Options{Sheet: "1"})
	checkError(t, err, "--sheet is for xlsx")
}

func TestReadFailureIsNotTheEnd(t *testing.T) {
	failure := errors.New("disk gone")
	for _, rows := range []int{1, 1500, 10 * headLines} {
		r := io.MultiReader(strings.NewReader("t,y\n"+strings.Repeat("1,2\n", rows)), iotest.ErrReader(failure))
		if _, err := Read("d.csv", r, Options{Columns: []string{"t", "y"}}); !errors.Is(err, failure) {
			t.Errorf("after %d rows: got error %v", rows, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range quietForms {
		f.Add(text, uint8(0))
	}
	for choice := range uint8(10) {
		f.Add("# a\nd,t,y,z\n13.1.2024,0:01,1,2\n14.1.2024,0:02,2,2\n# a\n#2,0:03,3,\n", choice)
	}
	choices := []Options{{}, {By: "1"}, {SkipMissing: true, Decimal: ","}, {Columns: []string{"t"}},
		{Rename: map[string]string{"t": "2", "y": "1"}}, {Delimiter: "space", SkipLines: 1},
		{Table: "each", Inputs: []string{"z"}}, {Table: "2"}, {Wide: "y"}, {DateColumn: "1", TimeOrigin: "first"}}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		opts := choices[int(choice)%len(choices)]
		if values, n, err := ReadMatrix("d.csv", strings.NewReader(text), opts); err == nil {
			equal(t, "matrix size", len(values), n*n)
		}
		table, err := readText(text, opts)
		if err != nil {
			checkError(t, err, "d.csv:")
			return
		}
		for _, column := range table.Columns {
			equal(t, "rows", len(column), table.Rows())
		}
		for row := range table.Rows() {
			if table.Line(row) <= table.Line(row-1) && (opts.Wide == "" || row == 0 || table.GroupOf[row] == table.GroupOf[row-1]) {
				t.Errorf("row %d is on line %d, after line %d", row, table.Line(row), table.Line(row-1))
			}
		}
	})
}

func TestAMissingValueFailsOnlyItsGroup(t *testing.T) {
	table := mustRead(t, "well,t,y\na,0,1\nb,,2\na,2,3\n", Options{By: "well"})
	if table.Rows() != 3 || !math.IsNaN(table.Columns[0][1]) || table.Columns[1][1] != 2 || table.Line(1) != 3 ||
		len(table.Notes) != 1 || !strings.Contains(table.Notes[0], "missing in 1 row") {
		t.Errorf("got %+v", table)
	}
}
