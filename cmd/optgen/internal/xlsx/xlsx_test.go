package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"html"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// sheetOf decodes the inside of a sheet's XML, in a workbook whose sheet "Run 2" has 7 in A1.
func sheetOf(t *testing.T, content string, recalculate bool) *Sheet {
	t.Helper()
	f := excelize.NewFile()
	var file bytes.Buffer
	if err := errors.Join(f.SetSheetName("Sheet1", "Run 2"), f.SetCellValue("Run 2", "A1", 7),
		f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &recalculate}), f.Write(&file)); err != nil {
		t.Fatal(err)
	}
	book, err := Open(&file)
	if err != nil {
		t.Fatal(err)
	}
	s, err := decodeSheet(book, xml.NewDecoder(strings.NewReader("<worksheet>"+content+"</worksheet>")))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// result computes a formula under A1:F1, which hold 2, 6, "word", TRUE, a stored result of 10, and nothing.
func result(t *testing.T, formula string) Value {
	t.Helper()
	const first = `<row><c><v>2</v></c><c><v>6</v></c><c t="str"><v>word</v></c><c t="b"><v>1</v></c><c><f>[1]Old!A1</f><v>10</v></c></row>`
	return sheetOf(t, first+"<row><c><f>"+html.EscapeString(formula)+"</f></c></row>", false).Cell(2, 1).Value()
}

func TestFormulasFollowTheSpreadsheetsRules(t *testing.T) {
	for formula, want := range map[string]float64{
		"1+2*3": 7, "(1+2)*3": 9, "8-3-2": 3, "8/4/2": 1, "-2^2": 4, "0-2^2": -4, "2^3^2": 64, "2^-1": 0.5, "--A1": 2, "+A1": 2, "A1*-B1": -12,
		"50%*B1": 3, "1.5E+3": 1500, "2e3": 2000, " A1 + $B$1 ": 8, "F1": 0, "F1+1": 1, "D1+1": 2, "E1/A1": 5, "'Run 2'!A1*2": 14,
		"SUM(A1:F1)": 18, "sum(1:1,1)": 19, "AVERAGE(A1:F1)": 6, "AVERAGE(A1,C1,F1)": 2, "MEDIAN(A1:B1)": 4, "MIN(B1:E1)": 6, "MAX(B:B)": 6,
		"_xlfn.STDEV.S(A1:E1)": 4, "LOG(1000)": 3, "LOG(8,2)": 3, "LN(EXP(2))": 2, "POWER(A1,3)": 8, "COS(PI())": -1, "INT(-1.5)": -2,
		"ROUND(2.5,0)": 3, "ROUND(-1.005,2)": -1.01, "ROUND(1250,-2)": 1300, "IFERROR(1/F1,5)": 5, "IF(A1>1,3,1/0)": 3,
		`IF(F1="",1,2)`: 1, "IF(F1=0,1,2)": 1, `IF(A1="",1,2)`: 2, `IF(C1="WORD",1,2)`: 1, `IF(C1<>"a",1,2)`: 1, "IF(C1>9,1,2)": 1,
		"IF(0.1+0.2=0.3,1,2)": 1, "IF(A1<=2,1,2)": 1, "IF(A1>=3,1,2)": 2, "IF(A1<>2,1,2)": 2,
	} {
		if v := result(t, formula); v.Kind != Number || math.Abs(v.Number-want) > 1e-15*math.Abs(want) {
			t.Errorf("%s = %+v, want %v", formula, v, want)
		}
	}
	for formula, want := range map[string]Value{
		`IF(F1="","",F1*1)`: {Kind: Text}, "IF(A1>5,1)": truth(false), `"run "&A1`: {Kind: Text, Text: "run 2"}, `""+1`: wrongType,
		"1/F1": divisionByZero, "AVERAGE(F1)": divisionByZero, "SQRT(-1)": outOfDomain, "LN(0)": outOfDomain, "0^0": outOfDomain,
	} {
		if v := result(t, formula); v != want {
			t.Errorf("%s = %+v, want %+v", formula, v, want)
		}
	}
}

func TestOtherFormulasAreRefused(t *testing.T) {
	for formula, why := range map[string]string{
		"SUM(A1:B1^2)": "range", "A1:B1": "range", "SUMPRODUCT(A1:B1,A1:B1)": "SUMPRODUCT", "SUM({1,2})": "array", "RAND()": "RAND",
		"[1]Sheet1!A1": "another file", "'[b.xlsx]Run 2'!A1": "another file", "IFERROR([1]S!A1,0)": "another file", "gain*2": "gain", "inf": "inf",
		"Table1[y]": "name", "A2+1": "itself", "SUM(A:A)": "itself", "C1*2": "text", "A1 B1": "syntax", "1+": "syntax", "(1": "syntax",
		"IF(A1,,2)": "syntax", "SUM(1,": "syntax", "": "syntax",
	} {
		if v := result(t, formula); v.Kind != Unknown || !strings.Contains(v.Text, why) {
			t.Errorf("%s = %+v, want a refusal for %q", formula, v, why)
		}
	}
}

