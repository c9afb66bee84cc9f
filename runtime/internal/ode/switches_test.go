package ode

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
)

func when(condition bool, value complex128) complex128 {
	if condition {
		return value
	}
	return 0
}

// rise is the response of y' = 1 - k·y to an input that begins at time zero.
func rise(k, t complex128) complex128 { return when(real(t) > 0, (1-cmplx.Exp(-k*t))/k) }

func TestInfusionBetweenFittedTimes(t *testing.T) {
	for _, params := range [][]float64{{0.5, 1.25, 3.5}, {0.5, 0, 3.5}, {0.5, 7.3, 7.4}, {1e6, 1.25, 3.5}} {
		e := &equations{
			params: params, initial: at(0), clocks: 2,
			switching: func(x point) []complex128 { return values(x.t-x.p[1], x.t-x.p[2]) },
			rates:     func(x point) []complex128 { return values(when(x.sides[0] >= 0 && x.sides[1] < 0, 1) - x.p[0]*x.y[0]) },
		}
		e.matches(t, 0, func(t complex128, p []complex128) complex128 { return rise(p[0], t-p[1]) - rise(p[0], t-p[2]) }, grid(1, 10, 10)...)
	}
}

func TestSwitchAtARow(t *testing.T) {
	for _, k := range []float64{0.5, 1e6} {
		e := &equations{
			params: []float64{k}, initial: at(0), clocks: 1,
			switching: func(x point) []complex128 { return values(x.t - 0.3) },
			rates:     func(x point) []complex128 { return values(when(x.sides[0] < 0, 1) - x.p[0]*x.y[0]) },
		}
		e.matches(t, 0, func(t complex128, p []complex128) complex128 { return rise(p[0], t) - rise(p[0], t-0.3) }, 0.1, 0.1+0.2, 0.3, 0.5, 1)
	}
}

func TestThresholdOnAState(t *testing.T) {
	// It decays at one rate down to the threshold, and at another from there.
	e := &equations{
		params: []float64{1, 0.2, 3}, initial: at(10),
		switching: func(x point) []complex128 { return values(x.y[0] - x.p[2]) },
		rates: func(x point) []complex128 {
			return values(-x.y[0] * (when(x.sides[0] > 0, x.p[0]) + when(x.sides[0] <= 0, x.p[1])))
		},
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 {
		if crossing := cmplx.Log(10/p[2]) / p[0]; real(t) > real(crossing) {
			return p[2] * cmplx.Exp(-p[1]*(t-crossing))
		}
		return 10 * cmplx.Exp(-p[0]*t)
	}, grid(0, 10, 21)...)
	e.tookAtMost(t, 500)
}

func TestStateThatRunsOut(t *testing.T) {
	e := &equations{
		params: []float64{0.7}, initial: at(3),
		switching: func(x point) []complex128 { return x.y },
		rates:     func(x point) []complex128 { return values(when(x.sides[0] >= 0, -x.p[0])) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return when(real(p[0]*t) < 3, 3-p[0]*t) }, grid(0, 10, 11)...)
}

func TestStateThatOnlyApproachesItsSwitch(t *testing.T) {
	e := &equations{
		params: []float64{5}, initial: at(1),
		switching: func(x point) []complex128 { return x.y },
		rates:     func(x point) []complex128 { return values(-x.p[0] * x.y[0] * complex(x.sides[0]*x.sides[0], 0)) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return cmplx.Exp(-p[0] * t) }, 0.1, 1, 10, 1e4)
	e.tookAtMost(t, 2000)
}

func TestBriefPeriodicWindows(t *testing.T) {
	e := &equations{
		params: []float64{0.99}, initial: at(0), clocks: 1,
		switching: func(x point) []complex128 { return values(cmplx.Sin(x.t) - x.p[0]) },
		rates:     func(x point) []complex128 { return values(when(x.sides[0] > 0, 1)) },
	}
	got, width := e.solve(20*math.Pi), 2*math.Acos(0.99)
	if slope := -20 / math.Sqrt(1-0.99*0.99); !(math.Abs(got.value(0, 0)-10*width) < 1e-9 && math.Abs(got.derivative(0, 0, 0)/slope-1) < 1e-9) {
		t.Errorf("got %v, want %v with the derivative %v", got.tracks, 10*width, slope)
	}
}

func TestBranchesThatFightFail(t *testing.T) {
	e := &equations{
		initial: at(1), switching: func(x point) []complex128 { return x.y },
		rates: func(x point) []complex128 { return values(when(x.sides[0] > 0, -2) + 1) },
	}
	if got := e.solve(0.5, 2); math.Abs(got.value(0, 0)-0.5) > 1e-12 || !math.IsNaN(got.value(0, 1)) {
		t.Errorf("got %v, want 0.5 and NaN", got.tracks)
	}
}

func TestColumns(t *testing.T) {
	nan := math.NaN()
	integral := func(x point) complex128 { return x.u[0] }
	for name, c := range map[string]struct {
		times, u, want []float64
		rate           func(x point) complex128
	}{
		"kinks":          {[]float64{0, 1, 3, 4}, []float64{0, 2, 0, 0}, []float64{0, 1, 3, 3}, integral},
		"shuffled":       {[]float64{3, 0, 4, 1}, []float64{0, 0, 0, 2}, []float64{3, 0, 3, 1}, integral},
		"held before":    {[]float64{2, 3, 4}, []float64{1, 1, 3}, []float64{2, 3, 5}, integral},
		"held after":     {[]float64{-3, -2}, []float64{3, 1}, []float64{-4, -2}, integral},
		"start between":  {[]float64{-1, 1}, []float64{0, 4}, []float64{-1, 3}, integral},
		"jumps":          {[]float64{0, 0, 1, 2, 2, 5}, []float64{7, 1, 1, 1, 0, 0}, []float64{0, 0, 1, 2, 2, 2}, integral},
		"jumps backward": {[]float64{-2, -1, -1, 0, 0}, []float64{3, 3, 1, 1, 9}, []float64{-4, -1, -1, 0, 0}, integral},
		"gaps":           {[]float64{0, 1, 2, 4, 5}, []float64{nan, 1, nan, 4, nan}, []float64{0, 1, 2.5, 8.5, 12.5}, integral},
		"above zero":     {[]float64{0, 2, 3, 4, 5}, []float64{-1, 1, 0, 0, 1}, []float64{0, 1, 2, 2, 3}, func(x point) complex128 { return when(x.sides[0] > 0, 1) }},
		"equal to zero":  {[]float64{0, 2, 3, 4, 5}, []float64{-1, 1, 0, 0, 1}, []float64{0, 0, 0, 1, 1}, func(x point) complex128 { return when(x.sides[0] == 0, 1) }},
	} {
		e := &equations{
			initial: at(0), columns: [][]float64{c.u}, clocks: 1,
			switching: func(x point) []complex128 { return x.u }, rates: func(x point) []complex128 { return values(c.rate(x)) },
		}
		if got := e.solve(c.times...).tracks[0]; !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
