package verdict

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/constraints"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// model is Newton's quadratic model of the Lagrangian at the judged point, in the tangent space of the working set.
type model struct {
	hessian dense.Matrix
	// basis is orthonormal. Its first rows span the working set's normals and the fixed parameters, and the rest the tangent space.
	basis dense.Matrix
	rank  int // the number of the former
	// normalStep is the shortest step onto the working set.
	normalStep []float64
	// reduced and reducedGradient hold the Hessian, and the gradient after the normal step, in the tangent space.
	reduced, reducedGradient []float64
	// factor holds the Cholesky factor of the reduced problem, if definite.
	factor []float64

	// definite says that the reduced Hessian is safely positive definite, and the normals safely independent.
	definite bool
	// gap is what the cost would lose if the working set held exactly: Σ |multiplier*distance|, and a polyhedral cost's duality gap.
	gap float64
	// predicted is the whole reduction that the model predicts, where that is known.
	predicted float64
	// undamped is the reduction of twice the cost that Gauss-Newton's model predicts, for a smooth cost of residuals.
	undamped float64
	// byQR says that a least-squares gradient needs the rows themselves.
	byQR bool
	// underflowed says that residuals which are not zero are too small to square.
	underflowed bool
	// effective has the parameters that change the residuals by more than rounding error when they change by their own value.
	effective dense.Set
}

func newModel(e *problem.Evaluator) model {
	n, arena := e.Params, e.Arena
	return model{
		hessian: arena.Matrix(n, n), basis: arena.Matrix(n, n), normalStep: arena.Vector(n),
		reduced: arena.Vector(n * n), reducedGradient: arena.Vector(n), factor: arena.Vector(n * (n + 1)),
	}
}

func (m *model) dimension() int { return m.basis.Rows - m.rank }

func (m *model) tangents() dense.Matrix {
	return dense.Matrix{Rows: m.dimension(), Cols: m.basis.Cols, Data: m.basis.Data[m.rank*m.basis.Cols:]}
}

func (m *model) reducedHessian() dense.Matrix {
	n := m.dimension()
	return dense.Matrix{Rows: n, Cols: n, Data: m.reduced[:n*n]}
}

func (m *model) cholesky() dense.Triangle {
	n := m.dimension()
	return dense.Triangle{Matrix: dense.Matrix{Rows: n, Cols: n + 1, Data: m.factor[:n*(n+1)]}}
}

// build evaluates the judged point afresh and makes the model. It fails if the cost or its
// gradient is not finite. With approximate, the nearly active constraints count as active.
func (j *judge) build(approximate bool) bool {
	e, m := j.e, &j.model
	j.measureSizes()
	clear(m.hessian.Data)
	m.gap, m.effective = 0, e.Free()
	switch {
	case e.Cost == problem.Objective:
		j.measureObjective()
	case e.Polyhedral():
		j.measureCorners()
	default:
		j.measureSquares()
	}
	if !j.here.defined() || !dense.Finite(j.here.gradient) {
		return false
	}
	j.findActive(approximate)
	j.findMultipliers()
	if e.Polyhedral() {
		j.addCornerCurvature()
	}
	if e.Constrained() {
		j.addConstraints()
	}
	j.here.resolution = max(j.here.resolution, dense.Tiny)
	j.reduce(j.span() && !j.corners.doubtful)
	return true
}

