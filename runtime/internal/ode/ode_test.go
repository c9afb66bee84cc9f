package ode

import (
	"math"
	"math/cmplx"
	"testing"
)

func logistic(params ...float64) *equations {
	return &equations{
		params: params, initial: func(p []complex128) []complex128 { return p[2:] },
		rates: func(x point) []complex128 { return values(x.p[0] * x.y[0] * (1 - x.y[0]/x.p[1])) },
	}
}

func logisticCurve(t complex128, p []complex128) complex128 {
	return p[1] / (1 + (p[1]/p[2]-1)*cmplx.Exp(-p[0]*t))
}

func TestUnitsDoNotMatter(t *testing.T) {
	plain := logistic(0.5, 100, 1)
	plain.matches(t, 0, logisticCurve, grid(0, 30, 40)...)
	for _, scale := range []float64{0x1p-60, 0x1p60} {
		e := logistic(0.5*scale, 100*scale, scale)
		e.matches(t, 0, logisticCurve, grid(0, 30/scale, 40)...)
		e.tookAtMost(t, plain.evaluations)
	}
}

func TestRowsInAnyOrderAndBeforeTheStart(t *testing.T) {
	logistic(0.5, 100, 1).matches(t, 0, logisticCurve, 7, -3, 0, 7, 20, -1, 0, 2, -3)
	logistic(0.5, 100, 1).matches(t, 0, logisticCurve, 0, 0)
	logistic(0.5, 100, 1).matches(t, 0, logisticCurve, -2)
	got := logistic(0.5, 100, 1).solve(math.NaN(), 1, math.Inf(-1), 0)
	if !math.IsNaN(got.value(0, 0)) || !math.IsNaN(got.value(0, 2)) || !(got.value(0, 1) > 1) || got.value(0, 3) != 1 {
		t.Errorf("got %v, want NaN for the times that are not finite and only those", got.tracks)
	}
}

func TestManyRowsTakeNoMoreSteps(t *testing.T) {
	e := logistic(0.5, 100, 1)
	e.matches(t, 0, logisticCurve, grid(0, 30, 5000)...)
	e.tookAtMost(t, 800)
}

func TestFittedStartingTime(t *testing.T) {
	e := &equations{
		params: []float64{0.3, 2}, initial: at(5), from: func(p []complex128) complex128 { return p[1] },
		rates: func(x point) []complex128 { return values(-x.p[0] * x.y[0]) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return 5 * cmplx.Exp(-p[0]*(t-p[1])) }, grid(0, 10, 11)...)
}

func TestTimestamps(t *testing.T) {
	const epoch = 1.7e9
	e := logistic(0.5, 100, 1)
	e.from = func([]complex128) complex128 { return epoch }
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return logisticCurve(t-epoch, p) }, grid(epoch, epoch+30, 31)...)
}

func TestOscillator(t *testing.T) {
	e := &equations{
		params: []float64{2}, initial: at(1, 0),
		rates: func(x point) []complex128 { return values(x.y[1], -x.p[0]*x.p[0]*x.y[0]) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return cmplx.Cos(p[0] * t) }, grid(0, 100, 300)...)
}

// The last of a chain grows from zero as t¹⁴, which no first step gets right.
func TestLongChain(t *testing.T) {
	const n = 15
	e := &equations{params: []float64{2}, initial: at(stepped(unit(n, 0), nil)...), rates: func(x point) []complex128 {
		rates := values(-x.p[0] * x.y[0])
		for i := 1; i < n; i++ {
			rates = append(rates, x.p[0]*(x.y[i-1]-x.y[i]))
		}
		return rates
	}}
	e.matches(t, n-1, func(t complex128, p []complex128) complex128 {
		return cmplx.Pow(p[0]*t, n-1) * cmplx.Exp(-p[0]*t) / complex(math.Gamma(n), 0)
	}, grid(1, 20, 20)...)
	e.tookAtMost(t, 10000)
}

// A state at rest says nothing about the steps that its sensitivity needs.
func TestSensitivityOfAStateAtRest(t *testing.T) {
	e := &equations{
		params: []float64{3}, initial: at(3), timed: true,
		rates: func(x point) []complex128 { return values((x.p[0] - 3) * cmplx.Cos(x.t)) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return 3 + (p[0]-3)*cmplx.Sin(t) }, 10, 50)
}

func TestStateThatRecoversFromNearlyNothing(t *testing.T) {
	e := &equations{
		params: []float64{1}, initial: at(1, -14),
		rates: func(x point) []complex128 { return values(x.y[1]*x.y[0], x.p[0]) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return cmplx.Exp(p[0]*t*t/2 - 14*t) }, 1, 27.5, 28)
}

// The speed dies away under the rounding error of its rate, which must not hold the steps back.
func TestRoundingErrorInARate(t *testing.T) {
	e := &equations{
		params: []float64{1e6}, initial: at(1e6+1, 0),
		rates: func(x point) []complex128 { return values(x.y[1], x.p[0]-x.y[0]-2*x.y[1]) },
	}
	e.matches(t, 0, func(t complex128, p []complex128) complex128 { return p[0] + (1e6+1-p[0])*(1+t)*cmplx.Exp(-t) }, 1, 5, 50, 1000)
	e.tookAtMost(t, 2000)
}

