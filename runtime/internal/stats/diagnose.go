package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Diagnoses ask how each residual bears on a fit.
type Diagnoses struct {
	// Rows has room for those of the data's first residuals.
	Rows []rt.Diagnosis
	// Scales are the fit's. Diagnose sets them, unless there are Joint errors.
	Scales Scales
	// Joint is nil unless the data are one set of a shared fit.
	Joint *Statistics
}

// Diagnose fills d for the point x, which should be a minimum. It fails as Describe does.
//
// A residual r with the gradient g and the weight w has the leverage h = w·u, where u = gᵀ(JᵀWJ)⁻¹g. A fit without
// it would leave r/(1-h), whose variance is that of the noise times 1 + u/(1-h).
func Diagnose(e *problem.Evaluator, x []float64, d *Diagnoses) bool {
	defer e.Arena.Release(e.Arena.Mark())
	m := newErrorModel(e)
	sums, ok := m.settle(e, x)
	if !ok || !e.BeginEquations() {
		return false
	}
	if d.Joint == nil {
		d.Scales = sums.scales(e.Model, m.rank)
	}
	for i := range min(len(d.Rows), e.Problem().Rows*e.PerRow) {
		d.Rows[i] = rt.Diagnosis{Studentised: math.NaN()}
	}
	n, block, work := e.Params, e.NewBlock(), e.Arena.Vector(e.Params)
	weights, deviances := e.Arena.Vector(block.Rows), e.Arena.Vector(block.Rows)
	for lo := 0; lo < e.Rows; {
		equations, first := e.Equations(block, x, lo), e.DataRow(lo)*e.PerRow
		weigh(e, equations, x, lo, weights, deviances)
		for i := 0; i < equations.Rows && first+i < len(d.Rows); i++ {
			gradient, r := equations.Row(i)[:n], rt.If(e.HasLeftSide, -1.0, 1)*equations.At(i, n)
			var length float64 // √u
			if d.Joint == nil {
				length = m.reach(e, work, gradient)
			} else {
				length = d.Joint.Propagate(work, gradient) / d.Scales.scatter
			}
			u := length * length
			h := min(weights[i]*u, 1)
			d.Rows[first+i] = rt.Diagnosis{Weight: weights[i], Leverage: h, Studentised: d.Scales.studentise(e.Model, r, deviances[i], u, h)}
		}
		lo += equations.Rows / e.PerRow
	}
	return true
}

// weigh sets each equation's weight, and twice its loss. It standardises those of counts.
func weigh(e *problem.Evaluator, equations dense.Matrix, x []float64, lo int, weights, deviances []float64) {
	var losses problem.Losses
	if e.Cost == problem.RobustLoss || e.Cost == problem.Poisson {
		losses = e.Losses(equations, x, lo)
	}
	for i := range equations.Rows {
		if weights[i] = 1; losses != nil {
			weights[i], deviances[i] = rt.If(e.Cost == problem.RobustLoss, losses.At(i).Weight, 1), losses.At(i).Twice
		}
	}
	if e.Cost == problem.Poisson {
		standardiseCounts(e, equations, x, lo)
	}
}

// reach returns the standard error, for a scatter of 1, of a fitted value with that gradient. Parameters on a bound count as fixed.
func (m *errorModel) reach(e *problem.Evaluator, loadings, gradient []float64) float64 {
	for k := range gradient {
		gradient[k] = rt.If(m.free.Has(k), gradient[k], 0)
	}
	m.propagate(e, loadings, gradient) // the data determine every value that is fitted
	return dense.Norm(loadings)
}

// studentise returns a residual's Studentised.
func (s *Scales) studentise(m *problem.Model, r, deviance, u, h float64) float64 {
	// The fit passes through an observation whose leverage is this near 1, and leaves only rounding error of it.
	const leastFreedom = 1e-10

	if !(1-h > leastFreedom) {
		return math.NaN()
	}
	deleted := r / math.Sqrt((1-h)*(1-h+u))
	switch {
	case m.Cost == problem.Poisson:
		// Williams's residual is much nearer to normal than Pearson's, at few counts.
		return math.Copysign(math.Sqrt(max(deviance, 0)+h*deleted*deleted), r)
	case s.Known:
		return deleted
	case s.exact || s.DOF < 2:
		return math.NaN()
	case m.Cost != problem.SumOfSquares:
		return deleted / s.Noise
	}
	// Without this observation the sum of squares falls by deleted², and one degree of freedom goes.
	t, dof := deleted/s.Noise, float64(s.DOF)
	return t * math.Sqrt((dof-1)/max(dof-t*t, dense.Epsilon*dof))
}

// Propagate returns the standard error of a function with that gradient g, which is √(gᵀCg) for the covariance C. It needs only
// StdErr, Roles and Correlation. It is NaN if the function depends on a parameter that the data do not determine.
func (s *Statistics) Propagate(shifts, gradient []float64) float64 {
	// A variance below this share of its largest term is lost in the rounding of the correlations, as for a line over timestamps.
	const leastVariance = 1e-14

	n, largest, sum := len(gradient), 0.0, 0.0
	for k, g := range gradient {
		shifts[k] = rt.If(g == 0 || s.Roles[k] == rt.Fixed || s.Roles[k] == rt.OnBound, 0, g*s.StdErr[k])
		largest = max(largest, math.Abs(shifts[k]))
	}
	if largest == 0 {
		return 0
	}
	for j, a := range shifts {
		for k, b := range shifts {
			if a != 0 && b != 0 {
				sum += a / largest * s.Correlation[j*n+k] * (b / largest)
			}
		}
	}
	return rt.If(sum >= leastVariance, largest*math.Sqrt(sum), math.NaN())
}
