package table

import (
	"strings"
	"testing"
)

func TestReadMatrix(t *testing.T) {
	for _, text := range []string{
		"1,2\n3,4.5\n", "1;2\n3;4,5\n", "# covariance\n1 2\n3 4.5\n", "a,b\n1,2\n3,4.5\n", "0,1\n1,2\n3,4.5\n",
		",a,b\na,1,2\nb,3,4.5\n", ",0,1\n0,1,2\n1,3,4.5\n", "\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 3 4.5\n",
		workbookOf(t, sheetOf("S", []any{1, 2}, []any{3, 4.5})),
	} {
		values, n, err := ReadMatrix("m.csv", strings.NewReader(text), Options{Columns: []string{"t"}, By: "g"})
		if err != nil {
			t.Errorf("%s: %v", quote(text), err)
			continue
		}
		equal(t, quote(text), values, []float64{1, 2, 3, 4.5})
		equal(t, "order", n, 2)
	}
}

func TestBadMatrix(t *testing.T) {
	for text, want := range map[string]string{
		"1,2,3\n4,5,6\n":        "m.csv:1:1: the matrix must be square, but it has 2 rows and 3 columns",
		"5,2\n3,4\n5,6\n":       "3 rows and 2 columns",
		"1,2\n3,NaN\n":          `m.csv:2:3: column 2: the value is missing ("NaN")`,
		"1,2,3\n4,5\n6,7,8\n":   "m.csv:2:4:",
		"1,2,x\n4,5,6\n6,7,8\n": "m.csv:1:5:",
		",2,3\n4,5,6\n6,7,8\n":  "m.csv:1:1: column 1: the value is missing",
	} {
		_, _, err := ReadMatrix("m.csv", strings.NewReader(text), Options{SkipMissing: true})
		checkError(t, err, want)
	}
}
