package polyhedral

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linprog"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// model is the linearised problem at a point, with every equation in memory. Its variables are
// the parameters' steps times the norms of the Jacobian's columns, so units never matter.
// The norms are taken as the cost is: the sum of the sizes, or the largest.
type model struct {
	e       *problem.Evaluator
	minimax bool

	x, norms []float64
	cost     float64
	ofPriors float64 // their cost, which is not part of the residuals'
	merit    float64 // both costs plus the constraints' penalty
	noise    float64 // the least change of the merit that cannot be rounding error

	// The equations at x, in the model's variables. Under l1 they are the program's own terms.
	constraints, residuals dense.Matrix
	// The priors are smooth, so they are the linear and the quadratic part of the program.
	priors dense.Matrix

	trial   trial
	program linprog.Program
	// regionBelow and regionAbove have the variables whose bound in the program is the trust region's, and not the user's.
	regionBelow, regionAbove dense.Set
	// pool has, for each row of a minimax program, its residual's number from 1, times its sign.
	pool []float64
	step []float64 // work space with an element for each of the program's variables
}

// trial is the last point that was evaluated. It is kept whole, so that to move there takes no second pass.
type trial struct {
	x, norms           []float64
	constraints        dense.Matrix
	residuals, priors  dense.Matrix
	cost, noise        float64
	evaluated, defined bool
}

// programShape returns the shape of a model's programs, and the most terms that one has.
func programShape(m *problem.Model, rows int) (shape linprog.Shape, terms int) {
	shape = linprog.Shape{Variables: m.Params, Penalties: len(m.Equalities), RowSlopes: linprog.Slopes{Below: -1, Above: 1}}
	if m.Cost != problem.LargestSize {
		return shape, shape.FirstRow() + rows*m.PerRow
	}
	// The last variable is the level that bounds the residuals' sizes, and a row is a residual's excess
	// over it. The level costs 1 for each unit, so any greater slope keeps the residuals under it.
	shape.Variables, shape.RowSlopes = m.Params+1, linprog.Slopes{Above: 2}
	return shape, shape.FirstRow() + poolSize(m.Params)
}

// newModel takes what grows with the rows or the square of the parameters from e.Memory, and the rest from the arena.
func newModel(e *problem.Evaluator) model {
	memory := dense.Arena{Chunks: &dense.Chunk{Memory: e.Memory}}
	n, minimax := e.Params, e.Cost == problem.LargestSize
	constraints, residuals := len(e.Equalities), e.Rows*e.PerRow
	shape, count := programShape(e.Model, e.Rows)
	terms := memory.Matrix(count, n+2)
	equations, pool := rowsOf(terms, shape.FirstPenalty(), count-shape.FirstPenalty()), 0
	if minimax {
		equations, pool = memory.Matrix(constraints+residuals, n+2), poolSize(n)
	}
	return model{
		e: e, minimax: minimax, x: e.Arena.Vector(n), norms: e.Arena.Vector(n),
		constraints: equations.Top(constraints), residuals: rowsOf(equations, constraints, residuals), priors: memory.Matrix(len(e.Priors), n+2),
		trial: trial{
			x: e.Arena.Vector(n), norms: e.Arena.Vector(n),
			constraints: memory.Matrix(constraints, n+2), residuals: memory.Matrix(residuals, n+2), priors: memory.Matrix(len(e.Priors), n+2),
		},
		program: linprog.New(&memory, shape, terms), pool: e.Arena.Vector(pool), step: e.Arena.Vector(shape.Variables),
	}
}

func rowsOf(m dense.Matrix, first, count int) dense.Matrix {
	return dense.Matrix{Rows: count, Cols: m.Cols, Data: m.Data[first*m.Cols:][:count*m.Cols]}
}

// differenceError returns the rounding error of a difference of two values of an equation.
func differenceError(equation []float64) float64 { return 2 * equation[len(equation)-1] }

