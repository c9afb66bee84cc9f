package table

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestNumbersRoundAsStrconvDoes(t *testing.T) {
	spelling := rapid.StringMatching(`[-+]?([0-9]{1,22}|[0-9]{1,9}\.[0-9]{0,12}|\.[0-9]{1,30})([eE][-+]?[0-3]?[0-9]{1,2})?`)
	rapid.Check(t, func(t *rapid.T) {
		for _, text := range rapid.SliceOfN(spelling, 50, 50).Draw(t, "numbers") {
			want, err := strconv.ParseFloat(text, 64)
			got, ok := delimiter(',').parse([]byte(text))
			if ok != (err == nil) || ok && math.Float64bits(got.value) != math.Float64bits(want) {
				t.Fatalf("%s: got %v, %v; want %v, %v", text, got.value, ok, want, err)
			}
		}
	})
}

func TestNotNumbers(t *testing.T) {
	for _, text := range []string{"", "-", ".", "e5", "1e", "1e+", "0x1p4", "1_000", "--1", "1-", "1.2.3", "1,23,4", "1,", ",5",
		"1,234,56", "1.234,567.8", "1234,567.8", "0,123.5", "1,2345.6", "1 234", "1e5.5", "Inf", "NaN", "5%", "10²", "1.5-100", "0.1234-10"} {
		if n, ok := delimiter('\t').parse([]byte(text)); ok {
			t.Errorf("%q is read as %v", text, n.value)
		}
	}
}

func TestFortranDropsTheLetterOfALongExponent(t *testing.T) {
	equal(t, "columns", mustRead(t, "t y\n0.1234+105 -0.5000-100\n", Options{}).Columns, [][]float64{{0.1234e105}, {-0.5e-100}})
}

func TestDecimalMark(t *testing.T) {
	for name, c := range map[string]struct {
		text, flag string
		y          []float64
		notes      []string
	}{
		"later comma":        {"t;y\n1;1,234\n2;2,5\n", "", []float64{1.234, 2.5}, nil},
		"leading zero":       {"t;y\n1;1,234\n2;0,125\n", "", []float64{1.234, 0.125}, nil},
		"later point":        {"t;y\n1;-1,005\n2;2.5\n", "", []float64{-1005, 2.5}, []string{"parting thousands"}},
		"two separators":     {"t;y\n1;1.234\n2;1.234.567\n", "", []float64{1234, 1234567}, []string{"parting thousands"}},
		"spaces":             {"t;y\n1;1 234,567\n2;2,125\n", "", []float64{1234.567, 2.125}, nil},
		"unused column":      {"t;y;z\n1;1,234;0,5\n", "", []float64{1.234}, nil},
		"list between comma": {"t,y,z\n1,1.234,\"1,2\"\n", "", []float64{1.234}, nil},
		"points by default":  {"t\ty\n1\t1.234\n", "", []float64{1.234}, nil},
		"points, semicolons": {"t;y\n1;1.234\n", "", []float64{1.234}, []string{`--decimal ","`}},
		"flag for comma":     {"t;y\n1;1,234\n2;2.345\n", ",", []float64{1.234, 2345}, nil},
		"flag for point":     {"t;y\n1;1,234\n2;2.345\n", ".", []float64{1234, 2.345}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, c.text, Options{Decimal: c.flag})
			equal(t, "y", table.Columns[1], c.y)
			checkNotes(t, table, c.notes...)
		})
	}
}

func TestDecimalMarkInDoubt(t *testing.T) {
	_, err := readText("t;y\n1;987\n2;1,234\n", Options{})
	checkError(t, err, `d.csv:3:3: column "y": "1,234"`, "--decimal")
	_, err = readText("t;y\n1;987\n2;1.234\n", Options{})
	checkError(t, err, `d.csv:3:3: column "y": "1.234"`, "--decimal")
	_, err = readText("t;y\n1;2.5\n2;2,5\n", Options{})
	checkError(t, err, `d.csv:3:3: column "y": "2,5" is written with a decimal comma, but "2.5" on line 2`)
	_, err = readText("t;y\n1;2.5\n", Options{Decimal: ","})
	checkError(t, err, "but --decimal says comma")
}
