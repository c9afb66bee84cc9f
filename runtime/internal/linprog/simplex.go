package linprog

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// PivotsPerVariable bounds the pivots of one Minimise. A few for each variable are usual, so only rounding gone wrong meets it.
const PivotsPerVariable = 1000

// Start puts the program at its origin, with the first count terms in use and the frozen variables
// kept at zero. It then moves to where the terms of guess are zero, if that is feasible and lower.
// The basis of a similar program is a good guess, and guess may be the slice that Basis returned.
func (p *Program) Start(count int, frozen dense.Set, guess []int) {
	p.count = count
	p.basis.reset(frozen)
	clear(p.Point)
	clear(p.compensation)
	copy(p.linearGradient, p.Cost)
	least := far
	for i := range count {
		if size := math.Abs(p.Terms.At(i, p.Variables)); 0 < size && size < least {
			least = size
		}
	}
	p.perturbation = rt.If(least < far, dense.Epsilon*least, 0)
	for i := range count {
		p.include(i, p.Terms.At(i, p.Variables))
	}
	p.warmStart(guess)
}

// Put makes term i a copy of term, at the current point. The index is Len, or that of a row outside the basis.
func (p *Program) Put(i int, term []float64) {
	if i == p.count {
		p.count++
	} else {
		p.setValue(i, 0)
	}
	copy(p.Terms.Row(i), term)
	p.include(i, term[p.Variables]+dense.Dot(p.Point, term))
}

// include lets term i, which has that value at the current point, count in the gradient.
func (p *Program) include(i int, value float64) {
	size := 0.0
	for _, a := range p.normal(i) {
		size += math.Abs(a)
	}
	if p.values[i], p.sizes[i] = 0, size; value == 0 {
		value = p.perturbed(i, p.perturbation)
	}
	p.setValue(i, value)
}

func (p *Program) warmStart(guess []int) {
	// A guessed term is left out unless its pivot has three digits above rounding error.
	const leastPivot = 1e3 * dotError

	for _, i := range guess {
		if p.basis.add(i, p.normal(i), leastPivot*p.sizes[i]) {
			p.work[p.basis.size-1] = -p.values[i]
		}
	}
	if p.basis.size == 0 {
		return
	}
	d := p.direction
	p.ShortestStep(d, p.work)
	increase := dense.Dot(p.Cost, d) + p.Curvature(d)/2
	for i, from := range p.values[:p.count] {
		rate, s := dense.Dot(d, p.normal(i)), p.Slopes(i)
		p.rates[i] = rate
		if to := from + rate; (from > 0) == (to > 0) || i < p.FirstPenalty() && to <= cancelled*-from {
			increase += s.At(from) * rate
		} else {
			increase += s.At(to)*to - s.At(from)*from
		}
	}
	if !(increase < 0) {
		p.basis.size = 0
		return
	}
	for _, i := range p.Basis() {
		p.setValue(i, 0)
	}
	p.move(1)
}

// Minimise pivots to a minimum, and reports whether it reached one.
func (p *Program) Minimise() bool {
	for range PivotsPerVariable * (p.Variables + 1) {
		noise := p.updateGradient()
		if !p.nullSpaceDirection(noise) {
			if !p.steepestEdge(noise) {
				return true
			}
			p.updateGradient()
		}
		// With half the noise added, the search stops where the cost turns level but for rounding.
		if !p.lineSearch(dense.Dot(p.gradient, p.direction) + noise/2) {
			break
		}
	}
	p.updateGradient()
	p.basis.multipliers(p.multipliers, p.gradient)
	p.Unique = false
	return false
}

// updateGradient sets the gradient of the cost without the basis's terms. It
// returns the size under which a directional derivative could be rounding error.
func (p *Program) updateGradient() (noise float64) {
	gross := float64(p.basis.dimension) // the rows' part, by the variables' scaling
	if clear(p.gradient); p.Quadratic {
		p.Hessian.MulVec(p.gradient, p.Point)
		gross += dense.Norm(p.gradient)
	}
	for i := p.FirstPenalty(); i < p.FirstRow(); i++ {
		gross += math.Abs(p.Slopes(i).At(p.values[i])) * p.sizes[i]
	}
	for k := range p.gradient {
		p.gradient[k] += p.linearGradient[k] + p.compensation[k]
	}
	return dotError * gross
}

