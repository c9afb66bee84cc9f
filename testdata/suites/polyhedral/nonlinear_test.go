package polyhedral_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"suites/check"
	"suites/polyhedral/bandler"
	"suites/polyhedral/centre"
	"suites/polyhedral/decayl1"
	"suites/polyhedral/decaylinf"
	"suites/polyhedral/jump"
	"suites/polyhedral/logarithm"
	"suites/polyhedral/median"
	"suites/polyhedral/merging"
	"suites/polyhedral/orthogonal"
	"suites/polyhedral/powell"
	"suites/polyhedral/product"
	"suites/polyhedral/wave"
)

func decayCurve(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 }

func decay(rows int) decayl1.Data {
	t := check.Grid(rows, 0, 6)
	return decayl1.Data{T: t, Y: check.Wobbly(t, 0.1, decayCurve)}
}

// decayMinima come from SciPy: linprog for a and c, inside a golden-section search for k.
// mpmath then solved the equations of the rows that those fits rest on.
var decayMinima = map[bool][4]float64{
	false: {5.031782610148602, 0.7126325129941236, 1.0523644883321877, 2.307017367003345},
	true:  {5.005811126583198, 0.7061507943167402, 1.0045849011283556, 0.0975316233943607},
}

func fitDecay(d decayl1.Data, start decayl1.Params, minimax bool) (decayl1.Result, error) {
	if !minimax {
		return decayl1.Fit(d, start)
	}
	r, err := decaylinf.Fit(decaylinf.Data(d), decaylinf.Params(start))
	return decayl1.Result{Params: decayl1.Params(r.Params), Cost: r.Cost, Iterations: r.Iterations, Status: r.Status}, err
}

func TestDecayInAnyUnitsFromAnyStart(t *testing.T) {
	starts := []decayl1.Params{{}, {K: 0.5}, {A: -3, K: 8, C: 40}, {A: 1e-9, K: 1e-4}, {A: 1, K: 1e4}, {A: 1, K: -2}}
	for minimax, want := range decayMinima {
		for _, units := range [][2]float64{{1, 1}, {1e-100, 1e100}, {1e100, 1e-100}, {1e-9, 1e-9}} {
			d, time, size := decay(40), units[0], units[1]
			for i := range d.T {
				d.T[i], d.Y[i] = d.T[i]*time, d.Y[i]*size
			}
			for _, s := range starts {
				r, err := fitDecay(d, decayl1.Params{A: s.A * size, K: s.K / time, C: s.C * size}, minimax)
				what := fmt.Sprintf("minimax %v, units %v, start %v: %v", minimax, units, s, r)
				if err != nil {
					t.Errorf("%s: %v", what, err)
					continue
				}
				for k, got := range [...]float64{r.Params.A / size, r.Params.K * time, r.Params.C / size, r.Cost / size} {
					check.Near(t, what, got, want[k], 13)
				}
			}
		}
	}
}

// Moving a row further from an L1 fit does not change it, even when the cost can no longer show the others.
func TestWildRowCostsNoDigit(t *testing.T) {
	d := decay(40)
	d.Y[1] = 1e30 // it lay above the curve already
	r, err := decayl1.Fit(d, decayl1.Start(d))
	check.Fine(t, err)
	for k, got := range [...]float64{r.Params.A, r.Params.K, r.Params.C} {
		check.Near(t, "a, k or c", got, decayMinima[false][k], 13)
	}
}

func TestExactData(t *testing.T) {
	for minimax := range decayMinima {
		for _, rows := range []int{3, 4, 1000} {
			x := check.Grid(rows, 0, 6)
			d := decayl1.Data{T: x, Y: check.Map(x, func(t float64) float64 { return 5 * math.Exp(-0.7*t) })}
			r, err := fitDecay(d, decayl1.Start(d), minimax)
			check.Fine(t, err)
			for k, got := range [...]float64{r.Params.A, r.Params.K, r.Params.C} {
				check.Near(t, "a, k or c", got, [...]float64{5, 0.7, 0}[k], 13)
			}
		}
	}
}

