package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// A pass goes through the rows a block at a time:
//
//	if !e.BeginEquations() { ... }
//	block := e.NewBlock()
//	for lo := 0; lo < e.Rows; {
//		equations := e.Equations(block, x, lo)
//		...
//		lo += equations.Rows / e.PerRow
//	}

// NewBlock returns room in the arena for the equations of a block of rows.
func (e *Evaluator) NewBlock() dense.Matrix {
	return e.Arena.Matrix(min(e.BlockRows, e.Rows)*e.PerRow, e.Params+2)
}

// BeginEquations counts a pass that asks for every row's equations, and reports whether it may be made.
func (e *Evaluator) BeginEquations() bool { return e.BeginPasses(e.PassesForEquations()) }

// PassesForEquations returns what such a pass counts as: central differences take two more for each parameter.
func (e *Evaluator) PassesForEquations() int {
	if e.secant {
		return 1 + 2*e.Free().Len()
	}
	return 1
}

// Equations fills the block with the equations at x of the rows from lo, and returns
// the part that it has filled: at least one row's. Column Params has the residuals, and the
// next their rounding errors, or zero where those are not known. A fixed parameter's
// column is zero. With correlated errors the rows must be asked for in order.
func (e *Evaluator) Equations(block dense.Matrix, x []float64, lo int) dense.Matrix {
	block = e.PlainEquations(block, x, lo)
	if e.Correlated {
		for i := range block.Rows {
			e.Whiten(lo+i, block.Row(i))
		}
	}
	return block
}

// PlainEquations is Equations without regard to a covariance matrix.
func (e *Evaluator) PlainEquations(block dense.Matrix, x []float64, lo int) dense.Matrix {
	p, n := &e.problem, e.Params
	row, count := e.locate(lo, block.Rows/e.PerRow)
	block = block.Top(count * e.PerRow)
	copy(p.X, x)
	finite := false
	switch {
	case e.Shifts > 0:
		for i := range count {
			e.orthogonalEquation(block.Row(i), row+i)
		}
	case e.secant:
		e.differencedEquations(block, row)
	case e.fromBlock(block, row):
		finite = true
	default:
		p.Eval(Equations, row, count)
		copy(block.Data, p.Out)
	}
	for k := range n {
		if e.Fixed.Has(k) {
			for i := range block.Rows {
				block.Set(i, k, 0)
			}
		}
	}
	if !finite && e.Shifts == 0 && !e.secant && !areFinite(block) {
		e.takeLimits(block, row, false)
	}
	for at, data := n+1, block.Data; at < len(data); at += block.Cols {
		data[at] = rt.If(rt.Finite(data[at]), data[at]*(dense.Epsilon/2), 0)
	}
	return block
}

// areFinite reports whether the equations are, apart from their rounding errors.
func areFinite(equations dense.Matrix) bool {
	for i := range equations.Rows {
		if !dense.Finite(equations.Row(i)[:equations.Cols-1]) {
			return false
		}
	}
	return true
}

// Residuals writes the residuals at x of the rows from lo to dst, as they are before any
// shift or whitening. It returns the part of dst that it has filled: at least one row's.
func (e *Evaluator) Residuals(dst, x []float64, lo int) []float64 {
	row, count := e.locate(lo, min(e.BlockRows, len(dst)/e.PerRow))
	dst = dst[:count*e.PerRow]
	copy(e.problem.X, x)
	e.problem.Residuals(dst, row)
	return dst
}

// Observations returns the model's left side and sigma, in turn, for each residual of the n rows from lo,
// which must be those of one block. The result is valid until the next evaluation.
func (e *Evaluator) Observations(lo, n int) []float64 {
	row, _ := e.locate(lo, n)
	if e.Cost == FittedNoise {
		return e.observeWithNoise(row, n)
	}
	e.problem.Eval(Observations, row, n)
	return e.problem.Out[:2*n*e.PerRow]
}

// Predictions is like Observations for the model's right side at x.
func (e *Evaluator) Predictions(x []float64, lo, n int) []float64 {
	row, _ := e.locate(lo, n)
	copy(e.problem.X, x)
	e.problem.Eval(Predictions, row, n)
	return e.problem.Out[:n*e.PerRow]
}

// Derived returns the equations of the derived values at x. The result is valid until the next evaluation.
func (e *Evaluator) Derived(x []float64) dense.Matrix {
	copy(e.problem.X, x)
	e.problem.Eval(Derived, 0, 0)
	return dense.Matrix{Rows: e.Model.Derived, Cols: e.Params + 2, Data: e.problem.Out[:e.Model.Derived*(e.Params+2)]}
}

