package problem

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// This file has the second derivatives of costs that are made of residuals.

// ExactCurvature reports whether the residuals' second derivatives come from formulas, and not from differences.
func (e *Evaluator) ExactCurvature() bool {
	return e.Shifts == 0 && !e.Correlated && !e.secant && e.Cost != FittedNoise && e.problem.Eval(Curvature, 0, 0)
}

// SecondOrder sets s to the term that Gauss-Newton leaves out: the cost's Hessian at l, less the
// normal matrix of l.Factor. Its variables are the parameters times the scales, which must be above
// zero, since in the parameters' own units it could overflow. At least those in needed are set.
func (e *Evaluator) SecondOrder(s dense.Matrix, l *Linearisation, scales []float64, needed dense.Set) {
	clear(s.Data)
	if !e.ExactCurvature() {
		e.differenceSecondOrder(s, l, scales, needed)
		return
	}
	if !e.BeginPasses(1) {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	block, curvature := e.NewBlock(), e.Arena.Matrix(e.Params, e.Params)
	weights, unit := e.Arena.Vector(block.Rows), rt.If(l.Sum > 0 && !e.HasLoss(), math.Sqrt(l.Sum), 1)
	clear(e.problem.Hessian)
	for lo := 0; lo < e.Rows; {
		count := 0
		if e.HasLoss() {
			equations := e.Equations(block, l.X, lo)
			losses := e.Losses(equations, l.X, lo)
			for count = 0; count < equations.Rows; count++ {
				loss, gradient := losses.At(count), equations.Row(count)
				if weights[count] = loss.Derivative; loss.Curvature == loss.Weight {
					continue
				}
				for next := 1; e.Imaginary.Has(count%e.PerRow + next); next++ {
					toLength(gradient, equations.Row(count+next), e.Params)
				}
				for k, scale := range scales {
					gradient[k] /= scale
				}
				s.AddOuter(loss.Curvature-loss.Weight, gradient)
			}
		} else {
			count = len(e.Residuals(weights, l.X, lo))
			dense.Scale(weights[:count], 1/unit)
		}
		e.addCurvature(weights[:count], lo)
		lo += count / e.PerRow
	}
	curvature.AddPacked(e.problem.Hessian)
	AddScaledCurvature(s, curvature, unit, scales)
	clear(curvature.Data)
	if e.AddPriorCurvature(curvature, l.X, true); e.Penalty.On {
		e.addPenaltyCurvature(curvature, l.X, true)
	}
	AddScaledCurvature(s, curvature, 1, scales)
}

// toLength replaces the equation of a residual by that of the length of it and another.
func toLength(equation, other []float64, params int) {
	if length := math.Hypot(equation[params], other[params]); length > 0 {
		dense.Scale(equation[:params], equation[params]/length)
		dense.AddScaled(equation[:params], other[params]/length, other[:params])
		equation[params] = length
	}
}

// AddScaledCurvature adds factor times h, which is in the parameters' own units, to dst, whose
// variables are the parameters times the scales. It leaves out elements that are not finite.
func AddScaledCurvature(dst, h dense.Matrix, factor float64, scales []float64) {
	for j, rowScale := range scales {
		for k, v := range h.Row(j) {
			if v = v / rowScale * (factor / scales[k]); rt.Finite(v) {
				dst.Add(j, k, v)
			}
		}
	}
}

// addCurvature adds to the packed Hessian the second derivatives at X of a block's residuals, each times its weight.
func (e *Evaluator) addCurvature(weights []float64, lo int) {
	row, count := e.locate(lo, len(weights)/e.PerRow)
	for i, weight := range weights {
		// A residual that is not finite has only a limit, whose curvature is not known.
		e.problem.In[i] = rt.If(rt.Finite(weight), weight, 0)
	}
	e.problem.Eval(Curvature, row, count)
}

// curvatureStep returns the step for a difference of the Jacobian by a parameter with the value x.
// reach is the change of the parameter that would change the residuals by their own size.
func curvatureStep(x, reach float64) float64 {
	const (
		share        = 1e-5 // about the cube root of the machine epsilon
		mostMultiple = 100  // a weak parameter's reach may be far beyond where the model is smooth
		leastUnits   = 1e3  // in the last place, so that the step itself has three digits
	)
	size := math.Abs(x)
	if reach == 0 { // the residuals are zero, so they give no scale
		reach = rt.If(size > 0, size, 1)
	}
	if size > 0 {
		reach = min(reach, mostMultiple*size)
	}
	return max(share*rt.If(rt.Finite(reach), reach, 1), leastUnits*dense.Epsilon*size)
}

// differenceSecondOrder takes central differences of the gradient, which are one-sided at a bound.
func (e *Evaluator) differenceSecondOrder(s dense.Matrix, l *Linearisation, scales []float64, needed dense.Set) {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	beside, gradient := e.NewLinearisation(), e.Arena.Vector(n)
	for k, x := range l.X {
		if !needed.Has(k) {
			continue
		}
		step, span := curvatureStep(x, math.Sqrt(e.Size(l.Sum))/l.Norms[k]), 0.0
		for _, side := range [...]float64{-1, 1} {
			copy(beside.X, l.X)
			beside.X[k] = e.Clamp(k, x+side*step)
			if e.Linearise(&beside, beside.X, l.ByQR); !beside.Defined() {
				beside.Copy(l)
			}
			beside.ScaledGradient(gradient, scales)
			dense.AddScaled(s.Row(k), side, gradient)
			span += side * (beside.X[k] - x) * scales[k]
		}
		dense.Scale(s.Row(k), rt.If(span > 0, 1/span, 0))
	}
	s.Symmetrise()
	for i := range n {
		for k, norm := range l.Norms {
			gradient[k] = l.Factor.At(i, k) * (norm / scales[k])
		}
		s.AddOuter(-1, gradient)
	}
}

// AddWeightedCurvature adds to h the residuals' Hessians at x, each times its weight. Where they are
// differenced, reach has the change of each parameter that would change the residuals by their own size.
func (e *Evaluator) AddWeightedCurvature(h dense.Matrix, x, weights, reach []float64) {
	if !e.ExactCurvature() {
		e.differenceWeightedCurvature(h, x, weights, reach)
		return
	}
	if !e.BeginPasses(1) {
		return
	}
	clear(e.problem.Hessian)
	for lo, count := e.weightedRows(weights, 0); count > 0; lo, count = e.weightedRows(weights, lo+count) {
		copy(e.problem.X, x)
		e.addCurvature(weights[lo*e.PerRow:][:count*e.PerRow], lo)
	}
	h.AddPacked(e.problem.Hessian)
}

func (e *Evaluator) differenceWeightedCurvature(h dense.Matrix, x, weights, reach []float64) {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	sum, beside, block := e.Arena.Matrix(n, n), e.Arena.Clone(x), e.NewBlock()
	for k, v := range x {
		step := curvatureStep(v, reach[k])
		ends := [...]float64{e.Clamp(k, v-step), e.Clamp(k, v+step)}
		if e.Fixed.Has(k) || ends[0] == ends[1] {
			continue
		}
		for side, end := range ends {
			if beside[k] = end; !e.BeginEquations() {
				return
			}
			factor := float64(2*side-1) / (ends[1] - ends[0])
			for lo, count := e.weightedRows(weights, 0); count > 0; lo, count = e.weightedRows(weights, lo+count) {
				equations := e.Equations(block.Top(count*e.PerRow), beside, lo)
				for i, weight := range weights[lo*e.PerRow:][:equations.Rows] {
					if weight != 0 {
						dense.AddScaled(sum.Row(k), factor*weight, equations.Row(i))
					}
				}
			}
		}
		beside[k] = v
	}
	sum.Symmetrise()
	dense.AddScaled(h.Data, 1, sum.Data)
}

// weightedRows returns the next block of rows, from that one on, of which each has a weight that is not zero.
// The others are never evaluated, since their second derivatives need not be finite. Whitening needs every row.
func (e *Evaluator) weightedRows(weights []float64, from int) (lo, count int) {
	needed := func(row int) bool {
		return e.Correlated || slices.ContainsFunc(weights[row*e.PerRow:][:e.PerRow], isNotZero)
	}
	for lo = from; lo < e.Rows && !needed(lo); {
		lo++
	}
	if lo == e.Rows {
		return lo, 0
	}
	_, most := e.locate(lo, e.BlockRows)
	for count < most && needed(lo+count) {
		count++
	}
	return lo, count
}

func isNotZero(v float64) bool { return v != 0 }
