package polyhedral

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linprog"
)

// This file sets up the linear program of one iteration, and reads its solution.

// solve solves the program in which no variable moves further than its reach. It begins
// with the last program's basis, and reports whether it found the minimum.
func (m *model) solve(reach []float64) bool {
	e, p := m.e, &m.program
	guess := p.Basis()[:0] // filtered in place, since Start begins a new basis
	for _, i := range p.Basis() {
		if !m.isRegion(i) {
			guess = guess[:len(guess)+1]
			guess[len(guess)-1] = i
		}
	}
	var frozen dense.Set
	for k, norm := range m.norms {
		if norm == 0 {
			frozen.Put(k, true)
			p.SetBounds(k, math.Inf(-1), math.Inf(1))
			continue
		}
		below, above := (m.x[k]-e.Lower[k])*norm, (e.Upper[k]-m.x[k])*norm
		m.regionBelow.Put(k, reach[k] < below)
		m.regionAbove.Put(k, reach[k] < above)
		p.SetBounds(k, -min(below, reach[k]), min(above, reach[k]))
	}
	if m.minimax {
		return m.exchange(frozen, guess)
	}
	p.Start(p.Terms.Rows, frozen, guess)
	return p.Minimise()
}

// isRegion reports whether term i is a side of the trust region.
func (m *model) isRegion(i int) bool {
	k, upper := linprog.Bound(i)
	return k < len(m.x) && (upper && m.regionAbove.Has(k) || !upper && m.regionBelow.Has(k))
}

// touchesRegion reports whether a side of the trust region is in the program's basis.
func (m *model) touchesRegion() bool {
	for _, i := range m.program.Basis() {
		if m.isRegion(i) {
			return true
		}
	}
	return false
}

// regionBinds reports whether the trust region holds the program's solution back.
func (m *model) regionBinds() bool {
	// The cost's derivatives are at most 1 in the model's variables, so a smaller multiplier is rounding error.
	const leastMultiplier = 1e-12

	for _, i := range m.program.Basis() {
		if m.isRegion(i) && !(m.program.Multiplier(i) <= leastMultiplier) {
			return true
		}
	}
	return false
}

// after sets x to the point that the step u leads to, exactly on the bounds that are in the program's basis.
func (m *model) after(x, u []float64) {
	e := m.e
	for k, norm := range m.norms {
		if x[k] = m.x[k]; norm > 0 {
			x[k] = e.Clamp(k, x[k]+u[k]/norm)
		}
	}
	for _, i := range m.program.Basis() {
		if k, upper := linprog.Bound(i); k < len(x) && !m.isRegion(i) {
			x[k] = rt.If(upper, e.Upper[k], e.Lower[k])
		}
	}
}

// updateHessian gives the program the Hessian of the Lagrangian, with the
// last program's multipliers. It reports whether that is known and finite.
func (m *model) updateHessian() bool {
	e, p, n := m.e, &m.program, len(m.x)
	defer e.Arena.Release(e.Arena.Mark())
	h, reach, multipliers := e.Arena.Matrix(n, n), e.Arena.Vector(n), e.Arena.Vector(p.Penalties)
	for k, norm := range m.norms {
		reach[k] = m.cost / norm
	}
	m.writeDual()
	e.AddWeightedCurvature(h, m.x, e.Dual.Multipliers, reach)
	e.AddPriorCurvature(h, m.x, false)
	clear(e.Dual.Multipliers)
	e.Dual.Count = 0
	if e.Constrained() {
		for j := range multipliers {
			multipliers[j] = p.Multiplier(p.FirstPenalty() + j)
		}
		e.AddConstraintCurvature(h, m.x, multipliers)
	}
	for j, rowNorm := range m.norms {
		for k, norm := range m.norms {
			p.Hessian.Set(j, k, rt.If(rowNorm > 0 && norm > 0, h.At(j, k)/rowNorm/norm, 0))
		}
	}
	return !e.Refused && dense.Finite(p.Hessian.Data)
}