// evaluate makes x the trial point, and reports whether it lies in the domain. It takes a pass unless x is the trial point already.
func (m *model) evaluate(x []float64) bool {
	e, t := m.e, &m.trial
	if t.evaluated && slices.Equal(x, t.x) {
		return t.defined
	}
	if !dense.Finite(x) || !e.BeginEquations() {
		return false
	}
	copy(t.x, x)
	clear(t.norms)
	t.cost, t.noise, t.evaluated, t.defined = 0, 0, true, false
	for lo := 0; lo < e.Rows; {
		block := e.Equations(rowsOf(t.residuals, lo*e.PerRow, min(e.BlockRows, e.Rows-lo)*e.PerRow), x, lo)
		if m.minimax {
			t.addLargest(block)
		} else {
			t.addSizes(block)
		}
		if !rt.Finite(t.cost) || !dense.Finite(t.norms) {
			return false
		}
		lo += block.Rows / e.PerRow
	}
	e.Constraints(t.constraints, x)
	t.defined = dense.Finite(t.constraints.Data) && dense.Finite(e.PriorsAt(t.priors, x).Data)
	return t.defined
}

// addSizes adds a block to the sums that make up the cost, the norms and the noise under l1.
func (t *trial) addSizes(block dense.Matrix) {
	// A residual whose error is under this share of its size is far from zero. Its change is then taken
	// from the linearisation (see reduction), so a wild row's rounding error does not hide the other rows.
	const accurate = 100 * dense.Epsilon

	norms := t.norms
	for i := range block.Rows {
		equation := block.Row(i)
		for k, a := range equation[:len(norms)] {
			norms[k] += math.Abs(a)
		}
		size := math.Abs(equation[len(norms)])
		if t.cost += size; differenceError(equation) > accurate*size {
			t.noise += differenceError(equation)
		}
	}
}

// addLargest is addSizes under minimax.
func (t *trial) addLargest(block dense.Matrix) {
	norms := t.norms
	for i := range block.Rows {
		equation := block.Row(i)
		for k, a := range equation[:len(norms)] {
			raise(&norms[k], math.Abs(a))
		}
		raise(&t.cost, math.Abs(equation[len(norms)]))
		raise(&t.noise, differenceError(equation))
	}
}

// raise sets largest to the greater of itself and v, or to NaN if either is. It is faster than max where it seldom changes.
func raise(largest *float64, v float64) {
	if !(v <= *largest) {
		*largest = max(*largest, v)
	}
}

// moveTo makes m the model at x. If x cannot be evaluated it reports so, and changes nothing.
func (m *model) moveTo(x []float64) bool {
	if !m.evaluate(x) {
		return false
	}
	m.accept()
	return true
}

// accept makes m the model at the trial point.
func (m *model) accept() {
	const (
		// An inequality within this many rounding errors of its limit may be active, and then adds to the noise.
		nearlyActive = 1e3
		// A parameter may matter far more to a constraint than to the residuals. Its norm is at least
		// this share of its derivative in the penalty, so that the program's normals keep ten digits.
		leastPenaltyShare = 1e-6
	)
	t, n := &m.trial, len(m.x)
	copy(m.x, t.x)
	copy(m.norms, t.norms)
	// At the origin the rounding errors can all be zero, but the program cannot resolve a step near underflow.
	m.cost, m.merit, m.noise = t.cost, t.cost, max(t.noise, dense.Tiny)
	m.ofPriors = 0
	for j := range t.priors.Rows {
		equation := t.priors.Row(j)
		m.ofPriors, m.noise = m.ofPriors+equation[n]*equation[n]/2, m.noise+math.Abs(equation[n])*differenceError(equation)
		for k := range n {
			m.norms[k] += math.Abs(equation[k]) * max(math.Abs(equation[n]), 1)
		}
	}
	m.merit += m.ofPriors
	for j := range t.constraints.Rows {
		equation, weight := t.constraints.Row(j), m.weight(j)
		m.merit += m.penalty(j, equation[n])
		if m.e.Equalities[j] || equation[n] > -nearlyActive*differenceError(equation) {
			m.noise += weight * differenceError(equation)
		}
		for k := range n {
			m.norms[k] = max(m.norms[k], leastPenaltyShare*weight*math.Abs(equation[k]))
		}
	}
	inverses := m.step[:n]
	for k, norm := range m.norms {
		// A column at the edge of underflow has lost its digits.
		if m.norms[k], inverses[k] = 0, 0; norm > dense.Tiny {
			m.norms[k], inverses[k] = norm, 1/norm
			m.noise += dense.Epsilon * norm * math.Abs(m.x[k])
		}
	}
	scaleColumns(m.constraints, t.constraints, inverses)
	scaleColumns(m.residuals, t.residuals, inverses)
	scaleColumns(m.priors, t.priors, inverses)
	clear(m.program.Cost[:n])
	for j := range m.priors.Rows {
		dense.AddScaled(m.program.Cost[:n], m.priors.At(j, n), m.priors.Row(j))
	}
}

