package interval

import (
	"context"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/joint"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// sharedProfile is the profile of a fit of several data sets. A walk sees one set's parameters, and each of its refits is one of all the sets.
type sharedProfile struct {
	ctx     context.Context
	request joint.Request
	whole   joint.Outcome
	sets    []joint.Outcome
	level   float64
}

// ProfileShared makes the fit, and returns the profile intervals of each set's parameters. The error is the fit's if that fails.
func ProfileShared(ctx context.Context, r joint.Request, level float64) ([]*Intervals, error) {
	if err := checkLevel(level); err != nil {
		return nil, err
	}
	p, options := sharedProfile{ctx: ctx, request: r, level: level}, r.Options
	p.request.Options = rt.Options{Workers: 1, MaxIterations: options.MaxIterations, MaxEvaluations: options.MaxEvaluations}
	var err error
	switch p.whole, p.sets, err = joint.Fit(ctx, p.request); {
	case err != nil:
		return nil, err
	case p.whole.Scales.DOF == 0 && !p.whole.Scales.Known:
		return nil, errNoFreedom
	case math.IsNaN(p.whole.Scales.Dispersion):
		return nil, errNoDispersion
	}
	thresholds, found := p.thresholds(), make([]*Intervals, r.Sets)
	type end struct {
		set, param int
		side       float64
	}
	var ends []end
	first := slices.IndexFunc(thresholds, func(h *threshold) bool { return h.e.Rows > 0 })
	for i := range found {
		found[i] = newIntervals(r.Model)
		for k, shared := range r.Shared {
			if i == first || !shared && thresholds[i].e.Rows > 0 {
				ends = append(ends, end{i, k, below}, end{i, k, above})
			}
		}
	}
	err = (&Task{Options: options}).share(ctx, len(ends), func() func(int) {
		return func(j int) {
			e := ends[j]
			refit := func(start []float64, _ dense.Set) ending { return p.refit(e.set, e.param, start) }
			at, kind := thresholds[e.set].newWalk(refit, e.param, e.side).findEnd()
			if found[e.set].set(e.param, e.side, at, kind); r.Shared[e.param] {
				for _, v := range found {
					v.set(e.param, e.side, at, kind)
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return found, ctx.Err()
}

// thresholds returns one for each set, with the whole fit's cost, and the bounds that all the sets put on the shared parameters.
func (p *sharedProfile) thresholds() (all []*threshold) {
	r, scales := &p.request, &p.whole.Scales
	quantile := linearQuantile(r.Model, p.level, scales.DOF)
	worker, n, resolution := r.NewWorker(), r.Model.Params, 0.0
	lower, upper := slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	for i, o := range p.sets {
		set := worker.Load(i)
		s := &estimate{Task: &Task{X: o.X}, Statistics: o.Statistics, e: newEvaluator(&set, o.X)}
		h := &threshold{estimate: s, quantile: quantile, least: 2 * p.whole.Cost}
		if all = append(all, h); s.e.Rows == 0 {
			continue
		}
		if s.e.Correlated {
			s.e.FactorCovariance() // the fit has found it sound
		}
		l := s.e.NewLinearisation()
		s.e.Linearise(&l, o.X, false)
		h.norms, resolution = l.Norms, resolution+l.Resolution()
		s.e.Lower, s.e.Upper = slices.Clone(s.e.Lower), slices.Clone(s.e.Upper)
		for k := range n {
			lower[k], upper[k] = max(lower[k], s.e.Lower[k]), min(upper[k], s.e.Upper[k])
		}
	}
	for _, h := range all {
		h.resolution = resolution
		h.setRise(scales.Dispersion)
		for k, shared := range r.Shared {
			if shared && h.e.Rows > 0 {
				h.e.Lower[k], h.e.Upper[k] = lower[k], upper[k]
			}
		}
	}
	return all
}

// refit fits all the sets with one set's parameter held. That set begins at start, and the others at their estimates but for the shared parameters.
func (p *sharedProfile) refit(set, param int, start []float64) ending {
	r := p.request
	r.NewWorker = func() joint.Worker {
		w, loaded, fixed := p.request.NewWorker(), 0, make([]bool, len(start))
		load := w.Load
		w.Load = func(i int) problem.Problem {
			described := load(i)
			if loaded = i; i == set {
				for k := range fixed {
					fixed[k] = k == param || problem.Marks(described.Fixed).Has(k)
				}
				described.Fixed = fixed
			}
			return described
		}
		w.Start = func(x []float64) {
			for k := range x {
				x[k] = rt.If(loaded == set || r.Shared[k], start[k], p.sets[loaded].X[k])
			}
		}
		return w
	}
	whole, sets, err := joint.Fit(p.ctx, r)
	if sets == nil || math.IsNaN(whole.Cost) {
		return ending{x: start, sum: math.Inf(1)}
	}
	return ending{sets[set].X, 2 * whole.Cost, err == nil}
}
