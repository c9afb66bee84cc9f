// Package noise holds fits whose sigma has parameters to closed forms, and to a likelihood that is written out by hand.
package noise

import (
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/noise/bybfgs"
	"suites/noise/bydogleg"
	"suites/noise/combined"
	"suites/noise/level"
)

func likelihood(x, y []float64) func(p []float64) float64 {
	return func(p []float64) (cost float64) {
		for i := range x {
			mean := p[0] * math.Exp(-p[1]*x[i])
			sigma := math.Hypot(p[2], p[3]*mean)
			u := (y[i] - mean) / sigma
			cost += u*u/2 + math.Log(sigma)
		}
		return cost
	}
}

func simulate(rows int, unit, floor, share float64, random *rand.Rand) (x, y []float64) {
	x = check.Grid(rows, 0, 12)
	return x, check.Map(x, func(x float64) float64 {
		mean := 40 * math.Exp(-0.45*x)
		return unit * (mean + math.Hypot(floor, share*mean)*random.NormFloat64())
	})
}

// With no floor or no share in the truth, half of the fits end on that bound, where the derivative vanishes.
func TestTheLikelihoodIsMinimised(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, model := range []rt.Model{combined.Model, bydogleg.Model, bybfgs.Model} {
		for trial := range 72 {
			solver, err := model.NewSolver(rt.Options{Effort: [...]rt.Effort{rt.Normal, rt.Thorough}[trial/64]}, nil)
			check.Fine(t, err)
			noise := [...][2]float64{{0.25, 0.1}, {0.25, 0}, {0, 0.1}}[trial%3]
			x, y := simulate([...]int{40, 600}[trial%16/15], [...]float64{1, 1e-12, 1e9, 1}[trial%4], noise[0], noise[1], random)
			var res rt.Result
			if err := solver.Fit(t.Context(), &res, rt.Data{Columns: [][]float64{x, y}}, nil); err != nil {
				t.Errorf("%s, trial %d: %+v", model.Name(), trial, res)
				continue
			}
			check.IsLeast(t, model.Name(), likelihood(x, y), res.Params, res.Cost)
		}
	}
}

// For a line with one sigma the estimates are those of least squares, with s² = RSS/n. The information on s is 2n/s².
func TestOneSigmaHasAClosedForm(t *testing.T) {
	const rows = 21
	for _, unit := range []float64{1, 1e-6, 1e6} {
		x := check.Grid(rows, -1, 1)
		d := level.Data{X: x, Y: check.Noisy(x, 0.3*unit, 1, func(x float64) float64 { return unit * (2 + x) })}
		var a, b, xx, rss float64
		for i, y := range d.Y {
			a, b, xx = a+y/rows, b+x[i]*y, xx+x[i]*x[i]
		}
		b /= xx
		total := 0.0
		for i, y := range d.Y {
			rss, total = rss+(y-a-b*x[i])*(y-a-b*x[i]), total+(y-a)*(y-a)
		}
		s, lastTraced := math.Sqrt(rss/rows), 0.0
		solver := level.Solver{Options: level.Options{StdErr: true, Trace: func(it level.Iteration) { lastTraced = it.Cost }}}
		res, err := solver.Fit(d, level.Start(d))
		check.Fine(t, err)
		stats, err := solver.Stats(d, res.Params)
		check.Fine(t, err)
		cost := rows * (0.5 + math.Log(s))
		for _, c := range []struct {
			name      string
			got, want float64
		}{
			{"b", res.Params.B, b}, {"s", res.Params.S, s}, {"cost", res.Cost, cost}, {"trace", lastTraced, cost}, {"rss", res.RSS, rows},
			{"error of b", res.StdErr.B, s / math.Sqrt(xx)}, {"error of s", res.StdErr.S, s / math.Sqrt(2*rows)},
			{"Stats of b", stats.StdErr.B, s / math.Sqrt(xx)}, {"Stats of s", stats.StdErr.S, s / math.Sqrt(2*rows)},
			{"AIC", stats.AIC, 2*cost + 6}, {"R²", stats.RSquared, 1 - rss/total},
		} {
			check.Near(t, c.name, c.got, c.want, 8)
		}
		// The profile of b is n·log(RSS(b)/RSS), which reaches z² at these ends.
		v, err := solver.Profile(t.Context(), d, res.Params, 0.95)
		check.Fine(t, err)
		check.Near(t, "profile", v.High.B-b, math.Sqrt(rss*math.Expm1(1.959963984540054*1.959963984540054/rows)/xx), 3)
	}
}

