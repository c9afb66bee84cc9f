package joint

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// All that the other sets know of one set's parameters comes through the shared ones. So the set's rows A and B (see elimination),
// above the pooled rows of every set's C, are a square root of the joint information on its parameters. Package stats
// describes that small factor as it would a single fit's. The factors come from the rows themselves, never from normal equations.

// survey is what the statistics keep of a set between their two sweeps.
type survey struct {
	sums     stats.Sums
	standing stats.Standing
	// local has the rows A and B.
	local dense.Matrix
	ok    bool
}

// describe returns each set's outcome at the best point. status is the verdict on the shared parameters.
func (p *profile) describe(status rt.Status) []Outcome {
	n, derived := p.Model.Params, p.Model.Derived
	p.makePrincipal()
	outcomes, numbers, roles := make([]Outcome, p.Sets), newSlab(p.Sets*2*(n+n*n+derived)), make([]rt.Role, p.Sets*n)
	unknown := func(size int) []float64 { return fillNaN(numbers.Vector(size)) }
	for i, s := range p.sets {
		nan := math.NaN()
		outcomes[i] = Outcome{Outcome: problem.Outcome{Status: status}, X: numbers.Clone(s.start), Statistics: stats.Statistics{
			StdErr: unknown(n), Roles: roles[i*n:][:n:n], Covariance: unknown(n * n), Correlation: unknown(n * n), Derived: unknown(derived), DerivedStdErr: unknown(derived),
			Rows: p.residuals, DOF: p.dof, Rank: p.residuals - p.dof, Condition: nan, RSS: nan, ReducedChiSquare: nan, RSquared: nan, AIC: nan, BIC: nan, Trend: nan,
		}}
		p.putShared(outcomes[i].X, p.best.x)
	}
	for i := range p.parts {
		s := &p.parts[i]
		o := &outcomes[s.index]
		copy(o.X, s.best.x)
		if o.Cost, o.RSS = s.best.sum/2-s.lifted, s.best.rss; !s.best.defined() {
			o.Cost, o.RSS = math.NaN(), math.NaN()
		}
		if status == rt.Converged {
			o.Status = s.status
		}
	}
	if status == rt.Converged {
		p.addErrors(outcomes)
	}
	p.sweep(p.Sets, 0, func(w *worker, i int) {
		if o := &outcomes[i]; derived > 0 && math.IsNaN(o.Statistics.RSS) {
			equations := w.bind(p.sets[i]).Derived(o.X)
			for j := range derived {
				o.Statistics.Derived[j] = equations.At(j, n)
			}
		}
	})
	return outcomes
}

// makePrincipal makes the best point's rotations so. One that is only partly shared stays as it is.
func (p *profile) makePrincipal() {
	for i := range p.parts {
		s := &p.parts[i]
		all := dense.All(len(s.best.x))
		p.Model.MakePrincipal(s.best.x, all.Without(s.locals))
		if p.Model.MakePrincipal(s.best.x, all.Without(p.shared)) {
			p.current = false
			for j, k := range p.columns {
				p.best.x[j] = s.best.x[k]
			}
		}
	}
}

func fillNaN(v []float64) []float64 {
	for k := range v {
		v[k] = math.NaN()
	}
	return v
}

// addErrors fills the statistics of the sets that have converged, unless the limit leaves too few passes.
func (p *profile) addErrors(outcomes []Outcome) {
	m, n := p.Model, p.Model.Params
	rough := choose(m.AbsoluteSigma || m.Cost == problem.Poisson, 1, math.Sqrt(p.variance(p.best.sum)))
	p.pinned = true
	shared := p.classifyShared(rough)

	surveys, numbers := make([]survey, p.Sets), newSlab(len(p.parts)*n*(n+2))
	for i := range p.parts {
		surveys[p.parts[i].index].local = numbers.Matrix(p.parts[i].locals.Len(), n+2)
	}
	p.current = false
	p.each(func(w *worker, s *part) { w.survey(s, outcomes[s.index].X, rough, &surveys[s.index]) })
	var sums stats.Sums
	rank := shared.Rank
	for i := range p.parts {
		s := &surveys[p.parts[i].index]
		if !s.ok {
			return
		}
		sums.Add(&s.sums)
		rank += s.standing.Rank
	}
	if p.refused() {
		return
	}
	goodness, scatter := sums.Goodness(m, rank)
	scales := sums.Scales(m, rank)
	p.pool()
	p.sweep(p.Sets, 0, func(w *worker, i int) {
		s, o := p.sets[i], &outcomes[i]
		if o.Status != rt.Converged {
			return
		}
		standing := surveys[i].standing
		if s.residuals == 0 {
			standing.Free = dense.All(n).Without(s.held).Without(p.shared)
		}
		standing.Free, standing.Runaways = standing.Free.Union(shared.Free), standing.Runaways.Union(shared.Runaways)
		into, found := &o.Statistics, goodness
		found.StdErr, found.Roles, found.Covariance, found.Correlation = into.StdErr, into.Roles, into.Covariance, into.Correlation
		found.Derived, found.DerivedStdErr = into.Derived, into.DerivedStdErr
		e := w.bind(s)
		l := p.jointFactor(e, o.X, surveys[i].local)
		stats.DescribeFactor(e, &l, standing, scatter, &found)
		*into, o.Scales = found, scales
	})
}

// classifyShared finds the standing of the shared parameters from the profile, in which the local ones follow them.
// The result is in the model's parameters.
func (p *profile) classifyShared(scatter float64) (standing stats.Standing) {
	if len(p.columns) == 0 {
		return standing
	}
	defer p.arena.Release(p.arena.Mark())
	e := p.evaluator(p.best.x, rt.Options{})
	l := e.NewLinearisation()
	copy(l.X, p.best.x)
	if _, ok := stats.Survey(e, &l); !ok {
		return standing
	}
	l.Sum = p.best.sum
	found := stats.Classify(e, &l, scatter)
	for j, k := range p.columns {
		standing.Free.Put(k, found.Free.Has(j))
		standing.Runaways.Put(k, found.Runaways.Has(j))
	}
	standing.Rank = found.Rank
	return standing
}

// survey fills into, and the reduced equations of s, from the set's rows at x.
func (w *worker) survey(s *part, x []float64, scatter float64, into *survey) {
	e := &w.e
	l := e.NewLinearisation()
	copy(l.X, x)
	if into.sums, into.ok = stats.Survey(e, &l); !into.ok {
		return
	}
	e.Fixed = dense.All(e.Params).Without(s.locals).Union(s.frozen)
	into.standing = stats.Classify(e, &l, scatter)
	el := eliminate(e, &l, into.standing.Free, w.fit.columns)
	el.reduce(e.Arena, s.reduced)
	into.local = el.localEquations(into.local)
}

// jointFactor returns the factor of a set's local equations and the pooled ones, and destroys the former.
func (p *profile) jointFactor(e *problem.Evaluator, x []float64, local dense.Matrix) problem.Linearisation {
	l, pooled := e.NewLinearisation(), e.Arena.Matrix(len(p.columns), e.Params+2)
	for i := range pooled.Rows {
		p.putShared(pooled.Row(i), p.equations.Row(i))
	}
	qr := e.NewStream(&l, false)
	qr.Add(local, 0, 0)
	qr.Add(pooled, 0, 0)
	qr.End()
	copy(l.X, x)
	return l
}
