package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// This file treats the cost as a general function, with the penalty if that is on.

// Point is a point with the cost there, which is Value plus Offset. The offset has
// the terms that no free parameter changes, so they cost the value no digits.
type Point struct {
	X, Gradient []float64
	// Value is +Inf outside the domain.
	Value, Offset float64
	// Overflowed says that the point is outside the domain because the cost is infinite, and not NaN.
	Overflowed bool
}

// NewPoint returns a Point at x, in the arena, that has not been evaluated.
func (e *Evaluator) NewPoint(x []float64) Point {
	return Point{X: e.Arena.Clone(x), Gradient: e.Arena.Vector(e.Params)}
}

// Copy makes p a copy of from.
func (p *Point) Copy(from *Point) {
	p.Value, p.Offset, p.Overflowed = from.Value, from.Offset, from.Overflowed
	copy(p.X, from.X)
	copy(p.Gradient, from.Gradient)
}

// Defined reports whether the point lies in the model's domain.
func (p *Point) Defined() bool { return p.Value <= math.MaxFloat64 }

// Cost returns the whole cost.
func (p *Point) Cost() float64 { return p.Value + p.Offset }

// Value sets the cost at p.X.
func (e *Evaluator) Value(p *Point) { e.evaluate(p, false) }

// Gradient sets the cost and the gradient at p.X. A fixed parameter's derivative is zero.
func (e *Evaluator) Gradient(p *Point) { e.evaluate(p, true) }

func (e *Evaluator) evaluate(p *Point, withGradient bool) {
	switch {
	case !e.sumsFormulas:
		mark := e.Arena.Mark()
		l := e.NewLinearisation()
		e.Linearise(&l, p.X, false)
		l.Gradient(p.Gradient)
		p.Value, p.Offset = rt.If(l.Defined(), l.Sum/2, math.NaN()), 0
		e.Arena.Release(mark)
	case e.Pass >= GradientPass && e.fromPass(p, withGradient), e.Pass == ValuePass && !withGradient && e.fromPass(p, false):
	case !e.BeginPasses(1):
		p.Value = math.NaN()
	case withGradient:
		e.sumGradient(p, false)
	default:
		e.sumValue(p)
	}
	if e.sumsFormulas {
		e.addToRows(p, withGradient)
	}
	if withGradient && !e.Fixed.Empty() {
		for k := range p.Gradient {
			p.Gradient[k] = rt.If(e.Fixed.Has(k), 0, p.Gradient[k])
		}
	}
	// Minus infinity is outside the domain too, because an overflow on the way can give it.
	p.Overflowed = false
	if !rt.Finite(p.Cost()) || !dense.Finite(p.X) || withGradient && !dense.Finite(p.Gradient) {
		e.Bottomless = e.Bottomless || math.IsInf(p.Value, -1)
		p.Value, p.Overflowed = math.Inf(1), math.IsInf(p.Value, 0)
	}
}

// fromPass fills p from one fused pass, and reports whether that came out finite.
func (e *Evaluator) fromPass(p *Point, withGradient bool) bool {
	sums := e.problem.Sums
	if !e.fusedPass(p.X) {
		return false
	}
	p.Value, p.Offset = sums[0], sums[1]
	if withGradient {
		copy(p.Gradient, sums[2:])
	}
	return rt.Finite(p.Cost()) && (!withGradient || dense.Finite(p.Gradient))
}

// fusedPass leaves the sums at x in the Problem, unless they are there already.
func (e *Evaluator) fusedPass(x []float64) bool {
	same := e.summed
	for k, v := range x {
		same = same && e.summedAt[k] == v
	}
	if same {
		return true
	}
	if !e.BeginPasses(1) {
		return false
	}
	e.summed = true
	copy(e.summedAt, x)
	copy(e.problem.X, x)
	return e.problem.Eval(Pass, 0, e.problem.Rows)
}

func (e *Evaluator) sumValue(p *Point) {
	p.Value, p.Offset = 0, 0
	copy(e.problem.X, p.X)
	for lo := 0; lo < e.Rows; {
		row, count := e.locate(lo, e.Rows)
		e.problem.Eval(Value, row, count)
		p.Value, p.Offset, lo = p.Value+e.problem.Out[0], p.Offset+e.problem.Out[1], lo+count
	}
}

