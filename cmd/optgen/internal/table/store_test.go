package table

import (
	"fmt"
	"strings"
	"testing"
)

// longFile has rows far past the head, in the forms that take each path of the number parser.
func longFile(rows int) string {
	var text strings.Builder
	text.WriteString("g;t;y\n")
	for i := range rows {
		fmt.Fprintf(&text, "\"well %d\";%d;%.18e\n", i%3, i, float64(i)/7)
	}
	return text.String()
}

func TestManyRows(t *testing.T) {
	const rows = 3*maxChunk + 5
	table := mustRead(t, longFile(rows), Options{By: "g"})
	equal(t, "rows and capacity", []int{table.Rows(), cap(table.Columns[0])}, []int{rows, rows})
	equal(t, "runs of lines", len(table.lines.runs), 1)
	for i := range rows {
		if table.Columns[0][i] != float64(i) || table.Columns[1][i] != float64(i)/7 || int(table.GroupOf[i]) != i%3 || table.Line(i) != i+2 {
			t.Fatalf("row %d is wrong", i)
		}
	}
}

func TestNoAllocationPerRow(t *testing.T) {
	allocations := func(rows int) float64 {
		text := longFile(rows)
		return testing.AllocsPerRun(1, func() { mustRead(t, text, Options{By: "g"}) })
	}
	if more := allocations(headLines+50000) - allocations(headLines); more > 500 {
		t.Errorf("50000 more rows took %v more allocations", more)
	}
}

func TestEvidencePastTheHead(t *testing.T) {
	table := mustRead(t, "t\ty\n"+strings.Repeat("1\t1,250\n", 2*headLines)+"1\t2.5\n", Options{})
	equal(t, "y", []float64{table.Columns[1][0], table.Columns[1][2*headLines-1]}, []float64{1250, 1250})
}

func BenchmarkRead(b *testing.B) {
	text := "t,y\n" + strings.Repeat("1234.5678,-0.0123456\n", 1e6)
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := readText(text, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
