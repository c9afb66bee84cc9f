package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Objective returns the objective at p, summed over the rows if there are data, with any priors.
// It is NaN if the columns differ in length.
//
//optgen:if hasObjective
func Objective(d Data, p Params) float64 {
	l := link{fit: &fit{d: &d, rows: d.rows()}, columns: d.columns(), x: p.vector(), out: new(results)}
	if hasTracks {
		defer spareSolvers.Put(l.borrowTracks(library.Value))
	}
	if l.sumObjective(library.Value, 0, l.rows); l.rows < 0 {
		return math.NaN()
	}
	if hasPriors {
		for _, e := range priorEquations(l.d, &l.x) {
			l.out[0] += e[NumParams] * e[NumParams] / 2
		}
	}
	return l.out[0] + l.out[1]
}

// Gradient writes the Objective's derivatives to dst, as far as dst reaches,
// fixed parameters included. Where a textbook derivative is NaN it gives the limit.
//
//optgen:if hasObjective
func Gradient(dst []float64, d Data, p Params) {
	l := link{fit: &fit{d: &d, rows: d.rows()}, columns: d.columns(), x: p.vector(), out: new(results)}
	if hasTracks {
		defer spareSolvers.Put(l.borrowTracks(library.Gradient))
	}
	if l.sumObjective(library.Gradient, 0, l.rows); l.rows < 0 || math.IsNaN(l.out[0]) {
		fillNaN(dst, NumParams)
		return
	}
	gradient := l.out[2:][:NumParams]
	if !rt.AllFinite(gradient) {
		problem := l.problem(l.eval)
		problem.TakeLimits(library.Gradient)
	}
	if hasPriors {
		for _, e := range priorEquations(l.d, &l.x) {
			for k := range gradient {
				gradient[k] += e[NumParams] * e[k]
			}
		}
	}
	copy(dst, gradient)
}

// Hessian writes the Objective's second derivatives to dst, NumParams rows of
// NumParams, as far as dst reaches, fixed parameters included. Where their
// formulas would be too long to generate, they are differences of the Gradient.
//
//optgen:if hasObjective
func Hessian(dst []float64, d Data, p Params) {
	l := link{fit: &fit{d: &d, rows: d.rows()}, columns: d.columns(), x: p.vector(), out: new(results)}
	if math.IsNaN(Objective(d, p)) {
		fillNaN(dst, NumParams*NumParams)
		return
	}
	if hasTracks {
		defer spareSolvers.Put(l.borrowTracks(library.Gradient))
	}
	if !l.sumObjective(library.Hessian, 0, l.rows) || !rt.AllFinite(l.hessian[:]) {
		problem := l.problem(l.eval)
		problem.TakeLimits(library.Hessian)
	}
	if hasPriors {
		l.addPriorHessian()
	}
	for i := range min(len(dst), NumParams*NumParams) {
		j, k := max(i/NumParams, i%NumParams), min(i/NumParams, i%NumParams)
		dst[i] = l.hessian[j*(j+1)/2+k]
	}
}

// addPriorHessian adds the Hessian of half the priors' squares.
func (l *link) addPriorHessian() {
	var residuals [numPriors]float64
	for i, e := range priorEquations(l.d, &l.x) {
		residuals[i] = e[NumParams]
		for j := range NumParams {
			for k := range j + 1 {
				l.hessian[j*(j+1)/2+k] += e[j] * e[k]
			}
		}
	}
	addPriorCurvature(l.d, &l.x, &residuals, &l.hessian)
}

// fillNaN writes up to n NaNs to dst.
func fillNaN(dst []float64, n int) {
	for i := range min(n, len(dst)) {
		dst[i] = math.NaN()
	}
}