// The expected values solve the conditions for a minimum, by mpmath.
func TestMinimaAwayFromAVertex(t *testing.T) {
	for _, start := range []bandler.Params{{A: 1, B: 1}, {A: 2, B: 2}, {}, {A: -5, B: 5}} {
		r, err := bandler.Fit(bandler.Data{}, start)
		check.Fine(t, err)
		check.Near(t, "a", r.Params.A, 1.1390376519926627, 14)
		check.Near(t, "b", r.Params.B, 0.8995599383953929, 14)
		check.Near(t, "the cost", r.Cost, 1.952224493870659, 14)
		if r.Iterations > 60 {
			t.Errorf("from %v: %d iterations", start, r.Iterations)
		}
	}
	r, err := median.Fit(median.Data{U: []float64{0, 4, 5, 1, -2}, V: []float64{0, 0, 3, 6, 1}}, median.Params{})
	check.Fine(t, err)
	check.Near(t, "a", r.Params.A, 1.453491094617124, 14)
	check.Near(t, "b", r.Params.B, 1.5157849333642204, 14)
}

// Inside the circle the cost is 3*(18 - a - b), but for the one row with u = 0.
func TestCurvedConstraint(t *testing.T) {
	d := centre.Data{U: []float64{0, 9, 9}, V: []float64{9, 9, 9}, Square: 10}
	r, err := centre.Fit(d, centre.Params{})
	check.Fine(t, err)
	check.Near(t, "a", r.Params.A, 1, 13)
	check.Near(t, "b", r.Params.B, 3, 13)
	check.Near(t, "the cost", r.Cost, 35, 14)
	d.Square = -1
	if r, err := centre.Fit(d, centre.Params{A: 1, B: 1}); !errors.Is(err, centre.ErrInfeasible) {
		t.Errorf("a negative square gave %+v", r)
	}
}

func TestSingularRootAtZero(t *testing.T) {
	r, err := powell.Fit(powell.Data{}, powell.Start(powell.Data{}))
	if check.Fine(t, err); r.Cost != 0 || r.Params != (powell.Params{}) {
		t.Errorf("got %+v", r)
	}
}

func TestLeavesASaddleAndAcceptsALackOfRank(t *testing.T) {
	r, err := product.Fit(product.Data{T: []float64{1, 2, 3}, Y: []float64{-1, -4, -7}}, product.Params{})
	check.Fine(t, err)
	check.Near(t, "a*b", r.Params.A*r.Params.B, -2, 14)
	check.Near(t, "the cost", r.Cost, 1, 14)
}

func TestStepsStayInTheDomain(t *testing.T) {
	x := check.Grid(20, 0, 5)
	d := logarithm.Data{T: x, Y: check.Map(x, func(t float64) float64 { return 2 * math.Log(t+1e-3) })}
	d.Y[7] += 10
	r, err := logarithm.Fit(d, logarithm.Start(d))
	check.Fine(t, err)
	check.Near(t, "a", r.Params.A, 2, 13)
	check.Near(t, "b", r.Params.B, 1e-3, 12)
	if r, _ := logarithm.Fit(d, logarithm.Params{A: 1, B: -1}); r.Status != logarithm.BadStart {
		t.Errorf("a start outside the domain gave %+v", r)
	}
}

func TestCornerConvergesAndCliffStalls(t *testing.T) {
	r, err := jump.Fit(jump.Data{}, jump.Start(jump.Data{}))
	check.Fine(t, err)
	check.Near(t, "a", r.Params.A, 1, 13)
	check.Near(t, "b", r.Params.B, 1, 13)
	if r, _ := jump.Fit(jump.Data{Height: 1}, jump.Start(jump.Data{})); r.Status != jump.Stalled {
		t.Errorf("a cliff gave %+v", r)
	}
}