// measureObjective sets the cost, the gradient, the Hessian and the resolution of an objective.
func (j *judge) measureObjective() {
	e, here, h := j.e, &j.here, j.model.hessian
	if j.evaluateGradient(here); !here.defined() {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	if e.Pass == problem.GradientPass && !j.probing {
		j.differenceHessian()
	} else {
		p, own := e.NewPoint(here.x), e.Arena.Matrix(e.Params, e.Params)
		for k, scale := range j.scales {
			p.Gradient[k] = here.gradient[k] * scale
		}
		p.Value, p.Offset = here.value, here.offset
		e.Hessian(own, &p)
		problem.AddScaledCurvature(h, own, 1, j.scales)
	}
	j.noise = 0
	for k, x := range here.x {
		if rounding := 2 * dense.Epsilon * x * j.scales[k]; !e.Fixed.Has(k) {
			j.noise += math.Abs(h.At(k, k)) * rounding * rounding
		}
	}
	// Without the bound on its rounding error the resolution may be too fine, which only makes the test for a regular minimum stricter.
	if here.resolution += j.noise; j.probing {
		here.resolution += roundingMargin * e.Rounding(here.x)
	}
}

// differenceHessian takes forward differences of the gradient. Where the fused pass has the gradient
// alone they are faster than formulas that go row by row, and the test for a regular minimum checks them.
func (j *judge) differenceHessian() {
	// The step is about the root of the machine epsilon, relative to the parameter or to a share of its typical size.
	const relativeStep, leastShare = 3e-8, 0.01

	e, h := j.e, j.model.hessian
	defer e.Arena.Release(e.Arena.Mark())
	beside := newSample(e, j.here.x)
	for k, x := range j.here.x {
		if e.Fixed.Has(k) || e.Lower[k] == e.Upper[k] {
			continue
		}
		step := relativeStep * max(math.Abs(x), leastShare*e.Typical[k])
		if beside.x[k] = e.Clamp(k, x+step); beside.x[k] != x+step {
			beside.x[k] = e.Clamp(k, x-step)
		}
		if j.evaluateGradient(&beside); beside.defined() {
			dense.Sub(h.Row(k), beside.gradient, j.here.gradient)
			dense.Scale(h.Row(k), 1/((beside.x[k]-x)*j.scales[k]))
		}
		beside.x[k] = x
	}
	h.Symmetrise()
}

// measureSquares does the same for a smooth cost of residuals. The variables give the Jacobian unit columns.
func (j *judge) measureSquares() {
	// A parameter's term is effective if it is this far above the residuals' rounding errors, and this share of the residuals.
	const leastMultiple, leastShare = 1e3, 1e-10

	e, here, m := j.e, &j.here, &j.model
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	if e.Linearise(&l, here.x, j.probing); !l.Defined() {
		here.value = math.Inf(1)
		return
	}
	here.value, here.rss, here.resolution, j.noise, m.byQR = l.Sum/2, l.RSS, l.Resolution()/2, l.Noise/2, l.ByQR
	if j.probing {
		here.resolution = roundingMargin * (here.resolution + roundingMargin*j.noise)
	}
	for k, norm := range l.Norms {
		// A parameter without effect gets a unit in which its size is that of the residuals.
		if j.scales[k] = norm; norm == 0 {
			j.scales[k] = rt.If(l.Sum > dense.Tiny, math.Sqrt(l.Sum), 1) / j.sizes[k]
		}
		if !(norm*math.Abs(here.x[k]) > leastMultiple*math.Sqrt(l.Noise)+leastShare*math.Sqrt(l.Sum)) {
			m.effective.Put(k, false)
		}
	}
	l.ScaledGradient(here.gradient, j.scales)
	m.undamped = l.UndampedReduction()
	m.underflowed = e.Cost != problem.Poisson && l.Sum+l.Noise < dense.Tiny && dense.MaxNorm(here.gradient) > 0
	if !j.convex() {
		e.SecondOrder(m.hessian, &l, j.scales, e.Free())
	}
	l.Factor.AddNormal(m.hessian)
}

// addConstraints turns the Hessian into the Lagrangian's. A constraint's tolerance is worth its multiplier in the cost, so it adds to the resolution.
func (j *judge) addConstraints() {
	e, a := j.e, &j.active
	defer e.Arena.Release(e.Arena.Mark())
	h := e.Arena.Matrix(e.Params, e.Params)
	e.AddConstraintCurvature(h, j.here.x, a.tight)
	problem.AddScaledCurvature(j.model.hessian, h, 1, j.scales)
	for i, multiplier := range a.tight {
		j.here.resolution += 2 * rt.Chain(math.Abs(multiplier), constraints.Tolerance(e, a.equations.Row(i), j.here.x))
	}
}

// span sets the basis and the normal step, and reports whether the working set's normals are safely independent, or plainly redundant.
func (j *judge) span() (safe bool) {
	// A unit normal with less than the first outside the others' span repeats them. With less than the second it leaves the multipliers few digits.
	const redundant, independent = 1e-12, 1e-7

	e, m, a, n := j.e, &j.model, &j.active, j.e.Params
	clear(m.basis.Data)
	clear(m.normalStep)
	m.rank, safe = 0, true
	var held dense.Set
	for k := range n {
		row := a.firstBound + k
		if e.Fixed.Has(k) || j.holds(row) {
			held.Put(k, true)
			m.basis.Set(m.rank, k, 1)
			m.normalStep[k] = -a.distances[row] * a.normals.At(row, k)
			m.rank++
		}
	}
	for row := range a.normals.Rows {
		if !j.holds(row) {
			continue
		}
		if row < a.firstCorner || row >= a.firstInequality {
			m.gap += math.Abs(a.multipliers[row] * a.distances[row])
		}
		if normal := a.normals.Row(row); row < a.firstBound && m.basis.Extend(m.rank, normal, redundant) {
			direction := m.basis.Row(m.rank)
			pivot := dense.Dot(direction, normal)
			dense.AddScaled(m.normalStep, -(a.distances[row]+dense.Dot(normal, m.normalStep))/pivot, direction)
			m.rank, safe = m.rank+1, safe && pivot > independent
		}
	}
	// The parts of the axes that are left out here have squares that add up to under 1, so the basis gets filled.
	leastPart, oblique := 0.5/math.Sqrt(float64(n)), m.rank > held.Len()
	for k, next := 0, m.rank; k < n && next < n; k++ {
		if held.Has(k) {
			continue
		}
		axis := m.basis.Row(next)
		clear(axis)
		if axis[k] = 1; !oblique || m.basis.Extend(next, axis, leastPart) {
			next++
		}
	}
	return safe
}

// leastCondition is the reciprocal condition number of the reduced Hessian, scaled to a unit diagonal, above which Newton's step has a few digits.
const leastCondition = 1e-12

// reduce restricts the model to the tangent space, and factorises it if the working set is safe.
func (j *judge) reduce(safe bool) {
	e, m := j.e, &j.model
	defer e.Arena.Release(e.Arena.Mark())
	tangents, reduced, all := m.tangents(), m.reducedHessian(), dense.All(m.dimension())
	product := e.Arena.Vector(e.Params)
	for i := range tangents.Rows {
		m.hessian.Combine(product, tangents.Row(i))
		tangents.MulVec(reduced.Row(i), product)
		m.reducedGradient[i] = dense.Dot(tangents.Row(i), j.here.gradient) + dense.Dot(product, m.normalStep)
	}
	factor := m.cholesky()
	m.definite = safe && factor.Cholesky(reduced, m.reducedGradient, all, leastCondition) && factor.InverseCondition(all) > leastCondition
	m.predicted = m.gap
	for i := 0; m.definite && i < factor.Rows; i++ {
		m.predicted += factor.At(i, factor.Rows) * factor.At(i, factor.Rows) / 2
	}
}

// stationary reports whether the predicted reduction is within the resolution, or the user's tolerance.
func (j *judge) stationary() bool {
	return j.model.predicted <= j.here.resolution+j.e.Tolerance*math.Abs(j.here.value+j.here.offset)
}
