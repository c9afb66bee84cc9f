package main

import (
	"github.com/optgen/optgen/cmd/optgen/benchmark/elimination"
	"github.com/optgen/optgen/cmd/optgen/benchmark/epidemic"
	"github.com/optgen/optgen/cmd/optgen/benchmark/lifetime"
	"github.com/optgen/optgen/cmd/optgen/benchmark/stiff"
	"github.com/optgen/optgen/cmd/optgen/benchmark/uptake"
)

// result is what a fit has found.
type result struct {
	params []float64
	passes int
	err    error
}

// model is a case. prepare returns a function that fits the columns from the spec's starts, with a Solver of its own.
type model struct {
	name    string
	prepare func(c [][]float64) func() result
}

var models = []model{
	{"epidemic", func(c [][]float64) func() result {
		s, d, x := new(epidemic.Solver), epidemic.Data{Day: c[0], Ill: c[1]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, epidemic.Start(d))
			x = append(x[:0], r.Params.Beta, r.Params.Gamma, r.Params.Seed)
			return result{x, r.Evaluations, err}
		}
	}},
	{"elimination", func(c [][]float64) func() result {
		s, d, x := new(elimination.Solver), elimination.Data{T: c[0], Y: c[1], Dose: 300}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, elimination.Start(d))
			x = append(x[:0], r.Params.Ka, r.Params.V, r.Params.Vmax, r.Params.Km)
			return result{x, r.Evaluations, err}
		}
	}},
	{"stiff", func(c [][]float64) func() result {
		s, d, x := new(stiff.Solver), stiff.Data{T: c[0], Y: c[1]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, stiff.Start(d))
			x = append(x[:0], r.Params.K1, r.Params.K3)
			return result{x, r.Evaluations, err}
		}
	}},
	{"lifetime", func(c [][]float64) func() result {
		s, d, x := new(lifetime.Solver), lifetime.Data{T: c[0], Irf: c[1], Y: c[2]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, lifetime.Start(d))
			x = append(x[:0], r.Params.A1, r.Params.Tau1, r.Params.A2, r.Params.Tau2, r.Params.Delay, r.Params.C)
			return result{x, r.Evaluations, err}
		}
	}},
	{"uptake", func(c [][]float64) func() result {
		s, d, x := new(uptake.Solver), uptake.Data{T: c[0], Blood: c[1], Y: c[2]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, uptake.Start(d))
			x = append(x[:0], r.Params.Ktrans, r.Params.Kep, r.Params.Vp)
			return result{x, r.Evaluations, err}
		}
	}},
}
