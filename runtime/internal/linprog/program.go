// Package linprog minimises a convex piecewise-linear function within bounds:
//
//	cᵀu + uᵀHu/2 + Σ max(below[i]*f[i](u), above[i]*f[i](u)),  where f[i](u) = a[i]ᵀu + b[i]
//
// Each term of the sum has one slope below its zero and another above. They are -1 and 1
// for an absolute value, 0 and a weight for the exact penalty of an inequality, and 0 and
// infinity for a bound. The quadratic part is optional, and need not be convex.
//
// The simplex method keeps a basis of terms at zero. It moves along the steepest edge, past
// as many breakpoints as lower the cost, as Barrodale and Roberts do. So a pivot takes time
// in proportion to the terms, and the number of pivots hardly grows with them. With a quadratic
// part it is an active-set method, which takes Newton's steps in the null space of the basis.
//
// Nothing here allocates: see package dense for the rule that keeps slices on the stack.
package linprog

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// MaxVariables leaves room for one variable beside a model's parameters.
const MaxVariables = dense.MaxSize + 1

const (
	// dotError is the relative error of a product of a normal or a gradient with a computed direction.
	dotError = 16 * dense.Epsilon
	// cancelled is the share of a value under which what is left of it after a move is rounding error.
	cancelled = 4 * dense.Epsilon
	// infinitesimal gives a value a sign but no size, and far is the distance of a bound that does not exist.
	infinitesimal, far = 1e-300, 1e300
)

// Slopes are a term's slopes on either side of its zero. Its multiplier lies between them.
type Slopes struct{ Below, Above float64 }

// At returns the slope where the term's function has that value, and zero at the breakpoint.
func (s Slopes) At(value float64) float64 {
	return rt.If(value > 0, s.Above, rt.If(value < 0, s.Below, 0))
}

// Shape describes the terms of a Program. They come in three groups: a lower and an upper
// bound for each variable, in turn; the penalties; and the rows, which all have the same slopes.
// The variables must be scaled so that the rows together give none of them a derivative much above 1.
type Shape struct {
	Variables, Penalties int
	RowSlopes            Slopes
}

// FirstPenalty returns the index of the first term that is not a bound.
func (s Shape) FirstPenalty() int { return 2 * s.Variables }

// FirstRow returns the index of the first term that is neither a bound nor a penalty.
func (s Shape) FirstRow() int { return 2*s.Variables + s.Penalties }

// Program is a problem and the state of its solution. The caller fills in the
// exported fields, sets every variable's bounds, and calls Start and Minimise.
type Program struct {
	Shape
	// Terms has each term's normal a, and then its constant b. Further columns are ignored.
	Terms dense.Matrix
	// Cost is c.
	Cost []float64
	// Hessian is H, which counts only while Quadratic is set.
	Hessian   dense.Matrix
	Quadratic bool

	// Point is the current u.
	Point []float64
	// Unique says that the last Minimise found the cost to rise along every edge from Point.
	Unique bool

	basis        basis
	count        int       // of the terms in use
	below, above []float64 // the penalties' slopes
	values       []float64 // each f at Point: zero if and only if the term is in the basis
	rates        []float64 // each f's derivative along direction
	sizes        []float64 // each normal's 1-norm
	breakpoints  []float64
	multipliers  []float64 // by place in the basis

	// The gradient of cᵀu and of the terms outside the basis, as a compensated sum.
	linearGradient, compensation []float64

	gradient, direction, coordinates, work []float64
	reduced, factor                        []float64 // for the reduced Hessian

	perturbation float64 // the size of the value that stands for a zero outside the basis
	random       uint64
}

// MemorySize returns how many numbers New takes from its arena, for that many terms.
func MemorySize(s Shape, terms int) int {
	n := s.Variables
	return 5*n*n + 10*n + 2*s.Penalties + (3+len(breakpoint{}))*terms
}

// New returns a program that has room for the rows of terms.
func New(arena *dense.Arena, s Shape, terms dense.Matrix) Program {
	n, m := s.Variables, terms.Rows
	return Program{
		Shape: s, Terms: terms, Cost: arena.Vector(n), Hessian: arena.Matrix(n, n), Point: arena.Vector(n),
		basis: basis{l: arena.Matrix(n, n), q: arena.Matrix(n, n)},
		below: arena.Vector(s.Penalties), above: arena.Vector(s.Penalties),
		values: arena.Vector(m), rates: arena.Vector(m), sizes: arena.Vector(m), breakpoints: arena.Vector(m * len(breakpoint{})),
		multipliers: arena.Vector(n), linearGradient: arena.Vector(n), compensation: arena.Vector(n),
		gradient: arena.Vector(n), direction: arena.Vector(n), coordinates: arena.Vector(n), work: arena.Vector(n),
		reduced: arena.Vector(n * n), factor: arena.Vector(n * (n + 1)),
	}
}

