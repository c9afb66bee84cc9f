package polyhedral

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linprog"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The merit is the cost plus each constraint's violation times a weight. The penalty is exact: once
// the weights exceed the Lagrange multipliers, a minimum of the merit meets the constraints.

// descendWithPenalty raises the weights until a descent ends at a feasible point, or none will do.
func (d *descent) descendWithPenalty() (stop problem.Stop) {
	// The first weights exceed most multipliers, yet let steps follow a curved constraint.
	// Beyond the last, the cost would keep under four digits in the merit.
	const firstStiffness, growth, mostStiffness = 10.0, 30, 1e12

	for stiffness := firstStiffness; stiffness < mostStiffness; stiffness *= growth {
		// Weights that were too low may have led to where the violation has a local minimum. An affine problem has none.
		from := d.x
		if d.hasIncumbent && !d.affine {
			from = d.incumbent
		}
		if !d.evaluate(from) {
			return problem.OutOfSteps
		}
		d.setWeights(stiffness)
		d.accept()
		d.history.begin(d.x, d.merit)
		if stop = d.descend(); stop == problem.OutOfSteps || d.feasible() {
			break
		}
	}
	return stop
}

// setWeights makes each constraint's largest derivative, at the trial point, that many times the most that the
// cost can have. If the residuals do not depend on its parameters, it compares the sizes of its terms and the cost.
func (m *model) setWeights(stiffness float64) {
	t := &m.trial
	for j := range t.constraints.Rows {
		equation, steepest := t.constraints.Row(j), 0.0
		for k, norm := range t.norms {
			if norm > dense.Tiny {
				steepest = max(steepest, math.Abs(equation[k])/norm)
			}
		}
		weight := stiffness
		for _, better := range [...]float64{stiffness * t.cost / termSize(equation), stiffness / steepest} {
			if better > 0 && rt.Finite(better) {
				weight = better
			}
		}
		m.program.SetPenalty(j, linprog.Slopes{Below: rt.If(m.e.Equalities[j], -weight, 0), Above: weight})
	}
}

// termSize returns the size of the terms that make up an equation's value, to judge by its rounding error.
func termSize(equation []float64) float64 { return differenceError(equation) / dense.Epsilon }

func (m *model) weight(j int) float64 { return m.program.Slopes(m.program.FirstPenalty() + j).Above }

// penalty returns what constraint j adds to the merit when its function has that value.
func (m *model) penalty(j int, value float64) float64 { return m.weight(j) * m.e.Violation(j, value) }

// feasibilityTolerance is the share of the size of its terms by which a constraint may fail. A descent that
// ends on a constraint comes far nearer, and one whose weights are too low stays far further away.
const feasibilityTolerance = 1e-10

// satisfies reports whether x meets the constraints. It takes no pass.
func (m *model) satisfies(x []float64) bool {
	e := m.e
	defer e.Arena.Release(e.Arena.Mark())
	constraints := e.NewConstraints()
	e.Constraints(constraints, x)
	for j := range constraints.Rows {
		if equation := constraints.Row(j); !(e.Violation(j, equation[len(x)]) <= feasibilityTolerance*termSize(equation)) {
			return false
		}
	}
	return true
}

// feasible reports whether the current point meets the constraints. A parameter that should be zero may be left
// with the rounding error of the steps that led there. That is allowed for, as far as the merit cannot resolve it.
func (d *descent) feasible() bool {
	// The rounding error of a few dozen steps, as a share of the parameter's greatest size.
	const pathError = 1e-14

	for j := range d.constraints.Rows {
		equation := d.constraints.Row(j)
		allowed := feasibilityTolerance * termSize(equation)
		for k, norm := range d.norms {
			allowed += math.Abs(equation[k]) * min(pathError*d.history.largest[k]*norm, noiseMultiple*d.noise)
		}
		if d.e.Violation(j, equation[len(d.x)]) > allowed {
			return false
		}
	}
	return true
}