// nullSpaceDirection finds a unit direction of descent that keeps the basis's terms at zero, if there is one.
func (p *Program) nullSpaceDirection(noise float64) bool {
	z := p.basis.nullSpace()
	reducedGradient := p.coordinates[:z.Rows]
	if z.MulVec(reducedGradient, p.gradient); !(dense.Norm(reducedGradient) > noise) {
		return false
	}
	if p.Quadratic && p.newtonDirection(reducedGradient) && dense.Dot(p.direction, p.gradient) < -noise {
		return true
	}
	dense.Scale(reducedGradient, -1)
	z.Combine(p.direction, reducedGradient)
	normalise(p.direction)
	return true
}

// newtonDirection finds the direction of Newton's step in the null space Z. It adds
// a multiple of the identity to the reduced Hessian ZHZᵀ until that is positive definite.
func (p *Program) newtonDirection(reducedGradient []float64) bool {
	const (
		leastPivot   = 1e-12 // of its diagonal element: a smaller one has under four digits
		firstDamping = 1e-10 // of the longest row: enough for a singular matrix to pass that test
		mostTries    = 13    // tenfold each time, which takes the damping beyond every eigenvalue
	)
	z := p.basis.nullSpace()
	n := min(z.Rows, dense.MaxSize)
	reduced := dense.Matrix{Rows: n, Cols: n, Data: p.reduced[:n*n]}
	factor := dense.Triangle{Matrix: dense.Matrix{Rows: n, Cols: n + 1, Data: p.factor[:n*(n+1)]}}
	damping := 0.0
	for i := range n {
		lower := reduced.Row(i)[:i+1]
		p.Hessian.MulVec(p.work, z.Row(i))
		z.MulVec(lower, p.work)
		damping = max(damping, firstDamping*dense.Norm(lower))
	}
	for tries := 0; !factor.Cholesky(reduced, reducedGradient, dense.All(n), leastPivot); tries++ {
		if damping == 0 || tries == mostTries {
			return false
		}
		for i := range n {
			reduced.Add(i, i, damping)
		}
		damping *= 10
	}
	factor.BackSubstitute(p.work[:n])
	z.Combine(p.direction, p.work[:n])
	normalise(p.direction)
	return true
}

// steepestEdge takes out of the basis the term that lets the cost decrease fastest, and
// finds the unit direction in which it does. If there is none, the point is a minimum.
func (p *Program) steepestEdge(noise float64) bool {
	// A multiplier this near one of its limits may be on it, so that the cost is level along an edge.
	const leastMargin = 1e-9

	b := &p.basis
	b.multipliers(p.multipliers, p.gradient)
	p.Unique = true
	edge, steepestEdge := p.work[:b.size], p.coordinates[:b.size]
	leaving, steepest, side := -1, noise, 0.0
	for place, i := range p.Basis() {
		s, y := p.Slopes(i), p.multipliers[place]
		excess := max(s.Below-y, y-s.Above)
		if excess > -leastMargin*min(s.Above, 1) {
			p.Unique = false
		}
		if !(excess > 0) {
			continue
		}
		sign := rt.If(y > s.Above, 1.0, -1)
		clear(edge)
		edge[place] = sign
		b.solve(edge)
		if rate := excess / dense.Norm(edge); rate > steepest {
			leaving, steepest, side = place, rate, sign
			copy(steepestEdge, edge)
		}
	}
	if leaving < 0 {
		return false
	}
	b.q.Combine(p.direction, steepestEdge)
	normalise(p.direction)
	p.setValue(b.terms[leaving], side*infinitesimal)
	b.remove(leaving)
	return true
}

func normalise(v []float64) {
	length := dense.Norm(v)
	for k := range v {
		v[k] /= length
	}
}
