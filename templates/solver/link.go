package solver

import (
	"sync"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
	"github.com/optgen/optgen/runtime/library/dynamic"
	"github.com/optgen/optgen/runtime/library/slot"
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
	columns [numColumns][]float64
	inputs  [numInputs]float64
	fixed   mask
	tables  [numTables]*rt.Table //optgen:optional

	x       vector
	in      [numArguments]float64
	out     *results
	sums    *sums // nil if the fit has no state
	hessian triangle
}

// spareSolvers lends memory to the functions that have no Solver.
var spareSolvers = sync.Pool{New: func() any { return new(Solver) }}

// problem describes the fit to the library. eval must be l.eval, which stays on the stack only if the caller makes it.
func (l *link) problem(eval func(library.Request, int, int) bool) library.Problem {
	l.inputs, l.fixed = l.d.inputs(), l.held
	p := library.Problem{
		Model: model, Columns: l.columns[:], Inputs: l.inputs[:], Covariance: l.d.covariance(), Lower: lower[:], Upper: upper[:], Held: l.fixed[:],
		X: l.x[:], In: l.in[:], Out: l.out[:], Hessian: l.hessian[:], Eval: eval,
	}
	if hasTables {
		l.tables = l.d.tables()
		p.Tables = l.tables[:]
	}
	if l.sums != nil {
		low, high := l.bounds()
		p.Lower, p.Upper, p.Sums = low[:], high[:], l.sums[:numSums-1]
	}
	return p
}

// eval serves a request for the n rows from lo.
func (l *link) eval(what library.Request, lo, n int) bool {
	if hasTracks && n > 0 {
		l.track(&l.x, dynamic.DetailOf(what))
	}
	switch {
	case hasPass && (what == library.Pass || what == library.Information):
		l.setPoint(rt.If(what == library.Pass, slot.Undamped, slot.Converged))
		if hasLoss && what == library.Pass {
			l.state[blendAt][l.lane] = l.in[0]
		}
		l.pass()
		if l.copySums(l.sums); minimises {
			addCommonTerms(l.d, &l.x, l.sums[numSums-2], l.sums)
		}
	case hasPass && !minimises && what == library.Coefficients:
		*(*[numTerms]float64)(l.out[:]) = coefficients(l.d, &l.x)
	case hasBlock && what == library.Block && l.sums != nil && vectorLanes() > 0:
		l.setPoint(slot.Undamped)
		if looksUp {
			l.lookUp(l.x)
		}
		block(l.state, l.d, l.out, lo, n, l.lane)
		return l.state[sumsAt][l.lane] == 0
	case selects && what == library.Selection:
		markFitted(l.out[:n], l.d, lo)
	case hasShifts && what == library.ShiftSigmas:
		*(*[numShifts]float64)(l.out[:]) = shiftSigmas(l.d, lo)
	case convolves && what == library.Signal:
		values, times := signalRow(l.d, lo)
		l.out[0], l.out[1] = values[n], times[n]
	case hasDerived && what == library.Derived:
		e := derivedEquations(l.d, &l.x)
		put(l.out[:], e[:])
	case hasConstraints && what == library.Constraints:
		e := constraintEquations(l.d, &l.x)
		put(l.out[:], e[:])
	case hasConstraints && what == library.ConstraintCurvature:
		addConstraintCurvature(l.d, &l.x, (*[numConstraints]float64)(l.in[:]), &l.hessian)
	case hasPriors && what == library.Priors:
		e := priorEquations(l.d, &l.x)
		put(l.out[:], e[:])
	case hasPriors && what == library.PriorCurvature:
		addPriorCurvature(l.d, &l.x, (*[numPriors]float64)(l.in[:]), &l.hessian)
	case hasPriors && what == library.PriorWeights:
		*(*[numPriors]float64)(l.out[:]) = priorWeights(l.d)
	case fitsNoise && what == library.SigmaEquations:
		for i, out := lo, l.out[:]; i < lo+n; i++ {
			e := sigmaRow(l.d, i, &l.x)
			out = put(out, e[:])
		}
	case sumsObjective && what >= library.Value && what <= library.Rounding:
		return l.sumObjective(what, lo, n)
	case hasResiduals && what < library.Value:
		return l.evalRows(what, lo, n)
	default:
		return false
	}
	return true
}

// setPoint gives the kernels the library's point. In the phase Converged a pass has the weights of the standard errors.
func (l *link) setPoint(phase float64) {
	for k, v := range &l.x {
		l.state[xAt+k][l.lane] = v
	}
	l.state[phaseAt][l.lane], l.state[blendAt][l.lane] = phase, 1
}

// evalRows serves the requests that are about the residuals.
func (l *link) evalRows(what library.Request, lo, n int) bool {
	d, x, out := l.d, &l.x, l.out[:]
	if !hasCurvature && what == library.Curvature {
		return false
	}
	for i := lo; i < lo+n; i++ {
		switch {
		case what == library.Residuals:
			r := residualRow(d, i, x)
			out = out[copy(out, r[:]):]
		case what == library.Equations:
			e := equationRow(d, i, x)
			out = put(out, e[:])
		case what == library.LimitEquations:
			e := limitRow(d, i, x)
			out = put(out, e[:])
		case widens && what == library.WideEquations:
			e := wideRow(d, i, x, l.in[0])
			out = put(out, e[:])
		case hasCurvature && what == library.Curvature:
			addCurvature(d, i, x, (*[perRow]float64)(l.in[(i-lo)*perRow:]), &l.hessian)
		case hasLoss && what == library.LossTerms:
			for _, terms := range lossAt(d, i, x, (*[perRow]float64)(l.in[(i-lo)*perRow:])) {
				*(*[4]float64)(out), out = terms, out[4:]
			}
		case hasShifts && what == library.ShiftedEquation:
			*(*[numShifted]float64)(out) = shiftedRow(d, i, x, (*[numShifts]float64)(l.in[:]))
		case hasModel && what == library.Observations:
			left, sigma := observe(d, i)
			out = putPairs(out, &left, &sigma)
		case hasModel && what == library.Predictions:
			*(*[perRow]float64)(out[(i-lo)*perRow:]) = predictRow(d, i, x)
		case hasModel && widens && what == library.WidePredictions:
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
func (l *link) sumObjective(what library.Request, lo, n int) bool {
	d, x := l.d, &l.x
	if !hasHessian && (what == library.Hessian || what == library.LimitHessian) {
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
		case what == library.Value:
			value, offset = termValue(d, i, x)
		case what == library.Gradient:
			value, offset = addTermGradient(d, i, x, &gradient)
		case what == library.LimitGradient:
			value, offset = addLimitGradient(d, i, x, &gradient)
		case hasHessian && what == library.Hessian:
			addTermHessian(d, i, x, &l.hessian)
		case hasHessian && what == library.LimitHessian:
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