// SetBounds keeps variable k from lower to upper. They may be infinite, and must include zero.
func (p *Program) SetBounds(k int, lower, upper float64) {
	for side, distance := range [...]float64{-lower, upper} {
		term := p.Terms.Row(2*k + side)
		clear(term)
		if term[p.Variables] = -far; distance < far {
			term[k], term[p.Variables] = float64(2*side-1), -distance
		}
	}
}

// Bound returns the variable that term i bounds, and whether it does so from above. The term must be a bound.
func Bound(i int) (variable int, upper bool) { return i / 2, i%2 == 1 }

// SetPenalty sets the slopes of penalty j.
func (p *Program) SetPenalty(j int, s Slopes) { p.below[j], p.above[j] = s.Below, s.Above }

// Slopes returns term i's slopes.
func (p *Program) Slopes(i int) Slopes {
	switch j := i - 2*p.Variables; {
	case j >= p.Penalties:
		return p.RowSlopes
	case j >= 0:
		return Slopes{p.below[j], p.above[j]}
	}
	return Slopes{0, math.Inf(1)}
}

// Len returns the number of terms in use.
func (p *Program) Len() int { return p.count }

// Value returns term i's function at Point. It is zero only for a term in the basis.
func (p *Program) Value(i int) float64 { return p.values[i] }

// Basis returns the terms that are kept at zero. A caller that is about to call Start may edit it into a guess.
func (p *Program) Basis() []int { return p.basis.terms[:p.basis.size] }

// AtVertex reports whether the basis leaves no direction free.
func (p *Program) AtVertex() bool { return p.basis.size == p.basis.dimension }

// Multiplier returns term i's Lagrange multiplier after Minimise. Outside the basis that is the slope on the term's side.
func (p *Program) Multiplier(i int) float64 {
	s := p.Slopes(i)
	if p.values[i] == 0 {
		for place, term := range p.Basis() {
			if term == i {
				return min(max(p.multipliers[place], s.Below), s.Above)
			}
		}
	}
	return s.At(p.values[i])
}

// LeastPivot returns the least share of a normal in the basis that lies outside the span of those before it.
func (p *Program) LeastPivot() float64 {
	least := 1.0
	for place, i := range p.Basis() {
		least = min(least, math.Abs(p.basis.l.At(place, place))/p.sizes[i])
	}
	return least
}

// ShortestStep sets step to the shortest one that changes the basis's functions by those amounts, which it destroys.
func (p *Program) ShortestStep(step, changes []float64) {
	changes = changes[:p.basis.size]
	p.basis.solve(changes)
	p.basis.q.Combine(step, changes)
}

// Curvature returns dᵀHd, or zero without a quadratic part.
func (p *Program) Curvature(d []float64) (sum float64) {
	for k := 0; p.Quadratic && k < p.Variables; k++ {
		sum += d[k] * dense.Dot(p.Hessian.Row(k), d)
	}
	return sum
}

func (p *Program) normal(i int) []float64 { return p.Terms.Data[i*p.Terms.Cols:][:p.Variables] }

// setValue gives term i a new value, and keeps the gradient up to date by Knuth's two-sum.
func (p *Program) setValue(i int, value float64) {
	s := p.Slopes(i)
	change := s.At(value) - s.At(p.values[i])
	if p.values[i] = value; change == 0 {
		return
	}
	normal := p.normal(i)
	gradient, compensation := p.linearGradient[:len(normal)], p.compensation[:len(normal)]
	for k, a := range normal {
		old, term := gradient[k], change*a
		sum := old + term
		part := sum - old
		gradient[k] = sum
		compensation[k] += (old - (sum - part)) + (term - part)
	}
}

// nextRandom advances a linear congruential generator, with Knuth's constants. Its high bits are the good ones.
func (p *Program) nextRandom() uint64 {
	p.random = p.random*6364136223846793005 + 1442695040888963407
	return p.random
}

// perturbed returns a pseudo-random number of about that size, which term i takes in place of
// zero. That is no more than a rounding error, but it removes degeneracy, so that each pivot
// makes progress and the method cannot cycle. A bound is perturbed to its feasible side.
func (p *Program) perturbed(i int, size float64) float64 {
	bits := p.nextRandom()
	size = max(size, infinitesimal) * (1 + float64(bits<<1>>11)*0x1p-53)
	return rt.If(i < p.FirstPenalty() || bits>>63 == 0, -size, size)
}