func TestNoFalseSuccess(t *testing.T) {
	x := check.Grid(12, 0, 11)
	for minimax := range decayMinima {
		for name, curve := range map[string]func(float64) float64{
			"a line, which needs an infinite amplitude": func(t float64) float64 { return 3 - t },
			"a spike, which needs an infinite rate":     func(t float64) float64 { return 1 + 5*max(0, 1-t) - 0.1*max(0, 1-math.Abs(t-1)) },
		} {
			r, _ := fitDecay(decayl1.Data{T: x, Y: check.Map(x, curve)}, decayl1.Params{A: 1, K: 0.3}, minimax)
			if r.Status != decayl1.Diverged {
				t.Errorf("minimax %v: %s gave %+v", minimax, name, r)
			}
		}
	}
	// Every probe of the rate is as flat as the start, or overflows, or fits no better.
	flat := decayl1.Data{T: x, Y: check.Map(x, func(t float64) float64 { return 1 + 5*max(0, 1-t) })}
	if r, _ := decayl1.Fit(flat, decayl1.Params{A: 1, K: 1e4}); r.Status != decayl1.Plateau {
		t.Errorf("an underflow gave %+v", r)
	}
}

func TestIterationLimitKeepsTheBestPoint(t *testing.T) {
	var costs []float64
	s := decayl1.Solver{Options: decayl1.Options{MaxIterations: 2, Trace: func(i decayl1.Iteration) { costs = append(costs, i.Cost) }}}
	r, err := s.Fit(decay(40), decayl1.Params{A: 1, K: 3})
	if !errors.Is(err, decayl1.ErrIterationLimit) || r.Iterations != 2 || r.Cost != costs[len(costs)-1] || r.Cost >= costs[0] {
		t.Errorf("got %+v after costs %v", r, costs)
	}
}

func TestGlobalSearch(t *testing.T) {
	x := check.Grid(80, 0, 10)
	d := wave.Data{T: x, Y: check.Map(x, func(t float64) float64 { return 2*math.Sin(13*t) - math.Cos(13*t) })}
	d.Y[5], d.Y[50] = 9, -7
	r, err := wave.Fit(d, wave.Start(d))
	check.Fine(t, err)
	check.Near(t, "w", r.Params.W, 13, 13)
	check.Near(t, "a", r.Params.A, 2, 12)
}

// The narrowest strip that holds the points, by a golden-section search for its slope.
func TestErrorsInX(t *testing.T) {
	x := check.Grid(25, 0, 6)
	d := orthogonal.Data{T: x, Y: check.Wobbly(x, 0.5, func(t float64) float64 { return 2*t + 1 })}
	r, err := orthogonal.Fit(d, orthogonal.Start(d))
	check.Fine(t, err)
	check.Near(t, "a", r.Params.A, 2.0019828185426807, 12)
	check.Near(t, "b", r.Params.B, 0.9756060943040116, 12)
	check.Near(t, "the cost", r.Cost, 0.21384306463798664, 12)
}

func TestSolverReusesItsMemory(t *testing.T) {
	var (
		sum     decayl1.Solver
		largest decaylinf.Solver
		ring    centre.Solver
	)
	d, points := decay(300), centre.Data{U: []float64{0, 9}, V: []float64{9, 9}, Square: 10}
	fresh, err := sum.Fit(decay(40), decayl1.Params{K: 1})
	check.Fine(t, err)
	check.NoAllocation(t, "L1", func() { _, _ = sum.Fit(d, decayl1.Params{}) })
	check.NoAllocation(t, "minimax", func() { _, _ = largest.Fit(decaylinf.Data(d), decaylinf.Params{}) })
	check.NoAllocation(t, "a constraint", func() { _, _ = ring.Fit(points, centre.Params{}) })
	check.NoAllocation(t, "Fit", func() { _, _ = decayl1.Fit(d, decayl1.Params{K: 1}) })
	if again, _ := sum.Fit(decay(40), decayl1.Params{K: 1}); again != fresh {
		t.Errorf("a used solver gave %+v, and a fresh one %+v", again, fresh)
	}
}

// Two exponentials come nearest to a damped wave as their rates merge and their amplitudes grow without limit.
func TestMergingRatesDiverge(t *testing.T) {
	x := check.Grid(30, 0, 6)
	d := merging.Data{T: x, Y: check.Map(x, func(t float64) float64 { return math.Sin(0.3*t) * math.Exp(-t) })}
	for _, start := range []merging.Params{merging.Start(d), {A: 150, B: -100, K: 50, L: 100}} {
		if r, _ := merging.Fit(d, start); r.Status != merging.Diverged {
			t.Errorf("from %v: got %+v", start, r)
		}
	}
}