// The likelihood of exact data rises without end as sigma falls. A fit may stop at the residuals' rounding errors, but nowhere above.
func TestExactDataLeaveNoNoise(t *testing.T) {
	x := check.Grid(16, 0, 15)
	for _, y := range [][]float64{make([]float64, 16), check.Map(x, func(x float64) float64 { return 2 + x }), check.Map(x, func(x float64) float64 { return 0.1 + x/3 })} {
		d := level.Data{X: x, Y: y}
		res, _ := level.Fit(d, level.Start(d))
		if t.Logf("%+v", res); res.Params.S > 1e-12 || math.Abs(res.Params.A-y[0]) > 1e-12 || res.Evaluations > 2000 {
			t.Errorf("%+v", res)
		}
	}
}

func TestStacksAndSharedFits(t *testing.T) {
	const curves = 40
	random, s := rand.New(rand.NewPCG(3, 4)), combined.Solver{Options: combined.Options{StdErr: true, Workers: 1}}
	data, observed := make([]combined.Data, curves), []float64(nil)
	for i := range data {
		data[i].X, data[i].Y = simulate(40, 1, 0.25, 0.1, random)
		observed = append(observed, data[i].Y...)
	}
	stacked, passes := make([]combined.Result, curves), 0
	check.NoAllocation(t, "a stack", func() { check.Fine(t, combined.FitStack(t.Context(), &s, stacked, data[0], observed, nil)) })
	for i, d := range data {
		alone, err := s.Fit(d, combined.Start(d))
		check.Fine(t, err)
		check.Near(t, "cost", stacked[i].Cost, alone.Cost, 9)
		check.Near(t, "share", stacked[i].Params.Share, alone.Params.Share, 7)
		check.Near(t, "its error", stacked[i].StdErr.Share, alone.StdErr.Share, 5)
		passes += alone.Evaluations
	}
	if t.Log("passes:", passes/curves); passes > 25*curves {
		t.Errorf("%d passes in all", passes)
	}

	data = data[:4]
	res, err := s.FitShared(t.Context(), data, combined.Mask{Floor: true, Share: true}, nil)
	check.Fine(t, err)
	at := []float64{res.Whole.Params.Floor, res.Whole.Params.Share}
	for _, set := range res.Sets {
		at = append(at, set.Params.A, set.Params.K)
	}
	check.IsLeast(t, "shared", func(all []float64) (cost float64) {
		for i, d := range data {
			cost += likelihood(d.X, d.Y)([]float64{all[2+2*i], all[3+2*i], all[0], all[1]})
		}
		return cost
	}, at, res.Whole.Cost)
}

func TestIntervalsCover(t *testing.T) {
	var s combined.Solver
	for kind, trials := range map[string]int{"linear": 3000, "profile": 300, "bootstrap": 60} {
		check.Covers(t, kind, trials, func(random *rand.Rand) bool {
			var d combined.Data
			d.X, d.Y = simulate(100, 1, 0.25, 0.1, random)
			res, err := s.Fit(d, combined.Start(d))
			check.Fine(t, err)
			var v combined.Intervals
			switch kind {
			case "profile":
				v, err = s.Profile(t.Context(), d, res.Params, 0.95)
			case "bootstrap":
				v, err = s.Bootstrap(t.Context(), d, res.Params, 0.95, 79, random.Uint64())
			default:
				var stats combined.Statistics
				stats, err = s.Stats(d, res.Params)
				v.Low, v.High = stats.Interval(0.95)
			}
			check.Fine(t, err)
			return v.Low.K <= 0.45 && 0.45 <= v.High.K
		})
	}
}
