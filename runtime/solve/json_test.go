package solve_test

import (
	"math"
	"testing"

	"github.com/optgen/optgen/runtime/solve"
)

func TestJSONKeepsWhatIsNotFinite(t *testing.T) {
	type record struct {
		Inner struct{ A, B float64 }
		Row   [2]float64
		Count int
	}
	in := record{Row: [2]float64{math.Inf(1), math.Inf(-1)}, Count: 3}
	in.Inner.A, in.Inner.B = 1.5, math.NaN()
	const want = `{"Inner":{"A":1.5,"B":null},"Row":["Infinity","-Infinity"],"Count":3}`
	text, err := solve.ToJSON(&in)
	if err != nil || string(text) != want {
		t.Fatalf("got %s and the error %v, want %s", text, err, want)
	}
	var out record
	if err := solve.FromJSON(text, &out); err != nil || out.Inner.A != 1.5 || !math.IsNaN(out.Inner.B) || out.Row != in.Row || out.Count != 3 {
		t.Errorf("read %+v, with the error %v", out, err)
	}
	if err := solve.FromJSON([]byte(`{"Row":["many"]}`), &out); err == nil {
		t.Error("a word was read as a number")
	}
}