// sumGradient adds up the rows' terms and their gradients. For keepInfinite see takeLimits.
func (e *Evaluator) sumGradient(p *Point, keepInfinite bool) {
	out := e.problem.Out
	copy(e.problem.X, p.X)
	// If the whole sum has a derivative that is not finite, the rows are taken one by one.
	for _, most := range [...]int{e.Rows, 1} {
		p.Value, p.Offset = 0, 0
		clear(p.Gradient)
		for lo := 0; lo < e.Rows; {
			row, count := e.locate(lo, most)
			e.problem.Eval(Gradient, row, count)
			p.Value, p.Offset, lo = p.Value+out[0], p.Offset+out[1], lo+count
			if count == 1 && rt.Finite(out[0]) && !dense.Finite(out[2:][:e.Params]) {
				e.addGradientLimits(p.Gradient, row, keepInfinite)
			} else {
				dense.AddScaled(p.Gradient, 1, out[2:])
			}
		}
		if e.Rows == 1 || !rt.Finite(p.Value) || dense.Finite(p.Gradient) {
			return
		}
	}
}

// addGradientLimits adds the gradient in Out, which is that of one row, with limits in place of what is not finite.
func (e *Evaluator) addGradientLimits(sum []float64, row int, keepInfinite bool) {
	defer e.Arena.Release(e.Arena.Mark())
	p := &e.problem
	gradient := e.Arena.Clone(p.Out[2:][:e.Params])
	for k := range gradient {
		e.derivativeLimits(gradient[k:k+1], k, keepInfinite, func(int) (value, derivative float64) {
			p.Eval(LimitGradient, row, 1)
			return p.Out[0], p.Out[2+k]
		})
	}
	dense.AddScaled(sum, 1, gradient)
}

// addToRows adds what belongs to no row: the priors, the penalty and the lift.
func (e *Evaluator) addToRows(p *Point, withGradient bool) {
	defer e.Arena.Release(e.Arena.Mark())
	p.Offset += e.lifted
	if e.addSquares(p, e.PriorsAt(e.NewPriors(), p.X), withGradient); e.Penalty.On {
		e.addSquares(p, e.penaltyEquations(p.X), withGradient)
	}
}

// Rounding returns a bound on the rounding error of the value at x.
func (e *Evaluator) Rounding(x []float64) (bound float64) {
	defer e.Arena.Release(e.Arena.Mark())
	if !e.sumsFormulas {
		l := e.NewLinearisation()
		e.Linearise(&l, x, true)
		return math.Sqrt(l.Sum)*math.Sqrt(l.Noise) + l.Noise
	}
	if !e.BeginPasses(1) {
		return 0
	}
	copy(e.problem.X, x)
	for lo := 0; lo < e.Rows; {
		row, count := e.locate(lo, e.Rows)
		e.problem.Eval(Rounding, row, count)
		bound, lo = bound+dense.Epsilon*e.problem.Out[0], lo+count
	}
	if e.Penalty.On {
		bound += e.roundingOfSquares(e.penaltyEquations(x))
	}
	return bound + e.roundingOfSquares(e.PriorsAt(e.NewPriors(), x))
}

// Measure returns the cost, without the penalty, and the plain sum of squares at x. It takes one
// pass, even for a secant method. Both are +Inf outside the domain, and an objective's sum of squares is NaN.
func (e *Evaluator) Measure(x []float64) (cost, rss float64) {
	defer e.Arena.Release(e.Arena.Mark())
	if !e.BeginPasses(1) {
		return math.Inf(1), math.Inf(1)
	}
	if e.Cost == Objective {
		p := e.NewPoint(x)
		e.sumValue(&p)
		p.Value += e.PriorSquares(x) / 2
		return rt.If(rt.Finite(p.Cost()), p.Cost(), math.Inf(1)), math.NaN()
	}
	// With every parameter fixed, the equations have only their values.
	fixed := e.Fixed
	e.Fixed = dense.All(e.Params)
	defer func() { e.Fixed = fixed }()
	block := e.NewBlock()
	for lo := 0; lo < e.Rows; {
		equations := e.Equations(block, x, lo)
		cost, rss = e.addCost(cost, equations, x, lo), rss+sumOfSquares(equations, e.Params)
		lo += equations.Rows / e.PerRow
	}
	priors := e.PriorSquares(x)
	if cost, rss = cost+priors/2+e.lifted, rss+priors; !rt.Finite(cost) {
		return math.Inf(1), math.Inf(1)
	}
	return cost, rss
}

// addCost returns the cost after the equations of the rows from lo have been added to it.
func (e *Evaluator) addCost(cost float64, equations dense.Matrix, x []float64, lo int) float64 {
	var losses Losses
	if e.HasLoss() {
		losses = e.Losses(equations, x, lo)
	}
	part := 0.0
	for i := range equations.Rows {
		switch r := equations.At(i, e.Params); e.Cost {
		case LargestSize:
			cost = max(cost, math.Abs(r))
		case SumOfSizes:
			part += math.Abs(r)
		case SumOfSquares:
			part += r * r / 2
		default:
			part += losses.At(i).Twice / 2
		}
	}
	return cost + part
}