func TestFilledFormulasTakeLinearWork(t *testing.T) {
	const rows = 2000
	content := `<row><c><v>1</v></c></row><row><c><f t="shared" si="0">A1+$A$1</f></c><c><f t="shared" si="1">A2/MAX(A:A)</f></c></row>` +
		strings.Repeat(`<row><c><f t="shared" si="0"/></c><c><f t="shared" si="1"/></c></row>`, rows-2)
	s := sheetOf(t, content, false)
	for r := rows; r > 1; r-- {
		if v := s.Cell(r, 2).Value(); v != number(float64(r)/rows) {
			t.Fatalf("row %d: %+v", r, v)
		}
	}
	if visits := s.book.calculator.visits; visits > 3*rows {
		t.Errorf("visited %d cells", visits)
	}
}

func TestTooLongAChainIsRefused(t *testing.T) {
	s := sheetOf(t, `<row><c><f t="shared" si="0">A2</f></c></row>`+strings.Repeat(`<row><c><f t="shared" si="0"/></c></row>`, maxDepth), false)
	if v := s.Cell(1, 1).Value(); v.Kind != Unknown || !strings.Contains(v.Text, "chain") {
		t.Errorf("got %+v", v)
	}
}

func TestWhichStoredResultsAreTrusted(t *testing.T) {
	cell := func(stored string) string { return "<c><f>5</f>" + stored + "</c>" }
	zero, other := cell("<v>0</v>"), cell("<v>3</v>")
	for name, c := range map[string]struct {
		rows        []string
		recalculate bool
		want        Value
	}{
		"no result":                {[]string{cell(""), other}, false, number(5)},
		"empty number":             {[]string{cell("<v/>")}, false, number(5)},
		"empty text":               {[]string{`<c t="str"><f>5</f><v/></c>`, cell("")}, true, Value{Kind: Text}},
		"stale result":             {[]string{other, cell("")}, true, number(3)},
		"only zeros":               {[]string{zero, zero}, false, number(5)},
		"a lone zero":              {[]string{zero}, false, number(0)},
		"a zero among results":     {[]string{zero, other}, true, number(0)},
		"zeros beside results":     {[]string{zero + other, zero + other}, false, number(0)},
		"zeros to be recalculated": {[]string{zero + other, zero + other}, true, number(5)},
	} {
		s := sheetOf(t, "<row>"+strings.Join(c.rows, "</row><row>")+"</row>", c.recalculate)
		if v := s.Cell(1, 1).Value(); v != c.want {
			t.Errorf("%s: got %+v, want %+v", name, v, c.want)
		}
	}
	s := sheetOf(t, `<row><c><f t="array" ref="A1:B1">C1:D1*2</f><v>0</v></c><c><v>0</v></c></row>`, true)
	if v := s.Cell(1, 2).Value(); v.Kind != Unknown {
		t.Errorf("the second cell of an array: got %+v", v)
	}
}

func TestMergedCellsShowAValueThatFormulasDoNotSee(t *testing.T) {
	s := sheetOf(t, `<row><c><v>4</v></c></row><row><c r="B2"><f>A2+SUM(A1:A3)</f></c></row><row/><mergeCell ref="A1:A3"/>`, false)
	if got := fmt.Sprint(s.Cell(2, 1).Value().Number, s.Cell(2, 2).Value().Number, s.Cell(3, 1)); got != "4 4 <nil>" {
		t.Errorf("got %s", got)
	}
}

func TestRichText(t *testing.T) {
	s := sheetOf(t, `<row><c t="inlineStr"><is><r><t>CO</t></r><r><t>2_x000A_</t></r><rPh><t>no</t></rPh></is></c></row>`, false)
	if v := s.Cell(1, 1).Value(); v.Text != "CO2\n" {
		t.Errorf("got %+v", v)
	}
}

func TestFormats(t *testing.T) {
	for want, codes := range map[format][]string{
		Number:   {"General", "0.00", "0.00E+00", `0.0" days"`, `0\ \h`, `"day "0`, "[Red]0.0", "#,##0 [$€-407]", "0%", "@", "# ?/?", `General" s"`, ""},
		Duration: {"[s]", "[mm]:ss", "[h]:mm:ss", "h:mm AM/PM", "mm:ss.000", "ss.0", `[$-F400]h:mm:ss\ AM/PM`, `h"h "mm"min"`},
		Date:     {"yyyy", "mmmm", "dddd", "d.m.yy", "DD/MM/YYYY HH:MM", `[$-409]d\-mmm;@`, `yyyy"年"m"月"d"日"`},
	} {
		for _, code := range codes {
			if got := customFormat(code); got != want {
				t.Errorf("%s: got %d, want %d", code, got, want)
			}
		}
	}
}
