package polyhedral

import (
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// A step keeps the basis's terms at zero only to first order. What is left can cost more
// than the step gains, so that steps along a curved edge would have to be tiny: the
// Maratos effect. A correction brings the terms back to zero.

// try evaluates x, and replaces it by a correction if that is lower. It returns the gain
// ratio: the actual reduction over the predicted one. Where the prediction is
// rounding error, that is 1 for a step that does no harm and otherwise 0.
func (m *model) try(x []float64, predicted float64) (gain float64) {
	// The first correction is of second order. The next refits the linear parameters, if it can.
	const corrections = 2

	e := m.e
	defer e.Arena.Release(e.Arena.Mark())
	other, equations := e.Arena.Vector(len(x)), e.Arena.Matrix(len(m.program.Basis()), len(x)+1)
	actual, trialIsBest := m.actualReduction(x), true
	for round := 0; round < corrections && actual < goodGain*predicted-m.noise && rt.Finite(actual); round++ {
		if trialIsBest {
			m.basisEquations(equations)
		}
		if copy(other, x); round > 0 && !e.Projected().Empty() {
			m.refitLinear(other, equations)
		} else {
			m.correct(other, equations)
		}
		if trialIsBest = false; slices.Equal(other, x) {
			continue
		}
		if reduction := m.actualReduction(other); reduction > actual {
			actual, trialIsBest = reduction, true
			copy(x, other)
		}
	}
	if !(predicted > m.noise) {
		return rt.If(actual >= -m.noise && !slices.Equal(x, m.x), 1.0, 0)
	}
	return actual / predicted
}

// basisEquations sets dst to the derivatives and values of the basis's terms at the
// trial point, with the level as the program left it. A bound's row stays zero.
func (m *model) basisEquations(dst dense.Matrix) {
	p, n := &m.program, len(m.x)
	for place, i := range p.Basis() {
		switch equation := dst.Row(place); {
		case i >= p.FirstRow():
			residual, sign := m.source(i)
			copy(equation, m.trial.residuals.Row(residual))
			if dense.Scale(equation, sign); m.minimax {
				equation[n] -= m.cost + p.Point[n]
			}
		case i >= p.FirstPenalty():
			copy(equation, m.trial.constraints.Row(i-p.FirstPenalty()))
		}
	}
}

// correct adds to x the second-order correction, unless that is longer than the step itself. The equations are the basis's at x.
func (m *model) correct(x []float64, equations dense.Matrix) {
	arena, n := m.e.Arena, len(x)
	defer arena.Release(arena.Mark())
	changes, correction := arena.Vector(equations.Rows), arena.Vector(m.program.Variables)
	for place := range changes {
		changes[place] = -equations.At(place, n)
	}
	m.program.ShortestStep(correction, changes)
	if u := m.stepTo(x)[:n]; dense.Norm(correction[:n]) < dense.Norm(u) {
		dense.AddScaled(u, 1, correction)
		m.after(x, u)
	}
}

// refitLinear moves the linear parameters of x to where they bring the basis's terms nearest
// to zero, and destroys the equations. That is exact at any distance, and so follows a long valley.
func (m *model) refitLinear(x []float64, equations dense.Matrix) {
	e := m.e
	defer e.Arena.Release(e.Arena.Mark())
	var free dense.Set
	for k, norm := range m.norms {
		free.Put(k, e.Linear.Has(k) && norm > 0 && e.Lower[k] < x[k] && x[k] < e.Upper[k])
		for i := range equations.Rows {
			equations.Set(i, k, rt.If(free.Has(k), equations.At(i, k)/norm, 0))
		}
	}
	t, u := e.Arena.Triangle(len(x)), e.Arena.Vector(len(x))
	t.Fold(equations)
	t.Solve(e.Arena, u, free, nil, e.RankCutoff())
	for k, norm := range m.norms {
		if free.Has(k) {
			x[k] = e.Clamp(k, x[k]+u[k]/norm)
		}
	}
}
