package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// judgeRedundancy returns Converged if the point is a minimum but for directions that the data do not determine at all. Each must be an exact
// dependence of J's columns, or a column that another parameter has silenced. It may find a lower point instead. l is at the judged point.
func (j *judge) judgeRedundancy(l *problem.Linearisation) rt.Status {
	e, m := j.e, &j.model
	if j.lowest.copy(&j.here); m.underflowed {
		return rt.NotRun
	}
	defer e.Arena.Release(e.Arena.Mark())
	beside := e.NewLinearisation()
	var idle dense.Set
	for k, norm := range l.Norms {
		idle.Put(k, norm == 0 && !e.Fixed.Has(k))
	}
	dependent := j.dependentColumns(l)
	if idle.Union(dependent).Empty() || !l.Defined() {
		return rt.NotRun
	}
	// A column is silenced if it comes back when the parameters that are zero or on a bound move. Otherwise it has underflowed,
	// or has no rows, and only the probes of the normal effort can tell which.
	if !idle.Without(e.Linear).Empty() {
		for k, x := range l.X {
			if beside.X[k] = x; !e.Fixed.Has(k) && (x == 0 || x == e.Lower[k] || x == e.Upper[k]) {
				beside.X[k] = e.Clamp(k, x+rt.If(x == e.Upper[k], -nearby, nearby)*j.sizes[k])
			}
		}
		e.Linearise(&beside, beside.X, false)
		for k, norm := range beside.Norms {
			switch {
			case !idle.Has(k) || e.Linear.Has(k) || norm > 0:
			case e.Quick:
				return rt.Plateau
			default:
				return rt.NotRun
			}
		}
	}
	// A smooth model cannot lose rank over a whole region, unless its terms have underflowed.
	if !dependent.Empty() && e.Origin().Sound && !e.Piecewise && !j.exact() && !j.touchesBound() {
		return rt.Plateau
	}
	// A start far out on an asymptote looks redundant too. But there the rank comes back as the parameters shrink.
	if !dependent.Empty() && !e.Origin().Sound {
		for k, x := range l.X {
			beside.X[k] = rt.If(e.Fixed.Has(k), x, e.Clamp(k, x*math.Sqrt(e.RankCutoff())))
		}
		if e.Linearise(&beside, beside.X, true); j.dependentColumns(&beside).Len() < dependent.Len() {
			return rt.NotRun
		}
	}
	if !j.isMinimumWithout(idle.Union(dependent)) {
		return rt.NotRun
	}
	return rt.Converged
}

func (j *judge) touchesBound() bool {
	for k, x := range j.here.x {
		if !j.e.Fixed.Has(k) && (x == j.e.Lower[k] || x == j.e.Upper[k]) {
			return true
		}
	}
	return false
}

// dependentColumns returns the parameters, of those that can move, whose columns are combinations of the others to within rounding. It spares the linear ones.
func (j *judge) dependentColumns(l *problem.Linearisation) (dependent dense.Set) {
	// The rounding error of a unit column's remainder is within this multiple of the rank's cutoff.
	const margin = 100

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	active, basis, column, count := e.Active(l), e.Arena.Matrix(e.Params, e.Params), e.Arena.Vector(e.Params), 0
	for _, linear := range [...]bool{true, false} {
		for k := range e.Params {
			if !active.Has(k) || e.Linear.Has(k) != linear {
				continue
			}
			for i := range column {
				column[i] = l.Factor.At(i, k)
			}
			if basis.Extend(count, column, margin*e.RankCutoff()) {
				count++
			} else {
				dependent.Put(k, true)
			}
		}
	}
	return dependent
}

// isMinimumWithout reports whether the cost is no lower a little way along each of the Hessian's flat axes, and the point is regular with those parameters held.
func (j *judge) isMinimumWithout(held dense.Set) bool {
	e := j.e
	a, d := j.findAxes(), e.Arena.Vector(e.Params)
	for i, curvature := range a.curvatures {
		if curvature < -weakCurvature && j.stationary() {
			return false
		}
		for _, t := range [...]float64{-nearby, nearby, -0.5, 0.5} {
			if a.weak(i) && !j.exact() && j.inParameters(d, a.directions.Row(i)) {
				e.Move(j.trial.x, j.here.x, t, d)
				j.compare(true)
			}
		}
	}
	if j.foundLower() {
		return false
	}
	regular := j.isRegularHolding(held)
	if !regular {
		j.build(false)
	}
	j.lowest.copy(&j.here)
	return regular && !j.fallsPastCorner()
}