func TestBriefPulseThatTheRowsResolve(t *testing.T) {
	e := &equations{initial: at(1), timed: true, rates: func(x point) []complex128 { return values(cmplx.Exp(-(x.t - 70) * (x.t - 70) * 9)) }}
	if got, want := e.solve(grid(0, 100, 101)...).value(0, 100), 1+math.SqrtPi/3; !(math.Abs(got-want) < 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Prothero and Robinson's equation has the solution sin t, however stiff it is, and shows where a method loses its order.
func TestProtheroRobinson(t *testing.T) {
	for _, stiffness := range []float64{1, 10, 100, 1e3, 1e4, 1e6, 1e9, 1e12} {
		e := &equations{params: []float64{stiffness, 1}, initial: at(3), timed: true, rates: func(x point) []complex128 {
			return values(-x.p[0]*(x.y[0]-2-cmplx.Sin(x.p[1]*x.t)) + x.p[1]*cmplx.Cos(x.p[1]*x.t))
		}}
		e.matches(t, 0, func(t complex128, p []complex128) complex128 { return 2 + cmplx.Sin(p[1]*t) + cmplx.Exp(-p[0]*t) }, grid(0, 10, 8)...)
		e.tookAtMost(t, 4000)
	}
}

func TestFastAndSlowReaction(t *testing.T) {
	e := &equations{
		params: []float64{1e7, 0.1}, initial: at(1, 0),
		rates: func(x point) []complex128 { return values(-x.p[0]*x.y[0], x.p[0]*x.y[0]-x.p[1]*x.y[1]) },
	}
	e.matches(t, 1, func(t complex128, p []complex128) complex128 {
		return p[0] / (p[0] - p[1]) * (cmplx.Exp(-p[1]*t) - cmplx.Exp(-p[0]*t))
	}, 1e-7, 1e-3, 1, 10, 100)
	e.tookAtMost(t, 2500)
}

// The values are those of the Bari test set for initial value problems, which SciPy's Radau confirms.
func TestPublishedStiffProblems(t *testing.T) {
	for name, c := range map[string]struct {
		equations
		end  float64
		want []float64
		most int
	}{
		"Robertson": {equations{params: []float64{0.04, 1e4}, initial: at(1, 0, 0), rates: func(x point) []complex128 {
			forth, back, pairs := x.p[0]*x.y[0], x.p[1]*x.y[1]*x.y[2], 3e7*x.y[1]*x.y[1]
			return values(back-forth, forth-back-pairs, pairs)
		}}, 1e11, []float64{0.2083340149701255e-7, 0.8333360770334713e-13, 0.9999999791665050}, 5000},
		"van der Pol": {equations{params: []float64{1e-6}, initial: at(2, 0), rates: func(x point) []complex128 {
			return values(x.y[1], ((1-x.y[0]*x.y[0])*x.y[1]-x.y[0])/x.p[0])
		}}, 2, []float64{1.706167732170483, -0.8928097010247975}, 30000},
	} {
		t.Run(name, func(t *testing.T) {
			got := c.solve(c.end)
			for i, want := range c.want {
				if miss := math.Abs(got.value(i, 0) - want); !(miss <= got.estimate(i, 0) && miss <= 1e-8*math.Abs(want)) {
					t.Errorf("state %d is %v ± %.2g, want %v", i, got.value(i, 0), got.estimate(i, 0), want)
				}
			}
			c.tookAtMost(t, c.most)
		})
	}
}

func TestFailuresEndInBoundedTime(t *testing.T) {
	for name, rate := range map[string]func(x point) complex128{
		"pole":        func(x point) complex128 { return x.y[0] * x.y[0] },
		"overflow":    func(x point) complex128 { return 800 * x.y[0] },
		"oscillation": func(x point) complex128 { return cmplx.Cos(1e7 * x.t * x.t * x.t * x.t * x.t * x.t * x.t * x.t) },
		"domain":      func(x point) complex128 { return complex(math.Sqrt(1-real(x.t)), 0) },
	} {
		e := &equations{initial: at(1), rates: func(x point) []complex128 { return values(rate(x)) }}
		if got := e.solve(0.1, 2); !(got.value(0, 0) > 1) || !math.IsNaN(got.value(0, 1)) {
			t.Errorf("%s: got %v, want a number and then NaN", name, got.tracks)
		}
		e.tookAtMost(t, 13*(baseAttempts+2*attemptsPerRow))
	}
}

func TestNoAllocation(t *testing.T) {
	s := &System{
		States: 1, Observed: []int{0},
		Rates:    func(a, y, out []float64) { out[0] = 1e6 * (a[elapsedAt] - y[0]) },
		Jacobian: func(_, _, out []float64) { out[0], out[1] = -1e6, 0 },
	}
	var schedule Schedule
	allocations, tracks := math.Inf(1), [][]float64{make([]float64, 3), make([]float64, 3)}
	// The race detector empties pools at random.
	for range 20 {
		allocations = min(allocations, testing.AllocsPerRun(1, func() {
			schedule.Arrange([]float64{2, 1, 3}, nil)
			s.Integrate(&schedule, &Start{From: []float64{0}, Initial: []float64{1}}, testTolerance, tracks)
		}))
	}
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
