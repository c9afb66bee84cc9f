package main

// void fit_dynamics(int model, int count, int n, const double* times, const double* observed, double tolerance, double* params);
import "C"

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/optgen/optgen/cmd/optgen/benchmark/elimination"
	"github.com/optgen/optgen/cmd/optgen/benchmark/epidemic"
	"github.com/optgen/optgen/cmd/optgen/benchmark/stiff"
)

// A dynamic is a generated package, with its parameters as slices.
type dynamic struct {
	name      string
	truth     []float64
	times     []float64
	noise     float64
	residuals func(dst, t, y, p []float64)
	// fit turns the starts in params into answers, by FitStack.
	fit func(t, observed, params []float64, converged []bool, tolerance float64)
}

const curves = 96

func grid(n int, time func(i float64) float64) (t []float64) {
	for i := range n {
		t = append(t, time(float64(i)))
	}
	return t
}

func dynamicJobs(seed uint64) (jobs []job) {
	ctx := context.Background()
	var (
		s0 = epidemic.Solver{Options: epidemic.Options{Workers: 1}}
		s1 = elimination.Solver{Options: elimination.Options{Workers: 1}}
		s2 = stiff.Solver{Options: stiff.Options{Workers: 1}}
	)
	p0 := func(p []float64) epidemic.Params { return epidemic.Params{Beta: p[0], Gamma: p[1], Seed: p[2]} }
	p1 := func(p []float64) elimination.Params {
		return elimination.Params{Ka: p[0], V: p[1], Vmax: p[2], Km: p[3]}
	}
	p2 := func(p []float64) stiff.Params { return stiff.Params{K1: p[0], K3: p[1]} }
	models := []dynamic{{
		"epidemic", []float64{0.42, 0.12, 3}, grid(30, func(i float64) float64 { return 1 + 2*i }), 4,
		func(dst, t, y, p []float64) { epidemic.Residuals(dst, epidemic.Data{T: t, Y: y}, p0(p)) },
		func(t, observed, params []float64, converged []bool, tolerance float64) {
			var results [curves]epidemic.Result
			s0.Options.Tolerance = tolerance
			_ = epidemic.FitStack(ctx, &s0, results[:], epidemic.Data{T: t}, observed, split(params, p0))
			for f, r := range results {
				converged[f] = r.Status == epidemic.Converged
				copy(params[3*f:], []float64{r.Params.Beta, r.Params.Gamma, r.Params.Seed})
			}
		},
	}, {
		"elimination", []float64{1.2, 25, 0.9, 3}, grid(16, func(i float64) float64 { return 0.25 + i*i/7.5 }), 0.05,
		func(dst, t, y, p []float64) { elimination.Residuals(dst, elimination.Data{T: t, Y: y}, p1(p)) },
		func(t, observed, params []float64, converged []bool, tolerance float64) {
			var results [curves]elimination.Result
			s1.Options.Tolerance = tolerance
			_ = elimination.FitStack(ctx, &s1, results[:], elimination.Data{T: t}, observed, split(params, p1))
			for f, r := range results {
				converged[f] = r.Status == elimination.Converged
				copy(params[4*f:], []float64{r.Params.Ka, r.Params.V, r.Params.Vmax, r.Params.Km})
			}
		},
	}, {
		"stiff", []float64{0.04, 1e4}, grid(21, func(i float64) float64 { return math.Pow(10, i/4-1) }), 0.004,
		func(dst, t, y, p []float64) { stiff.Residuals(dst, stiff.Data{T: t, Y: y}, p2(p)) },
		func(t, observed, params []float64, converged []bool, tolerance float64) {
			var results [curves]stiff.Result
			s2.Options.Tolerance = tolerance
			_ = stiff.FitStack(ctx, &s2, results[:], stiff.Data{T: t}, observed, split(params, p2))
			for f, r := range results {
				converged[f] = r.Status == stiff.Converged
				copy(params[2*f:], []float64{r.Params.K1, r.Params.K3})
			}
		},
	}}
	for index, m := range models {
		jobs = append(jobs, m.job(index, seed))
	}
	return jobs
}

func split[P any](numbers []float64, convert func([]float64) P) (params []P) {
	for f := range curves {
		params = append(params, convert(numbers[f*len(numbers)/curves:]))
	}
	return params
}

// job has curves whose parameters vary by a tenth, with starts that are up to a fifth off.
func (m dynamic) job(index int, seed uint64) job {
	random := rand.New(rand.NewPCG(seed, 3))
	n, rows := len(m.truth), len(m.times)
	observed, starts, r := make([]float64, curves*rows), make([]float64, curves*n), make([]float64, rows)
	for f := range curves {
		truth, y := make([]float64, n), observed[f*rows:][:rows]
		for k := range truth {
			truth[k] = m.truth[k] * (0.9 + 0.2*random.Float64())
			starts[f*n+k] = truth[k] * (0.8 + 0.4*random.Float64())
		}
		m.residuals(r, m.times, y, truth)
		for i := range y {
			y[i] = r[i] + m.noise*random.NormFloat64()
		}
	}
	ours, theirs, converged := make([]float64, curves*n), make([]float64, curves*n), make([]bool, curves)
	cost := func(params []float64, f int) (sum float64) {
		m.residuals(r, m.times, observed[f*rows:][:rows], params[f*n:])
		for _, v := range r {
			sum += v * v / (m.noise * m.noise)
		}
		return sum
	}
	j := job{name: m.name, fits: curves}
	j.ours = func(tolerance float64) {
		copy(ours, starts)
		m.fit(m.times, observed, ours, converged, tolerance)
	}
	j.expert = func(tolerance float64) {
		copy(theirs, starts)
		C.fit_dynamics(C.int(index), curves, C.int(rows), (*C.double)(&m.times[0]), (*C.double)(&observed[0]), C.double(tolerance), (*C.double)(&theirs[0]))
	}
	j.ourCost = func(f int) float64 { return cost(ours, f) }
	j.expertCost = func(f int) float64 { return cost(theirs, f) }
	j.clear = func(int) bool { return true }
	j.converged = func(f int) bool { return converged[f] }
	return j
}
