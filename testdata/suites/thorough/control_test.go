package thorough_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/thorough/absorption"
	"suites/thorough/counts"
	dip "suites/thorough/dipauto"
	"suites/thorough/dipbfgs"
	"suites/thorough/robust"
	"suites/thorough/sizes"
)

// dips has a dip at 730 and one of that depth at 560, with noise of 1.
func dips(seed uint64, depth float64) table {
	d, _ := sample(rand.New(rand.NewPCG(seed, 3)), 80, 500, 800, 1, func(x float64) float64 {
		return 100 - 60*bell(x, 730, 9) - depth*bell(x, 560, 9)
	})
	return d
}

func TestEveryFamilyFindsTheDip(t *testing.T) {
	d := dips(1, 20)
	found := func(name string, centre float64, err error) {
		if err != nil || math.Abs(centre-730) > 1 {
			t.Errorf("%s: the dip is at %g, with the error %v", name, centre, err)
		}
	}
	a, err := (&dipbfgs.Solver{Options: thorough}).Fit(d, dipbfgs.Start(d))
	found("bfgs", a.Params.M, err)
	b, err := (&counts.Solver{Options: thorough}).Fit(d, counts.Start(d))
	found("poisson", b.Params.M, err)
	c, err := (&sizes.Solver{Options: thorough}).Fit(d, sizes.Start(d))
	found("l1", c.Params.M, err)
	e, err := (&robust.Solver{Options: thorough}).Fit(d, robust.Start(d))
	found("a loss and a constraint", e.Params.M, err)
}

func TestFixedAndWhereHold(t *testing.T) {
	d := dips(2, 20)
	// The deepest dip of all is in rows that are left out.
	d.X, d.Y = append([]float64{-12, -10, -8}, d.X...), append([]float64{-500, -900, math.NaN()}, d.Y...)
	s := dip.Solver{Options: thorough, Fixed: dip.Mask{W: true, C: true}}
	r, err := s.Fit(d, dip.Params{C: 100, M: 560, W: 9})
	if p := r.Params; err != nil || p.W != 9 || p.C != 100 || math.Abs(p.M-730) > 1 {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestLimitsHold(t *testing.T) {
	d := dips(3, 20)
	start := dip.Params{M: 560, W: 9}
	local, err := dip.Fit(d, start)
	check.Fine(t, err)
	for limit := 1; limit < 3000; limit += 1 + limit/8 {
		r, err := (&dip.Solver{Options: rt.Options{Effort: rt.Thorough, MaxEvaluations: limit}}).Fit(d, start)
		if r.Evaluations > limit || err != nil && r.Status != rt.IterationLimit || limit >= local.Evaluations && !(r.Cost <= local.Cost*(1+1e-9)) {
			t.Errorf("with %d passes: %+v", limit, r)
		}
		if r, _ = (&dip.Solver{Options: rt.Options{Effort: rt.Thorough, MaxIterations: limit}}).Fit(d, start); r.Iterations > limit {
			t.Errorf("with %d iterations: %+v", limit, r)
		}
	}
}

func TestABatchEqualsItsFitsAndCanBeCancelled(t *testing.T) {
	var data []dip.Data
	for seed := range uint64(5) {
		data = append(data, dips(seed, 20))
	}
	s, results := dip.Solver{Options: rt.Options{Effort: rt.Thorough, Workers: 2, StdErr: true}}, make([]dip.Result, len(data))
	check.Fine(t, s.FitBatch(context.Background(), results, data, nil))
	for i, d := range data {
		if r, _ := s.Fit(d, dip.Start(d)); r != results[i] || math.Abs(r.Params.M-730) > 1 || !(r.StdErr.M > 0) {
			t.Errorf("alone %+v, in a batch %+v", r, results[i])
		}
	}
	if n := testing.AllocsPerRun(1, func() { results[0], _ = s.Fit(data[0], dip.Params{M: 1, W: 1}) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	s.Options.Workers, s.Options.Progress = 1, func(int, int) { cancel() }
	if err := s.FitBatch(ctx, results, data, nil); !errors.Is(err, context.Canceled) || results[1].Status != rt.NotRun {
		t.Errorf("after cancelling: %v, and %v", err, results[1].Status)
	}
}

func TestAnotherMinimumIsNamedOnlyIfItFitsAsWell(t *testing.T) {
	var other []float64
	options := rt.Options{Effort: rt.Thorough, OtherMinimum: func(params []float64, _ float64) { other = params }}
	d := dips(4, 20)
	if _, err := (&dip.Solver{Options: options}).Fit(d, dip.Start(d)); err != nil || other != nil {
		t.Errorf("a shallow dip is named: %v, %v", other, err)
	}
	d = dips(4, 59)
	r, err := (&dip.Solver{Options: options}).Fit(d, dip.Start(d))
	if err != nil || other == nil || math.Abs(math.Abs(other[2]-r.Params.M)-170) > 2 {
		t.Errorf("with two dips alike: %v beside %+v, %v", other, r.Params, err)
	}

	// The two rates can change places exactly, if the volume changes by their ratio.
	d, _ = sample(rand.New(rand.NewPCG(5, 5)), 30, 0.25, 20, 1e-3, func(x float64) float64 { return math.Exp(-0.2*x) - math.Exp(-2*x) })
	other = nil
	a, err := (&absorption.Solver{Options: options}).Fit(d, absorption.Start(d))
	if err != nil || other == nil {
		t.Fatalf("the rates' interchange is not named: %+v, %v", a, err)
	}
	check.Near(t, "ka", other[1], a.Params.Ke, 6)
	check.Near(t, "volume", other[0], a.Params.Volume*a.Params.Ke/a.Params.Ka, 6)
}
