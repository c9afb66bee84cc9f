// Package priors holds fits with priors to costs that are written out by hand.
package priors

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/priors/bydogleg"
	"suites/priors/bynewton"
	"suites/priors/bysecantlm"
	"suites/priors/counts"
	"suites/priors/general"
	"suites/priors/largest"
	"suites/priors/plain"
	"suites/priors/ridge"
	"suites/priors/robust"
	"suites/priors/sizes"
	"suites/priors/tracker"
)

const usual, spread, sigma = 0.6, 0.3, 0.1

func square(v float64) float64 { return v * v }

func curve(p []float64, x float64) float64 { return p[0]*math.Exp(-p[1]*x) + p[2] }

func ratePrior(p []float64) float64 { return square(math.Log(p[1]/usual)/spread) / 2 }
func sumPrior(p []float64) float64  { return square((p[0]+p[2]-6)/0.5) / 2 }

// A loss adds a row to the cost of the earlier ones.
type loss func(cost, mean, y float64) float64

func squares(cost, mean, y float64) float64 { return cost + square((mean-y)/sigma)/2 }

func costOf(add loss, x, y []float64) func(p []float64) float64 {
	return func(p []float64) (cost float64) {
		for i := range x {
			cost = add(cost, curve(p, x[i]), y[i])
		}
		return cost + ratePrior(p) + sumPrior(p)
	}
}

func decay(rows int, seed uint64) (x, y []float64) {
	x = check.Grid(max(rows, 2), 0.1, 3)[:rows]
	return x, check.Noisy(x, sigma, seed, func(x float64) float64 { return curve([]float64{5, 0.8, 1.2}, x) })
}

var losses = map[rt.Model]loss{
	plain.Model: squares, bydogleg.Model: squares, bysecantlm.Model: squares, bynewton.Model: squares, general.Model: squares,
	robust.Model: func(cost, mean, y float64) float64 {
		r := math.Abs(mean-y) / sigma
		return cost + rt.If(r <= 1, r*r/2, r-0.5)
	},
	counts.Model:  func(cost, mean, y float64) float64 { return cost + mean - y - y*math.Log(mean/y) },
	sizes.Model:   func(cost, mean, y float64) float64 { return cost + math.Abs(mean-y)/sigma },
	largest.Model: func(cost, mean, y float64) float64 { return max(cost, math.Abs(mean-y)/sigma) },
}

func TestEveryMethodAndLossCountsThemOnce(t *testing.T) {
	for model, add := range losses {
		for _, effort := range []rt.Effort{rt.Normal, rt.Thorough} {
			solver, err := model.NewSolver(rt.Options{Effort: effort, StdErr: true}, nil)
			check.Fine(t, err)
			for seed, rows := range []int{1, 2, 3, 5, 12, 12, 12, 40, 700} {
				x, y := decay(rows, uint64(seed))
				d, res := rt.Data{Columns: [][]float64{x, y}, Inputs: []float64{usual, spread}}, rt.Result{}
				if err := solver.Fit(t.Context(), &res, d, nil); err != nil {
					t.Fatalf("%s on %d rows: %v, %+v", model.Name(), rows, err, res)
				}
				check.IsLeast(t, model.Name(), costOf(add, x, y), res.Params, res.Cost)
				stats, err := solver.Stats(d, res.Params)
				if check.Fine(t, err); stats.Rows != rows+2 || stats.DOF != rows-1 {
					t.Errorf("%s on %d rows: %d residuals and %d degrees of freedom", model.Name(), rows, stats.Rows, stats.DOF)
				}
				for k, stdErr := range stats.StdErr {
					if math.IsNaN(stdErr) != math.IsNaN(res.StdErr[k]) || math.Abs(stdErr-res.StdErr[k]) > 1e-5*stdErr {
						t.Errorf("%s on %d rows: the fit's error is %v, and that of Stats %v", model.Name(), rows, res.StdErr[k], stdErr)
					}
				}
			}
		}
	}
}

func TestAnObjectiveHasThem(t *testing.T) {
	x, y := decay(6, 1)
	d, p, cost := general.Data{X: x, Y: y, Usual: usual, Spread: spread}, general.Params{A: 4, K: 1, C: 1}, costOf(squares, x, y)
	at := func(k float64) float64 { return cost([]float64{4, k, 1}) }
	var gradient [3]float64
	var hessian [9]float64
	general.Gradient(gradient[:], d, p)
	general.Hessian(hessian[:], d, p)
	check.Near(t, "objective", general.Objective(d, p), at(1), 12)
	check.Near(t, "gradient", gradient[1], (at(1+1e-5)-at(1-1e-5))/2e-5, 7)
	check.Near(t, "Hessian", hessian[4], (at(1+1e-4)-2*at(1)+at(1-1e-4))/1e-8, 5)
}

func TestBatchesAndStacksAgreeWithFit(t *testing.T) {
	const curves = 37
	s, data, observed := plain.Solver{Options: plain.Options{StdErr: true, Workers: 1}}, make([]plain.Data, curves), []float64(nil)
	for i := range data {
		x, y := decay(12, uint64(i))
		data[i], observed = plain.Data{X: x, Y: y, Usual: usual, Spread: spread}, append(observed, y...)
	}
	batched, stacked := make([]plain.Result, curves), make([]plain.Result, curves)
	check.NoAllocation(t, "the fits", func() {
		check.Fine(t, s.FitBatch(t.Context(), batched, data, nil))
		check.Fine(t, plain.FitStack(t.Context(), &s, stacked, data[0], observed, nil))
	})
	for i, d := range data {
		alone, err := s.Fit(d, plain.Start(d))
		if check.Fine(t, err); alone != batched[i] || alone.Evaluations > 12 {
			t.Errorf("alone %+v, in a batch %+v", alone, batched[i])
		}
		check.Near(t, "k", stacked[i].Params.K, alone.Params.K, 9)
		check.Near(t, "its error", stacked[i].StdErr.K, alone.StdErr.K, 6)
		check.Near(t, "rss", stacked[i].RSS, alone.RSS, 9)
	}
}

