package joint

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/driver"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// point is a set's parameters, or the profile's, with the sums there.
type point struct {
	x []float64
	// sum is twice the cost, or +Inf outside the domain. noise is the sum of the residuals' squared rounding errors.
	sum, rss, noise float64
	// terms is the termSquares of the local parameters.
	terms float64
}

func newPoint(x []float64) point { return point{x: x, sum: math.Inf(1)} }

func (p *point) copy(from *point) {
	p.sum, p.rss, p.noise, p.terms = from.sum, from.rss, from.noise, from.terms
	copy(p.x, from.x)
}

// add adds the sums of a set's point.
func (p *point) add(other *point) {
	p.sum, p.rss, p.noise, p.terms = p.sum+other.sum, p.rss+other.rss, p.noise+other.noise, p.terms+other.terms
}

// resolution returns the least change of the sum that cannot be rounding error.
func (p *point) resolution() float64 {
	l := problem.Linearisation{Sum: p.sum, Noise: p.noise}
	return l.Resolution()
}

// margin returns the least change of the sum that tells two minima apart.
func (p *point) margin() float64 { return driver.Alike*p.sum + p.resolution() }

func (p *point) defined() bool { return p.sum <= math.MaxFloat64 }

// part is a set within a profile.
type part struct {
	*set
	// last is from the profile's last evaluation, as are the reduced equations, and best from its best.
	last, best point
	reduced
	// sloping says that the last evaluation left a gradient in the local parameters, as it does at a corner.
	sloping bool
	// status is the verdict on the local parameters. After a failure, some are frozen where they ended.
	status rt.Status
	frozen dense.Set
	// thawed says that the set has been frozen and freed again, and searched that it has had a search of its own.
	thawed, searched bool
	// misfit says that its residuals are not like noise of the others' size.
	misfit bool
}

// profile is the cost of some sets as a function of the shared parameters alone.
// Each evaluation begins at the local parameters of the best point, so one that goes astray leaves no trace.
type profile struct {
	*fit
	parts      []part
	last, best point
	// current says that the equations and the parts' last points are those of last.x.
	current bool
	// pinned keeps an evaluation from replacing the best point.
	pinned bool
	// tolerance is that of the local parameters.
	tolerance float64
	// equations has the pooled equations, as problem.Equations lays them out. A last row holds their rounding error.
	equations dense.Matrix
	// norms has the lengths of their columns, and gross what those were before the local parameters followed.
	norms, gross []float64
	// absorbed has the variables that have an effect, but one which the local parameters undo in full.
	absorbed dense.Set

	arena         *dense.Arena
	column, block []float64 // work space for pool
}

// variance returns that of the noise, at a point where twice the cost is sum.
func (p *profile) variance(sum float64) float64 { return stats.NoiseOf(p.Model, p.dof).Variance(sum) }

// newProfile returns the profile of those of the sets that have rows.
func (f *fit) newProfile(sets []*set) *profile {
	n, shared := f.Model.Params, len(f.columns)
	p := &profile{
		fit: f, tolerance: coarseTolerance, parts: make([]part, 0, len(sets)), last: newPoint(make([]float64, shared)), best: newPoint(make([]float64, shared)),
		equations: new(dense.Arena).Matrix(shared+1, shared+2), norms: make([]float64, shared), gross: make([]float64, shared), arena: newArena(shared, shared+1),
	}
	numbers := newSlab(len(sets) * (2*n + shared*(shared+2)))
	for _, s := range sets {
		if s.residuals > 0 {
			p.parts = append(p.parts, part{set: s, last: newPoint(numbers.Vector(n)), best: newPoint(numbers.Clone(s.start)), reduced: newReduced(numbers, shared)})
		}
	}
	p.column = make([]float64, len(p.parts))
	return p
}

// each calls do for every part, on a worker that is bound to it.
func (p *profile) each(do func(w *worker, s *part)) {
	p.sweep(len(p.parts), p.residuals/p.Sets, func(w *worker, i int) {
		s := &p.parts[i]
		w.bind(s.set)
		do(w, s)
		w.release(s.set)
	})
}

// refused reports whether an evaluation has failed for want of passes, or because the fit was cancelled.
func (p *profile) refused() bool {
	for i := range p.parts {
		if p.parts[i].refused {
			return true
		}
	}
	return p.ctx.Err() != nil
}

// stopped reports whether the user's limits allow no further step.
func (p *profile) stopped() bool {
	return p.refused() || p.Options.MaxIterations > 0 && p.iterations >= p.Options.MaxIterations
}

// evaluate makes shared the last point, unless it is that already.
func (p *profile) evaluate(shared []float64) {
	if !p.current || !slices.Equal(shared, p.last.x) {
		p.evaluateFrom(shared, false)
	}
}

// evaluateAfresh is evaluate with the local parameters begun at their starts.
func (p *profile) evaluateAfresh(shared []float64) { p.evaluateFrom(shared, true) }

func (p *profile) evaluateFrom(shared []float64, afresh bool) {
	p.last, p.current = point{x: p.last.x}, true
	copy(p.last.x, shared)
	p.each(func(w *worker, s *part) { w.follow(s, shared, afresh, p.tolerance) })
	for i := range p.parts {
		p.last.add(&p.parts[i].last)
	}
	if p.last.defined() {
		n := len(shared)
		p.pool()
		p.equations.Set(n, n+1, math.Sqrt(p.last.noise)/(dense.Epsilon/2))
	}
	if !p.pinned && (p.last.sum < p.best.sum || !p.best.defined()) {
		p.keep()
	}
}

// idle returns the variables that have no effect on the profile at the last point.
func (p *profile) idle() (idle dense.Set) {
	for j, norm := range p.norms {
		idle.Put(j, norm == 0)
	}
	return idle
}

// keep makes the last point the best.
func (p *profile) keep() {
	p.best.copy(&p.last)
	for i := range p.parts {
		p.parts[i].best.copy(&p.parts[i].last)
	}
}
