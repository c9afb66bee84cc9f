package interval

import (
	"math"
	"math/rand/v2"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// moved is a problem whose observations have been moved. That adds a constant to each residual, and changes no derivative.
type moved struct {
	*problem.Problem
	// offsets has those constants, for each row of the data.
	offsets dense.Matrix
}

func newMoved(p *problem.Problem) moved {
	return moved{p, new(dense.Arena).Matrix(p.Rows, p.Model.PerRow)}
}

func (m *moved) eval(what problem.Request, lo, n int) bool {
	switch what {
	case problem.Value, problem.Gradient, problem.LimitGradient, problem.Hessian, problem.LimitHessian, problem.Rounding:
		// These sum the cost of the true observations. Without them a minimiser works from the residuals.
		return false
	case problem.Residuals:
		m.Eval(what, lo, n)
		dense.AddScaled(m.Out[:n*m.offsets.Cols], 1, m.offsets.Data[lo*m.offsets.Cols:])
		return true
	case problem.Equations, problem.LimitEquations, problem.WideEquations, problem.ShiftedEquation:
		if !m.Eval(what, lo, n) {
			return false
		}
		for i, offset := range m.offsets.Data[lo*m.offsets.Cols:][:n*m.offsets.Cols] {
			valueAndRounding := m.Out[i*(len(m.X)+2)+len(m.X):]
			valueAndRounding[0] += offset
			valueAndRounding[1] += math.Abs(offset) + math.Abs(valueAndRounding[0])
		}
		return true
	}
	return m.Eval(what, lo, n)
}

// perturbed is the resampling of a fit with additive errors: each observation is put on the fitted curve, and gets a new error.
// A predictor that has errors of its own is put at the curve's nearest point, and gets a new error too.
type perturbed struct {
	moved
	fitted *fitted
	noise  *noise
	// shifts has how far the predictors have been moved in each row of the data, in units of their errors.
	shifts dense.Matrix
	// errors has room for those of the fitted rows, and asked for the shifts of one request.
	errors dense.Matrix
	asked  []float64
}

func newPerturbed(p *problem.Problem, f *fitted, z *noise) *perturbed {
	m, heap := p.Model, new(dense.Arena)
	return &perturbed{newMoved(p), f, z, heap.Matrix(p.Rows, m.Shifts), heap.Matrix(len(f.rows), m.PerRow), heap.Vector(m.Shifts)}
}

func (r *perturbed) draw(random *rand.Rand) float64 {
	size := r.noise.drawSize(random)
	r.noise.fill(r.errors.Data, size, random)
	for _, i := range r.noise.rejected {
		copy(r.errors.Row(i), r.fitted.errors.Row(i))
		dense.Scale(r.errors.Row(i), r.noise.drawSign(random))
	}
	if r.noise.colour != nil {
		r.noise.colour(r.errors.Data)
	}
	for _, row := range r.fitted.rows {
		r.noise.fill(r.shifts.Row(row), size, random)
	}
	r.place()
	return size * r.noise.spread
}

// place moves the data onto the curve, and from there by the errors that are in r.errors and r.shifts.
func (r *perturbed) place() {
	for i, row := range r.fitted.rows {
		dense.Sub(r.offsets.Row(row), r.errors.Row(i), r.fitted.residuals.Row(i))
		dense.AddScaled(r.shifts.Row(row), 1, r.fitted.shifts.Row(i))
	}
}

func (r *perturbed) eval(what problem.Request, lo, n int) bool {
	if what == problem.ShiftedEquation {
		// The library keeps its shifts in In between requests.
		copy(r.asked, r.In)
		defer copy(r.In, r.asked)
		dense.AddScaled(r.In[:len(r.asked)], 1, r.shifts.Row(lo))
	}
	return r.moved.eval(what, lo, n)
}
