package wholejob

import (
	"context"
	"fmt"
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/wholejob/counts"
	"suites/wholejob/decayauto"
	"suites/wholejob/decaybfgs"
	"suites/wholejob/decaylm"
	"suites/wholejob/decaysecantlm"
	"suites/wholejob/known"
	"suites/wholejob/robust"
)

type (
	data   = struct{ X, Y []float64 }
	params = struct{ A, K, C float64 }
)

// outcome has a fit's own errors, and those of Stats.
type outcome struct {
	own, stats  params
	status      rt.Status
	evaluations int
}

var fits = map[string]func(data, rt.Options) outcome{
	"decayauto": func(d data, o rt.Options) outcome {
		res, _ := (&decayauto.Solver{Options: o}).Fit(d, decayauto.Start(d))
		s, _ := decayauto.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
	"decaylm": func(d data, o rt.Options) outcome {
		res, _ := (&decaylm.Solver{Options: o}).Fit(d, decaylm.Start(d))
		s, _ := decaylm.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
	"decaybfgs": func(d data, o rt.Options) outcome {
		res, _ := (&decaybfgs.Solver{Options: o}).Fit(d, decaybfgs.Start(d))
		s, _ := decaybfgs.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
	"decaysecantlm": func(d data, o rt.Options) outcome {
		res, _ := (&decaysecantlm.Solver{Options: o}).Fit(d, decaysecantlm.Start(d))
		s, _ := decaysecantlm.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
	"robust": func(d data, o rt.Options) outcome {
		res, _ := (&robust.Solver{Options: o}).Fit(d, robust.Start(d))
		s, _ := robust.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
	"counts": func(d data, o rt.Options) outcome {
		res, _ := (&counts.Solver{Options: o}).Fit(d, counts.Start(d))
		s, _ := counts.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
	"known": func(d data, o rt.Options) outcome {
		res, _ := (&known.Solver{Options: o}).Fit(d, known.Start(d))
		s, _ := known.Stats(d, res.Params)
		return outcome{res.StdErr, s.StdErr, res.Status, res.Evaluations}
	},
}

func sample(rows int, background float64) data {
	x := check.Grid(rows, 0, 6)
	return data{x, check.Wobbly(x, 0.1, func(x float64) float64 { return 5*math.Exp(-0.5*x) + background })}
}

func sameErrors(t *testing.T, what string, got, want params, digits float64) {
	t.Helper()
	for k, pair := range [][2]float64{{got.A, want.A}, {got.K, want.K}, {got.C, want.C}} {
		if !math.IsNaN(pair[0]) || !math.IsNaN(pair[1]) {
			check.Near(t, fmt.Sprint(what, ": error ", k), pair[0], pair[1], digits)
		}
	}
}

var noErrors = params{math.NaN(), math.NaN(), math.NaN()}

func TestStdErrIsThatOfStats(t *testing.T) {
	for name, fit := range fits {
		for _, rows := range []int{3, 25, 700} {
			// A negative background puts c on its bound.
			for _, background := range []float64{1, -0.5} {
				if name == "counts" && background < 0 {
					continue
				}
				what, d := fmt.Sprint(name, " ", rows, " ", background), sample(rows, background)
				on, off := fit(d, rt.Options{StdErr: true}), fit(d, rt.Options{})
				if on.status != rt.Converged || off.own != (params{}) || rows > 3 && math.IsNaN(on.own.C) != (background < 0) {
					t.Errorf("%s: %+v, and without StdErr %+v", what, on, off)
				}
				if rows > 3 || math.IsNaN(on.stats.A) {
					sameErrors(t, what, on.own, on.stats, 6)
				}
				if free := name == "decayauto" || name == "decaylm" || name == "known"; free && rows > 3 && on.evaluations != off.evaluations {
					t.Errorf("%s: %d passes in place of %d", what, on.evaluations, off.evaluations)
				}
			}
		}
	}
}

func TestStdErrKeepsToTheLimit(t *testing.T) {
	d := sample(25, 1)
	for name, fit := range fits {
		whole := fit(d, rt.Options{StdErr: true})
		for limit := 1; limit <= whole.evaluations; limit++ {
			got := fit(d, rt.Options{StdErr: true, MaxEvaluations: limit})
			if got.evaluations > limit {
				t.Errorf("%s: %d passes under a limit of %d", name, got.evaluations, limit)
			}
			if got.status != rt.Converged || math.IsNaN(got.own.A) {
				sameErrors(t, name, got.own, noErrors, 0)
			} else {
				sameErrors(t, name, got.own, whole.own, 5)
			}
		}
		sameErrors(t, name+" without data", fit(data{}, rt.Options{StdErr: true}).own, noErrors, 0)
	}
}

// Faint curves end in every way: after a second descent, in the library, on bounds, and in failure.
func TestStdErrInBatches(t *testing.T) {
	x, batch := check.Grid(30, 0, 6), make([]decayauto.Data, 300)
	for i := range batch {
		batch[i] = data{x, check.Noisy(x, 1, uint64(i), func(x float64) float64 { return float64(i%6)*math.Exp(-x) + 0.3 })}
	}
	batch[7] = data{}
	s, results := decayauto.Solver{Options: rt.Options{StdErr: true}}, make([]decayauto.Result, len(batch))
	check.Fine(t, s.FitBatch(context.Background(), results, batch, nil))
	for i, d := range batch {
		res, err := s.Fit(d, decayauto.Start(d))
		if fmt.Sprint(res) != fmt.Sprint(results[i]) {
			t.Errorf("fit %d is %v alone, and %v in the batch", i, res, results[i])
		}
		want := noErrors
		if err == nil {
			stats, err := s.Stats(d, res.Params)
			check.Fine(t, err)
			want = stats.StdErr
		}
		sameErrors(t, fmt.Sprint("fit ", i), res.StdErr, want, 4)
	}
	check.NoAllocation(t, "Fit", func() { _, _ = s.Fit(batch[5], decayauto.Start(batch[5])) })

	s.Options.StdErr = false
	check.Fine(t, s.FitBatch(context.Background(), results, batch, nil))
	for i, res := range results {
		if res.StdErr != (params{}) {
			t.Errorf("fit %d keeps the errors %v", i, res.StdErr)
		}
	}
}

func TestStdErrWithAHeldParameter(t *testing.T) {
	// With k held the model is a straight line in u = exp(-x), whose errors are the textbook's.
	d := sample(25, 1)
	s := decayauto.Solver{Options: rt.Options{StdErr: true}}
	s.Fixed.K = true
	res, err := s.Fit(d, decayauto.Start(d))
	check.Fine(t, err)
	var sum, squares float64
	for _, x := range d.X {
		sum, squares = sum+math.Exp(-x), squares+math.Exp(-2*x)
	}
	slope := math.Sqrt(res.RSS / 23 / (squares - sum*sum/25))
	sameErrors(t, "held", res.StdErr, params{slope, math.NaN(), slope * math.Sqrt(squares/25)}, 10)
}