// scaleColumns copies equations to dst, with the derivatives multiplied by the factors.
func scaleColumns(dst, equations dense.Matrix, factors []float64) {
	copy(dst.Data, equations.Data)
	for at := 0; at < len(dst.Data); at += dst.Cols {
		row := dst.Data[at:][:len(factors)]
		for k, factor := range factors {
			row[k] *= factor
		}
	}
}

// stepTo returns the step that leads to x, in m.step.
func (m *model) stepTo(x []float64) []float64 {
	clear(m.step)
	for k, v := range x {
		m.step[k] = (v - m.x[k]) * m.norms[k]
	}
	return m.step
}

// predictedReduction returns how much lower the merit is at x by the model.
func (m *model) predictedReduction(x []float64) float64 {
	return m.reduction(x, false) - m.program.Curvature(m.stepTo(x))/2
}

// actualReduction evaluates x and returns how much lower the merit is there, or -Inf outside the domain.
func (m *model) actualReduction(x []float64) float64 {
	if !m.evaluate(x) {
		return math.Inf(-1)
	}
	return m.reduction(x, true)
}

// reduction returns the merit's reduction at x: by the linearisation, or else by the trial point's
// equations. It adds up each residual's change, and trusts the linearisation wherever rounding
// errors cannot refute it. So it sees a reduction far below the rounding error of the cost.
func (m *model) reduction(x []float64, actual bool) (sum float64) {
	n, largest := len(x), 0.0
	u := m.stepTo(x)[:n]
	for i := range m.residuals.Rows {
		equation := m.residuals.Row(i)
		from, change := equation[n], dense.Dot(u, equation)
		if actual {
			// The residual has an error at each of the points, and so has the predicted change.
			if seen := m.trial.residuals.At(i, n) - from; math.Abs(seen-change) > 2*differenceError(equation) {
				change = seen
			}
		}
		switch to := from + change; {
		case m.minimax:
			raise(&largest, math.Abs(to))
		case math.Signbit(from) == math.Signbit(to):
			sum -= math.Copysign(1, from) * change
		default:
			sum += math.Abs(from) - math.Abs(to)
		}
	}
	if m.minimax {
		sum = m.cost - largest
	}
	for j := range m.priors.Rows {
		// The prediction's second-order part is the program's curvature.
		equation := m.priors.Row(j)
		from, change := equation[n], dense.Dot(u, equation)
		if seen := m.trial.priors.At(j, n) - from; actual && math.Abs(seen-change) > 2*differenceError(equation) {
			change = seen
		}
		sum -= change * rt.If(actual, from+change/2, from)
	}
	for j := range m.constraints.Rows {
		equation := m.constraints.Row(j)
		to := rt.If(actual, m.trial.constraints.At(j, n), equation[n]+dense.Dot(u, equation))
		sum += m.penalty(j, equation[n]) - m.penalty(j, to)
	}
	return rt.If(math.IsNaN(sum), math.Inf(-1), sum)
}

// moveUnlessHigher moves to x, unless the merit is higher there by more than rounding error. It reports whether it has moved.
func (m *model) moveUnlessHigher(x []float64) bool {
	return !slices.Equal(x, m.x) && m.actualReduction(x) >= -m.noise && m.moveTo(x)
}
