package tape

import (
	"math"
	"slices"
	"testing"
)

// The forms of the tests: a product with data, a product, a difference and a square root.
func slopes(v []float64, i int, ops []int32, s []float64) {
	for ; len(ops) > 0; i++ {
		switch a := v[ops[1]]; ops[0] {
		case 0:
			v[i], s[0], ops, s = a*v[ops[2]], v[ops[2]], ops[3:], s[1:]
		case 1:
			v[i], s[0], s[1], ops, s = a*v[ops[2]], v[ops[2]], a, ops[3:], s[2:]
		case 2:
			v[i], s[0], s[1], ops, s = a-v[ops[2]], 1, -1, ops[3:], s[2:]
		case 3:
			v[i], s[0], ops, s = math.Sqrt(a), 0.5/math.Sqrt(a), ops[2:], s[1:]
		}
	}
}

func tapeOf(leaves []int, constants, operations, results string) *Tape {
	scratch := make([]float64, 100)
	return New(&Text{
		Leaves: leaves, Params: 2, Constants: constants, Operations: operations, Results: results, Forms: []string{"s-", "ss", "ss", "s"},
		Values: func(v []float64, i int, ops []int32) { slopes(v, i, ops, scratch) }, Slopes: slopes,
	})
}

func TestBothSweepsGiveTheEquations(t *testing.T) {
	// The leaves are b, x and a. With u = a*x*b, the results are sqrt(u), 3*u, the leaf a, and the constant 3.
	const b, x, a = 2, 4, 8
	want := []float64{
		0.5, 2, 8, 8 + 256.0/16, // the bound of a*x is 32 + 4*8, and that of u is 64 + 2*64 + 32*2
		24, 96, 192, 192 + 3*256,
		1, 0, 8, 8,
		0, 0, 3, 0,
	}
	for _, backward := range []bool{true, false} {
		tape := tapeOf([]int{1, -1, 0}, "3", "0 -2 -1  1 1 0  3 1  0 2 -3", "2 1 -2 -3")
		values, got := make([]float64, 4), make([]float64, len(want))
		if tape.Values(values, b, x, a); !slices.Equal(values, []float64{8, 192, 8, 3}) {
			t.Errorf("the values are %v", values)
		}
		tape.backward = backward
		for range 2 { // the second finds the first's work space
			if tape.Equations(got, b, x, a); !slices.Equal(got, want) {
				t.Errorf("backward is %v: got %v, want %v", backward, got, want)
			}
		}
	}
}

func TestASingularSlopeOfAConstantIsZero(t *testing.T) {
	// This is sqrt(a*x - a*y), which is zero for every a if x = y.
	tape, got := tapeOf([]int{0, -1, -1}, "", "0 0 -1  0 0 -2  2 2 1  3 1", "1"), make([]float64, 4)
	if tape.Equations(got, 5, 3, 3); !tape.backward || !slices.Equal(got[:3], []float64{0, 0, 0}) {
		t.Errorf("got %v", got)
	}
}

func TestManyResultsOfOneLongPartAreSweptForward(t *testing.T) {
	tape := tapeOf([]int{0, 1}, "", "1 0 -1  3 1  3 1  3 1", "1 1 2 2 3")
	if tape.once.Do(tape.read); tape.backward {
		t.Error("five sweeps back are chosen over two forward")
	}
}
