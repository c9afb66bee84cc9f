package solver

import (
	"sync"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// equation is a function's gradient, its value, and a bound on the value's rounding error.
type equation [NumParams + 2]float64

// triangle is the lower triangle of a symmetric matrix, row by row.
type triangle [NumParams * (NumParams + 1) / 2]float64

// results holds the answer to any of the library's requests.
type results [numResults]float64

// link serves the library's requests. It holds the buffers that the two sides share.
type link struct {
	*fit
	x       vector
	in      [numArguments]float64
	out     *results
	hessian triangle
	held    mask
}

// spareSolvers lends memory to the functions that have no Solver.
var spareSolvers = sync.Pool{New: func() any { return new(Solver) }}

// problem describes the fit to the library. eval must be l.eval, which stays on the stack only if the caller makes it.
func (l *link) problem(eval func(solve.Request, int, int) bool) solve.Problem {
	low, high := &lower, &upper
	if computesBounds && l.state != nil {
		low, high = &l.state.lower, &l.state.upper
	}
	p := solve.Problem{
		Model: &model, Rows: l.rows, Lower: low[:], Upper: high[:], Fixed: l.held[:],
		X: l.x[:], In: l.in[:], Out: l.out[:], Hessian: l.hessian[:], Eval: eval,
	}
	if l.state != nil {
		p.Sums = l.state.sums[:numSums-1]
		if tallies {
			p.Totals = l.state.totals[:]
		}
	}
	return p
}

// allHeld marks the parameters that the spec fixes, that the caller holds, or whose bounds are equal.
func (f *fit) allHeld() (all mask) {
	for k := range all {
		all[k] = model.AlwaysFixed.Has(k) || f.held[k] || computesBounds && f.state.lower[k] == f.state.upper[k]
	}
	return all
}

// callLibrary goes on from x, after the work that is done. If that has converged, it only finds the errors.
func (f *fit) callLibrary(done solve.Outcome, x, stdErr *vector) solve.Outcome {
	l := link{fit: f, out: new(results), held: f.allHeld()}
	p, start := l.problem(l.eval), f.state.start
	if needsMemory {
		f.reserve(&p)
	}
	settings := solve.Settings{Options: *f.options, Start: start[:], Iterations: done.Iterations, Evaluations: done.Evaluations, Cancelled: f.cancelled}
	if f.options.StdErr {
		settings.StdErr = stdErr[:]
	}
	if iterates && done.Status == Converged {
		return solve.Outcome{Evaluations: solve.StandardErrors(&p, &settings, x[:])}
	}
	switch {
	case isPolyhedral:
		return solve.Polyhedral(&p, &settings, x[:])
	case minimises:
		return solve.Minimise(&p, &settings, x[:])
	default:
		return solve.Squares(&p, &settings, x[:])
	}
}

// reserve gives the library the memory that it needs for each row.
func (f *fit) reserve(p *solve.Problem) {
	f.memory.library = solve.Reserve(p, f.memory.library)
	p.Memory = f.memory.library
}

// takeLimits leaves in l.out the answer to a request that has not come out finite.
func (l *link) takeLimits(what solve.Request, row int) {
	p := l.problem(l.eval)
	solve.Evaluate(&p, what, row)
}

// eval serves a request for the n rows from lo.
func (l *link) eval(what solve.Request, lo, n int) bool {
	if hasTracks && n > 0 {
		l.track(&l.x, solve.DetailOf(what))
	}
	switch {
	case hasPass && what == solve.Pass:
		l.state.x = l.x
		if hasLoss && !minimises {
			l.state.blend = 1
		}
		l.pass()
		if minimises {
			addCommonTerms(l.d, &l.x, float64(l.fittedRows()), &l.state.sums)
		}
	case hasPass && !minimises && what == solve.Coefficients:
		*(*[numTerms]float64)(l.out[:]) = coefficients(l.d, &l.x)
	case selects && what == solve.Selection:
		markFitted(l.out[:n], l.d, lo)
	case tallies && what == solve.Tally:
		l.state.x = l.x
		tally(l.state, l.d, l.out, lo, n)
	case hasData && what == solve.Cell:
		l.out[0] = l.d.columns()[n][lo]
	case hasInputs && what == solve.Input:
		l.out[0] = l.d.inputs()[n]
	case hasDerived && what == solve.Derived:
		e := derivedEquations(l.d, &l.x)
		put(l.out[:], e[:])
	case hasConstraints && what == solve.Constraints:
		e := constraintEquations(l.d, &l.x)
		put(l.out[:], e[:])
	case hasConstraints && what == solve.ConstraintCurvature:
		addConstraintCurvature(l.d, &l.x, (*[numConstraints]float64)(l.in[:]), &l.hessian)
	case hasCovariance && what == solve.Covariance:
		l.out[0], l.out[1] = l.d.covariance()[lo*l.rows+n], l.d.covariance()[n*l.rows+lo]
	case sumsObjective && what >= solve.Value && what <= solve.Rounding:
		return l.sumObjective(what, lo, n)
	case hasResiduals && what < solve.Value:
		return l.evalRows(what, lo, n)
	default:
		return false
	}
	return true
}

// evalRows serves the requests that are about the residuals.
func (l *link) evalRows(what solve.Request, lo, n int) bool {
	d, x, out := l.d, &l.x, l.out[:]
	if !hasCurvature && what == solve.Curvature {
		return false
	}
	for i := lo; i < lo+n; i++ {
		switch {
		case what == solve.Residuals:
			r := residualRow(d, i, x)
			out = out[copy(out, r[:]):]
		case what == solve.Equations:
			e := equationRow(d, i, x)
			out = put(out, e[:])
		case what == solve.LimitEquations:
			e := limitRow(d, i, x)
			out = put(out, e[:])
		case widens && what == solve.WideEquations:
			e := wideRow(d, i, x, l.in[0])
			out = put(out, e[:])
		case hasCurvature && what == solve.Curvature:
			addCurvature(d, i, x, (*[perRow]float64)(l.in[(i-lo)*perRow:]), &l.hessian)
		case hasLoss && what == solve.LossTerms:
			for _, terms := range lossAt(d, i, x, (*[perRow]float64)(l.in[(i-lo)*perRow:])) {
				*(*[4]float64)(out), out = terms, out[4:]
			}
		case hasShifts && what == solve.ShiftedEquation:
			*(*[numShifted]float64)(out) = shiftedRow(d, i, x, (*[numShifts]float64)(l.in[:]))
		case hasModel && what == solve.Observations:
			left, sigma := observe(d, i)
			out = putPairs(out, &left, &sigma)
		case hasModel && what == solve.Predictions:
			*(*[perRow]float64)(out[(i-lo)*perRow:]) = predictRow(d, i, x)
		case hasModel && widens && what == solve.WidePredictions:
			right, bound := widePrediction(d, i, x, l.in[0])
			out = putPairs(out, &right, &bound)
		default:
			return false
		}
	}
	return true
}

// put copies equations to out, and returns the rest of it.
func put(out []float64, equations []equation) []float64 {
	for j := range equations {
		*(*equation)(out) = equations[j]
		out = out[len(equation{}):]
	}
	return out
}

// putPairs copies the elements of a and b to out in turn, and returns the rest of it.
func putPairs(out []float64, a, b *[perRow]float64) []float64 {
	for j := range a {
		out[2*j], out[2*j+1] = a[j], b[j]
	}
	return out[2*perRow:]
}

// sumObjective serves the requests that treat the cost as a sum of terms, one for each row.
func (l *link) sumObjective(what solve.Request, lo, n int) bool {
	d, x := l.d, &l.x
	if !hasHessian && (what == solve.Hessian || what == solve.LimitHessian) {
		return false
	}
	var (
		sum      [2]float64
		gradient vector
	)
	for i := lo; i < lo+n; i++ {
		if selects && !selected(d, i) {
			continue
		}
		var value, offset float64
		switch {
		case what == solve.Value:
			value, offset = termValue(d, i, x)
		case what == solve.Gradient:
			value, offset = addTermGradient(d, i, x, &gradient)
		case what == solve.LimitGradient:
			value, offset = addLimitGradient(d, i, x, &gradient)
		case hasHessian && what == solve.Hessian:
			addTermHessian(d, i, x, &l.hessian)
		case hasHessian && what == solve.LimitHessian:
			addLimitHessian(d, i, x, &l.hessian)
		default:
			if bound := termRounding(d, i, x); rt.Finite(bound) {
				value = bound
			}
		}
		sum[0], sum[1] = sum[0]+value, sum[1]+offset
	}
	l.out[0], l.out[1], *(*vector)(l.out[2:]) = sum[0], sum[1], gradient
	return true
}