func TestOneOnSharedParametersCountsOnce(t *testing.T) {
	data := []plain.Data{{Usual: usual, Spread: spread}}
	for i, rows := range []int{8, 1, 5, 9} {
		x, y := decay(rows, uint64(i))
		data = append(data, plain.Data{X: x, Y: y, Usual: usual, Spread: spread})
	}
	res, err := new(plain.Solver).FitShared(t.Context(), data, plain.Mask{K: true}, nil)
	check.Fine(t, err)
	at := []float64{res.Whole.Params.K}
	for _, set := range res.Sets[1:] {
		at = append(at, set.Params.A, set.Params.C)
	}
	check.IsLeast(t, "shared", func(all []float64) (cost float64) {
		for i, d := range data[1:] {
			p := []float64{all[1+2*i], all[0], all[2+2*i]}
			cost += costOf(squares, d.X, d.Y)(p) - rt.If(i > 0, ratePrior(p), 0)
		}
		return cost
	}, at, res.Whole.Cost)
	if got := res.Stats[1]; got.Rows != 23+4+1 || got.DOF != got.Rows-9 {
		t.Errorf("%d residuals and %d degrees of freedom", got.Rows, got.DOF)
	}
}

// One range leaves the prior to decide the direction across it.
func TestACovarianceMatrix(t *testing.T) {
	d := tracker.Data{Ax: []float64{0}, Ay: []float64{0}, D: []float64{6.6}, Last: [2]float64{5.2, 3.7}, Spread: [2][2]float64{{0.09, 0.05}, {0.05, 0.16}}}
	res, err := tracker.Fit(d, tracker.Start(d))
	check.Fine(t, err)
	check.IsLeast(t, "tracker", func(p []float64) float64 {
		u, v := p[0]-5.2, p[1]-3.7
		return (square((math.Hypot(p[0], p[1])-6.6)/0.1) + (0.16*u*u-2*0.05*u*v+0.09*v*v)/(0.09*0.16-0.05*0.05)) / 2
	}, res.Params.Place[:], res.Cost)

	for _, bad := range [][2][2]float64{{{0.09, 0.05}, {0.04, 0.16}}, {{1, 2}, {2, 1}}, {{1, 1}, {1, 1}}, {}} {
		d.Spread = bad
		if _, err := tracker.Fit(d, tracker.Start(d)); !errors.Is(err, tracker.ErrBadData) || !strings.Contains(err.Error(), "place ~ normal(last, spread)") {
			t.Errorf("%v: %v", bad, err)
		}
	}
}

func TestBadInputsAreBadData(t *testing.T) {
	x, y := decay(12, 1)
	for model := range losses {
		solver, err := model.NewSolver(rt.Options{}, nil)
		check.Fine(t, err)
		for _, inputs := range [][]float64{{usual, 0}, {usual, -1}, {0, spread}, {-1, spread}} {
			if err := solver.Fit(t.Context(), new(rt.Result), rt.Data{Columns: [][]float64{x, y}, Inputs: inputs}, nil); !errors.Is(err, rt.ErrBadData) {
				t.Errorf("%s with %v: %v", model.Name(), inputs, err)
			}
		}
	}
}

func TestALargeModelWithFewRows(t *testing.T) {
	x := check.Grid(10, -1, 1)
	d := ridge.Data{X: x, Y: check.Noisy(x, sigma, 1, math.Cos)}
	res, err := ridge.Fit(d, ridge.Start(d))
	if check.Fine(t, err); res.Evaluations > 40 {
		t.Errorf("%d passes", res.Evaluations)
	}
	check.IsLeast(t, "ridge", func(p []float64) float64 {
		cost := square((p[18]-1)/0.1) / 2
		for i, x := range d.X {
			sum := 0.0
			for _, c := range slices.Backward(p[:18]) {
				sum = sum*x + c
			}
			cost = squares(cost, math.Exp(-p[18]*x)*sum, d.Y[i])
		}
		for _, c := range p[:18] {
			cost += square(c/2) / 2
		}
		return cost
	}, append(res.Params.C[:], res.Params.K), res.Cost)
}

// The truth is drawn from the priors, and the data stop so early that the priors matter.
func TestIntervalsCover(t *testing.T) {
	var s plain.Solver
	for kind, trials := range map[string]int{"linear": 4000, "profile": 500, "bootstrap": 200} {
		check.Covers(t, kind, trials, func(random *rand.Rand) bool {
			a := 4 + random.Float64()
			truth := []float64{a, usual * math.Exp(spread/2*random.NormFloat64()), 6 + 0.5*random.NormFloat64() - a}
			d := plain.Data{X: check.Grid(12, 0.1, 1.5), Usual: usual, Spread: spread / 2}
			d.Y = check.Noisy(d.X, sigma, random.Uint64(), func(x float64) float64 { return curve(truth, x) })
			res, err := s.Fit(d, plain.Start(d))
			check.Fine(t, err)
			var v plain.Intervals
			switch kind {
			case "profile":
				v, err = s.Profile(t.Context(), d, res.Params, 0.95)
			case "bootstrap":
				v, err = s.Bootstrap(t.Context(), d, res.Params, 0.95, 199, random.Uint64())
			default:
				var stats plain.Statistics
				stats, err = s.Stats(d, res.Params)
				v.Low, v.High = stats.Interval(0.95)
			}
			check.Fine(t, err)
			return v.Low.K <= truth[1] && truth[1] <= v.High.K
		})
	}
}
