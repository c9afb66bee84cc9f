package runtime

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
)

// The expected values are SciPy's and mpmath's.
func TestFunctions(t *testing.T) {
	for i, c := range [][2]float64{
		{Student(0.95, 1), 12.706204736174696}, {Student(0.95, 2), 4.302652729749462}, {Student(0.99, 3), 5.840909309733355},
		{Student(0.95, 999), 1.9623414611334487}, {Student(0.95, 1001), 1.9623367052808787},
		{Student(0.999, 5000), 3.2924737233708816}, {Student(0.95, -1), 1.959963984540054},
		{LgammaDerivative(0.1, 1), -10.423754940411076}, {LgammaDerivative(0.1, 2), 101.43329915079275},
		{LgammaDerivative(40, 1), 3.676327374034843}, {LgammaDerivative(2.5, 2), 0.49035775610023485},
		{LgammaDerivative(-1.3, 1), 2.8825405488661673}, {LgammaDerivative(-1.3, 2), 14.53687624413708},
		{SincDerivative(1e-3, 1), -0.0003333333000000012}, {SincDerivative(1e-3, 2), -0.3333332333333393},
		{SincDerivative(1.5, 1), -0.39617297071222224}, {SincDerivative(7, 2), -0.12079592332533338},
		{Log(5e-324), -744.4400719213812}, {Log2(1 + 0x1p-40), 1.3121234959619935e-12}, {Logistic(-700), 9.85967654375977e-305},
	} {
		if !(math.Abs(c[0]/c[1]-1) < 1e-11) {
			t.Errorf("case %d: got %v, want %v", i, c[0], c[1])
		}
	}
	if !math.IsNaN(Student(0.95, 0)) || !math.IsNaN(Student(1, 5)) {
		t.Error("Student has a value where there is none")
	}
}

func TestFastFunctionsAgreeWithMath(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		x := (2*random.Float64() - 1) * math.Pow(10, 12*random.Float64()-5)
		if got, want := ExpNear(ExpReduce(x)), math.Exp(x); math.Abs(x) < ExpRange && math.Abs(got/want-1) > 0x3p-52 {
			t.Fatalf("exp(%v) = %v, want %v", x, got, want)
		}
		sin, cos := SinCos(x)
		if math.Abs(sin-math.Sin(x)) > 0x2p-52*min(1, math.Abs(x)) || math.Abs(cos-math.Cos(x)) > 0x2p-52 {
			t.Fatalf("SinCos(%v) = %v, %v", x, sin, cos)
		}
	}
}

func TestSummary(t *testing.T) {
	var s Summary
	if !math.IsNaN(s.Max()) || !math.IsNaN(s.Mean()) || s.Sum() != 0 {
		t.Error("an empty summary has values")
	}
	for i, y := range []float64{4, 2, 4, 9, 5, 5, 7, 4} {
		s.AddForStd(float64(i), y)
	}
	got := []float64{s.Sum(), s.Mean(), s.Std(), s.Min(), s.Max(), s.First(), s.Last(), s.Argmin(), s.Argmax()}
	if want := []float64{40, 5, 2, 2, 9, 4, 4, 1, 3}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEachStatusHasItsOwnNameAndError(t *testing.T) {
	seen := map[string]bool{}
	for s := NotRun; s <= Infeasible+1; s++ {
		err := s.Err()
		if seen[s.String()] || seen[fmt.Sprint("!", err)] || (err == nil) != (s == Converged) || errors.Is(err, ErrPlateau) != (s == Plateau) {
			t.Errorf("%d is %v, with the error %v", s, s, err)
		}
		var read Status
		if (read.UnmarshalText([]byte(s.String())) == nil && read == s) != (s <= Infeasible) {
			t.Errorf("%v is read back as %v", s, read)
		}
		seen[s.String()], seen[fmt.Sprint("!", err)] = true, true
	}
}

func TestBatchHandsOutEachFitOnce(t *testing.T) {
	for _, fits := range []int{1, 7, 1000} {
		counts := make([]atomic.Int32, fits)
		work := func(lo, hi int) {
			for i := lo; i < hi; i++ {
				counts[i].Add(1)
			}
		}
		b := NewBatch(fits, 1000, &Options{Workers: 3})
		first, err1 := b.Serial(context.Background(), work)
		second, err2 := b.Parallel(context.Background(), func() func(lo, hi int) { return work })
		for i := range counts {
			if counts[i].Load() != 2 || first != fits || second != fits || err1 != nil || err2 != nil {
				t.Fatalf("fit %d of %d was made %d times in two batches", i, fits, counts[i].Load())
			}
		}
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if r := recover(); r != "from a user's function" {
			t.Errorf("recovered %v", r)
		}
	}()
	var started atomic.Int32
	Parallel(3, func() {
		if started.Add(1) > 1 {
			panic("from a user's function")
		}
	})
}

func TestSmallPow(t *testing.T) {
	for n, want := range []float64{1, -1.5, 2.25, -3.375} {
		if got := SmallPow(-1.5, float64(n)); got != want {
			t.Errorf("(-1.5)^%d is %v, want %v", n, got, want)
		}
	}
}