// Loss is a loss ρ at one residual r. Under SumOfSquares, ρ(r) is r²/2.
type Loss struct {
	Twice      float64 // 2ρ(r)
	Derivative float64 // ρ'(r)
	Weight     float64 // what reweighted least squares uses for ρ''(r): never negative
	Curvature  float64 // ρ''(r)
}

// Losses holds the loss at each residual of a block.
type Losses []float64

// At returns the loss at residual i.
func (l Losses) At(i int) Loss { return Loss{l[4*i], l[4*i+1], l[4*i+2], l[4*i+3]} }

// Losses returns the loss at each of the equations, which are those of the rows from lo at x.
// The model must have a loss. The result is valid until the next evaluation.
func (e *Evaluator) Losses(equations dense.Matrix, x []float64, lo int) Losses {
	p := &e.problem
	row, count := e.locate(lo, equations.Rows/e.PerRow)
	if e.losses.serve(equations, row) {
		return e.losses.terms[:4*equations.Rows]
	}
	copy(p.X, x)
	for i := range equations.Rows {
		p.In[i] = equations.At(i, e.Params)
	}
	p.Eval(LossTerms, row, count)
	return p.Out[:4*equations.Rows]
}

// relativeDifference is a central difference's step, as a share of the parameter: the
// cube root of the machine epsilon, at which truncation and rounding errors are equal.
const relativeDifference = 6e-6

// DifferenceStep returns the step for a central difference by parameter k at x.
func (e *Evaluator) DifferenceStep(k int, x []float64) float64 {
	// A parameter that has shrunk below this share of its start is taken to be passing through zero.
	const leastShare = 1e-3
	size := max(math.Abs(x[k]), leastShare*math.Abs(e.Start[k]))
	return relativeDifference * rt.If(size > 0, size, 1)
}

// differencedEquations fills the block by central differences at X, which are
// one-sided at a bound or at the edge of the domain.
func (e *Evaluator) differencedEquations(block dense.Matrix, row int) {
	defer e.Arena.Release(e.Arena.Mark())
	p, n, count := &e.problem, e.Params, block.Rows/e.PerRow
	spans := e.Arena.Vector(block.Rows)
	clear(block.Data)
	p.Eval(Residuals, row, count)
	for i, r := range p.Out[:block.Rows] {
		block.Set(i, n, r)
		block.Set(i, n+1, math.Abs(r))
	}
	for k, x := range p.X {
		if e.Fixed.Has(k) {
			continue
		}
		clear(spans)
		step := e.DifferenceStep(k, p.X)
		for _, side := range [...]float64{-1, 1} {
			p.X[k] = e.Clamp(k, x+side*step)
			p.Eval(Residuals, row, count)
			for i, r := range p.Out[:block.Rows] {
				if rt.Finite(r) {
					block.Add(i, k, side*(r-block.At(i, n)))
					spans[i] += side * (p.X[k] - x)
				}
			}
		}
		p.X[k] = x
		for i, span := range spans {
			block.Set(i, k, block.At(i, k)/span)
			block.Add(i, n+1, ParameterRounding(block.At(i, k), x)/(dense.Epsilon/2))
		}
	}
}

// ParameterRounding estimates the rounding error that a parameter with the value x brings
// into a function with that derivative, where no bound has been derived from the formula.
// It allows for four roundings of the term.
func ParameterRounding(derivative, x float64) float64 {
	return 2 * dense.Epsilon * math.Abs(derivative*x)
}

// Cell returns a column's value in a row, or NaN if the model does not offer it.
func (p *Problem) Cell(row, column int) float64 {
	if p.Columns != nil {
		return p.Columns[column][row]
	}
	return p.number(Cell, row, column)
}

// Input returns an input's value, likewise.
func (e *Evaluator) Input(i int) float64 {
	if e.problem.Columns != nil {
		return e.problem.Inputs[i]
	}
	return e.problem.number(Input, 0, i)
}

// DataRow returns the row of the data that is fitted row i, which is what Cell takes.
func (e *Evaluator) DataRow(i int) int {
	row, _ := e.locate(i, 1)
	return row
}

func (p *Problem) number(what Request, lo, n int) float64 {
	if !p.Eval(what, lo, n) {
		return math.NaN()
	}
	return p.Out[0]
}
