package main

import (
	"github.com/optgen/optgen/cmd/optgen/benchmark/elimination"
	"github.com/optgen/optgen/cmd/optgen/benchmark/epidemic"
	"github.com/optgen/optgen/cmd/optgen/benchmark/lifetime"
	"github.com/optgen/optgen/cmd/optgen/benchmark/stiff"
	"github.com/optgen/optgen/cmd/optgen/benchmark/uptake"
	rt "github.com/optgen/optgen/runtime"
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
	prepare func(c [][]float64, o rt.Options) func() result
}

var models = []model{
	{"epidemic", func(c [][]float64, o rt.Options) func() result {
		s, d, x := &epidemic.Solver{Options: o}, epidemic.Data{Day: c[0], Ill: c[1]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, epidemic.Start(d))
			x = append(x[:0], r.Params.Beta, r.Params.Gamma, r.Params.Seed)
			return result{x, r.Evaluations, err}
		}
	}},
	{"elimination", func(c [][]float64, o rt.Options) func() result {
		s, d, x := &elimination.Solver{Options: o}, elimination.Data{T: c[0], Y: c[1], Dose: 300}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, elimination.Start(d))
			x = append(x[:0], r.Params.Ka, r.Params.V, r.Params.Vmax, r.Params.Km)
			return result{x, r.Evaluations, err}
		}
	}},
	{"stiff", func(c [][]float64, o rt.Options) func() result {
		s, d, x := &stiff.Solver{Options: o}, stiff.Data{T: c[0], Y: c[1]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, stiff.Start(d))
			x = append(x[:0], r.Params.K1, r.Params.K3)
			return result{x, r.Evaluations, err}
		}
	}},
	{"lifetime", func(c [][]float64, o rt.Options) func() result {
		s, d, x := &lifetime.Solver{Options: o}, lifetime.Data{T: c[0], Irf: c[1], Y: c[2]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, lifetime.Start(d))
			x = append(x[:0], r.Params.A1, r.Params.Tau1, r.Params.A2, r.Params.Tau2, r.Params.Delay, r.Params.C)
			return result{x, r.Evaluations, err}
		}
	}},
	{"uptake", func(c [][]float64, o rt.Options) func() result {
		s, d, x := &uptake.Solver{Options: o}, uptake.Data{T: c[0], Blood: c[1], Y: c[2]}, []float64(nil)
		return func() result {
			r, err := s.Fit(d, uptake.Start(d))
			x = append(x[:0], r.Params.Ktrans, r.Params.Kep, r.Params.Vp)
			return result{x, r.Evaluations, err}
		}
	}},
}
