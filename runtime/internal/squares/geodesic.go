package squares

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// accelerates reports whether damped steps get geodesic acceleration, which needs the plain residuals of every equation.
func (d *descent) accelerates() bool {
	e := d.e
	return !d.project && !d.newton.used && !e.HasLoss() && !e.Constrained() && !e.Secant() && !e.Correlated && e.Shifts == 0
}

// accelerate corrects the damped step u, which leads to x, so that it follows a curved valley:
// Transtrum and Sethna's geodesic acceleration. It solves the damped problem again for the
// residuals' second derivative along the step, which takes two passes.
func (d *descent) accelerate(x, u []float64, damped dense.Triangle) {
	const (
		probe          = 0.1 // the share of the step over which the second derivative is differenced
		mostCorrection = 0.5 // as a share of the step; beyond it the expansion does not hold
	)
	e, here, n := d.e, &d.here, d.e.Params
	if !e.BeginPasses(2) {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	near, offset, correction, block := e.Arena.Vector(n), e.Arena.Vector(n), e.Arena.Vector(n), e.NewBlock()
	residuals := e.Arena.Vector(block.Rows)
	dense.Sub(offset, x, here.X)
	e.Move(near, here.X, probe, offset)
	dense.Sub(offset, near, here.X)
	for lo := 0; lo < e.Rows; {
		equations := e.Equations(block, here.X, lo)
		for i, r := range e.Residuals(residuals[:equations.Rows], near, lo) {
			equation := equations.Row(i)
			secondOrder := (r - equation[n] - dense.Dot(offset, equation)) / (probe * probe)
			for k := range correction {
				if d.free.Has(k) {
					correction[k] -= equation[k] / here.Norms[k] * secondOrder
				}
			}
		}
		lo += equations.Rows / e.PerRow
	}
	damped.SolveLower(correction)
	damped.SolveUpper(correction)
	if !(d.region.length(correction) <= mostCorrection*d.region.length(u)) {
		return
	}
	for k, from := range x {
		if to := from + correction[k]/here.Norms[k]; d.free.Has(k) && rt.Finite(to) && e.Lower[k] < from && from < e.Upper[k] {
			x[k] = e.Clamp(k, to)
		}
	}
}
