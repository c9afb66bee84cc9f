package solve_test

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/solve"
)

// fitThoroughly fits a curve over the times, which are its column 0, from a start of ones.
func fitThoroughly(s *modeltest.Spec, guesses ...solve.Guess) result {
	s.Guesses, s.Powers = guesses, make([]int, s.Params)
	for k, linear := range s.Linear {
		if linear {
			s.Powers[k] = 1
		}
	}
	p, start := s.Problem(), slices.Repeat(numbers{1}, s.Params)
	eval := p.Eval
	p.Eval = func(what solve.Request, lo, n int) bool {
		if what == solve.Cell {
			p.Out[0] = times[lo]
			return true
		}
		return eval(what, lo, n)
	}
	x := slices.Clone(start)
	return result{solve.Squares(p, &solve.Settings{Start: start, Options: rt.Options{Effort: rt.Thorough}}, x), x}
}

func TestThoroughFindsAFrequency(t *testing.T) {
	y := sample(0, func(t float64) float64 { return 2*math.Cos(7.3*t) + 0.5 })
	wave := curve("varpro", []bool{true, false, true}, times, y, func(x point, t float64) num { return x[0].Mul(x[1].Times(t).Cos()).Add(x[2]) })
	got := fitThoroughly(wave, solve.Guess{Param: 1, Formula: "frequency", Axis: "a0"})
	// The sign of the frequency is open.
	got.x[1] = math.Abs(got.x[1])
	got.reaches(t, "a cosine", 10, 2, 7.3, 0.5)
}

func TestThoroughFindsADipFarFromItsStart(t *testing.T) {
	y := sample(0, func(t float64) float64 { return 4 - 3*math.Exp(-0.5*(t-4.6)*(t-4.6)/0.09) })
	got := fitThoroughly(curve("varpro", []bool{true, false, false, true}, times, y, bell),
		solve.Guess{Param: 1, Formula: "a0 b0 near"}, solve.Guess{Param: 2, Formula: "a0 p1 - abs size *"})
	got.x[2] = math.Abs(got.x[2])
	got.reaches(t, "a dip", 10, -3, 4.6, 0.3, 4)
}

func TestThoroughPartsLikeTerms(t *testing.T) {
	y := sample(0, func(t float64) float64 { return 2*math.Exp(-0.4*t) + 3*math.Exp(-3*t) })
	pair := curve("varpro", []bool{true, false, true, false}, times, y, func(x point, t float64) num {
		return x[0].Mul(x[1].Times(-t).Exp()).Add(x[2].Mul(x[3].Times(-t).Exp()))
	})
	const rate = "size a0 b0 - /"
	got := fitThoroughly(pair, solve.Guess{Param: 1, Term: 0, Formula: rate}, solve.Guess{Param: 3, Term: 1, Formula: rate})
	if x := got.x; x[1] > x[3] {
		x[0], x[1], x[2], x[3] = x[2], x[3], x[0], x[1]
	}
	got.reaches(t, "two decays", 9, 2, 0.4, 3, 3)
}
