package verdict

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The sum and the largest of the residuals' sizes have corners, on which a minimum usually lies. They are
// judged as constrained problems are. For any multipliers y within their limits, Σ y*r is at most the cost, and
// smooth. So it takes the Lagrangian's place, the residuals on a corner take that of the active constraints, and the
// cost's excess over it is the duality gap. The method only names the corners and the sides of the other residuals:
// all values are evaluated afresh, and a wrong choice shows as a gap.

// corners holds the equations of the residuals in the Evaluator's Dual basis.
type corners struct {
	equations dense.Matrix
	// leader is, under LargestSize, the corner with the greatest multiplier. The others count by their excess over it.
	leader int
	// doubtful says that a multiplier lies on its limit or a parameter has no effect, so that the point is not regular.
	doubtful bool
}

func newCorners(e *problem.Evaluator) corners {
	if !e.Polyhedral() {
		return corners{}
	}
	return corners{equations: e.Arena.Matrix(e.Params+1, e.Params+2)}
}

// ownRounding is the multiple of ε*|r| under which a residual's rounding error is only that of its own size.
// Such an error changes no sign, so a wild row must not hide the others behind it.
const ownRounding = 100

// sumCorners makes a pass at s.x. It sets the cost, and the gradient, in the parameters' own units, of the residuals outside the basis
// times their multipliers. It keeps the basis' equations and each column's largest element, and returns the gap of the others and the noise.
func (j *judge) sumCorners(s *sample, equations dense.Matrix, largest []float64) (gap, noise float64) {
	e, n := j.e, j.e.Params
	s.value, s.rss = 0, 0
	clear(s.gradient)
	if !e.BeginEquations() {
		s.value = math.Inf(1)
		return 0, 0
	}
	defer e.Arena.Release(e.Arena.Mark())
	block, basis, bySum := e.NewBlock(), e.Dual.Basis[:e.Dual.Count], e.Cost == problem.SumOfSizes
	for lo := 0; lo < e.Rows; {
		rows := e.Equations(block, s.x, lo)
		for i := range rows.Rows {
			equation, index := rows.Row(i), lo*e.PerRow+i
			r, rounding := equation[n], 2*equation[n+1]
			size := math.Abs(r)
			s.rss += r * r
			for k := range largest {
				largest[k] = max(largest[k], math.Abs(equation[k]))
			}
			if place := slices.Index(basis, index); place >= 0 {
				copy(equations.Row(place), equation)
			} else if y := e.Dual.Multipliers[index]; bySum {
				dense.AddScaled(s.gradient, y, equation)
				gap += max(size-y*r-2*rounding, 0) + rt.If(math.Abs(y) <= 1, 0, math.Inf(1))
			}
			if !bySum {
				s.value, noise = max(s.value, size), max(noise, rounding)
			} else if s.value += size; rounding > ownRounding*dense.Epsilon*size {
				noise += rounding
			}
		}
		lo += rows.Rows / e.PerRow
	}
	if noise += j.addPriors(s, largest); !rt.Finite(s.value) {
		s.value = math.Inf(1)
	}
	return gap, noise
}

// addPriors adds them to a sample whose gradient is in the parameters' own units, and to each column's largest element. It returns their noise.
func (j *judge) addPriors(s *sample, largest []float64) (noise float64) {
	e, n := j.e, j.e.Params
	defer e.Arena.Release(e.Arena.Mark())
	priors := e.PriorsAt(e.NewPriors(), s.x)
	for i := range priors.Rows {
		equation, p := priors.Row(i), priors.At(i, n)
		s.value, s.rss, noise = s.value+p*p/2, s.rss+p*p, noise+2*math.Abs(p)*equation[n+1]
		dense.AddScaled(s.gradient, p, equation)
		for k := range largest {
			largest[k] = max(largest[k], math.Abs(equation[k]))
		}
	}
	return noise
}

// measureCorners sets the cost, the gradient and the resolution of a polyhedral cost.
func (j *judge) measureCorners() {
	// A parameter's term is effective if it is this far above the residuals' rounding errors.
	const leastMultiple = 1e3

	e, here, c, n := j.e, &j.here, &j.corners, j.e.Params
	defer e.Arena.Release(e.Arena.Mark())
	largest := e.Arena.Vector(n)
	j.model.gap, j.noise = j.sumCorners(here, c.equations, largest)
	for k, x := range here.x {
		j.noise += problem.ParameterRounding(largest[k], x)
	}
	here.resolution, c.doubtful = problem.SumRounding*here.value+rt.If(j.probing, roundingMargin, 2)*j.noise, false
	if e.Cost == problem.LargestSize && e.Dual.Count > 0 {
		c.leader = 0
		for place := range e.Dual.Count {
			if math.Abs(c.multiplier(e, place)) > math.Abs(c.multiplier(e, c.leader)) {
				c.leader = place
			}
		}
		dense.AddScaled(here.gradient, c.sign(e, c.leader), c.equations.Row(c.leader))
	}
	for k, x := range here.x {
		if j.scales[k] = largest[k]; !(largest[k] > dense.Tiny) {
			j.scales[k] = rt.If(here.value > dense.Tiny, here.value, 1) / j.sizes[k]
		}
		here.gradient[k] /= j.scales[k]
		if !e.Fixed.Has(k) && !(largest[k]*math.Abs(x) > leastMultiple*j.noise) {
			j.model.effective.Put(k, false)
			c.doubtful = c.doubtful || !e.Linear.Has(k) && x != 0
		}
	}
}

func (c *corners) multiplier(e *problem.Evaluator, place int) float64 {
	return e.Dual.Multipliers[e.Dual.Basis[place]]
}

func (c *corners) sign(e *problem.Evaluator, place int) float64 {
	return math.Copysign(1, rt.If(c.multiplier(e, place) != 0, c.multiplier(e, place), c.equations.At(place, e.Params)))
}

// activate adds the corners to the active set: r = 0 under SumOfSizes, and |r| <= |the leader| under LargestSize.
func (c *corners) activate(j *judge) {
	e, n := j.e, j.e.Params
	if !e.Polyhedral() {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	excess := e.Arena.Vector(n + 1)
	for place := range e.Dual.Count {
		if copy(excess, c.equations.Row(place)); e.Cost == problem.LargestSize {
			dense.Scale(excess, c.sign(e, place))
			dense.AddScaled(excess, -c.sign(e, c.leader), c.equations.Row(c.leader))
		}
		j.active.set(j.active.firstCorner+place, excess, j.scales, excess[n])
	}
}

// addCornerCurvature checks the corners' multipliers against their limits, completes
// the duality gap, and adds the second derivatives of Σ y*r to the Hessian.
func (j *judge) addCornerCurvature() {
	// A multiplier within this of its limit is on it.
	const margin = 1e-9

	e, c, m, n := j.e, &j.corners, &j.model, j.e.Params
	rest, dual := 1.0, 0.0 // of the multipliers' sum under LargestSize; Σ y*r over the basis
	for place := range e.Dual.Count {
		y, r := j.active.multiplier(j.active.firstCorner+place), c.equations.At(place, n)
		switch {
		case e.Cost == problem.SumOfSizes:
			m.gap += math.Abs(r) - y*r
			rest = min(rest, 1-math.Abs(y))
		case place == c.leader:
			continue
		default:
			rest, y = rest-y, math.Copysign(y, c.sign(e, place))
			dual += y * r
		}
		e.Dual.Multipliers[e.Dual.Basis[place]] = y
	}
	if e.Cost == problem.LargestSize {
		if e.Dual.Count > 0 {
			y := math.Copysign(rest, c.sign(e, c.leader))
			e.Dual.Multipliers[e.Dual.Basis[c.leader]], dual = y, dual+y*c.equations.At(c.leader, n)
		}
		m.gap += math.Abs(j.here.value - e.PriorSquares(j.here.x)/2 - dual)
	}
	if c.doubtful = c.doubtful || rest < margin; rest < -margin {
		m.gap = math.Inf(1)
	}
	if j.convex() && len(e.Priors) == 0 {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	h, reach := e.Arena.Matrix(n, n), e.Arena.Vector(n)
	for k, scale := range j.scales {
		reach[k] = j.here.value / scale
	}
	e.AddWeightedCurvature(h, j.here.x, e.Dual.Multipliers[:e.Rows*e.PerRow], reach)
	e.AddPriorCurvature(h, j.here.x, false)
	problem.AddScaledCurvature(m.hessian, h, 1, j.scales)
}

// dualGradient sets the gradient at s.x of Σ y*r, for the judged point's multipliers.
func (j *judge) dualGradient(s *sample) {
	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	equations := e.Arena.Matrix(e.Dual.Count, e.Params+2)
	j.sumCorners(s, equations, nil)
	for place := range equations.Rows {
		dense.AddScaled(s.gradient, j.corners.multiplier(e, place), equations.Row(place))
	}
	for k, scale := range j.scales {
		s.gradient[k] /= scale
	}
}

// subgradient sets the cost at s.x, and the gradient of the piece on which that point lies.
func (j *judge) subgradient(s *sample) {
	e, n := j.e, j.e.Params
	s.value, s.rss = 0, 0
	clear(s.gradient)
	if !e.BeginEquations() {
		s.value = math.Inf(1)
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	block := e.NewBlock()
	for lo := 0; lo < e.Rows; {
		rows := e.Equations(block, s.x, lo)
		for i := range rows.Rows {
			r := rows.At(i, n)
			if s.rss += r * r; e.Cost == problem.LargestSize {
				if math.Abs(r) <= s.value {
					continue
				}
				s.value = 0
				clear(s.gradient)
			}
			s.value += math.Abs(r)
			dense.AddScaled(s.gradient, rt.Sign(r), rows.Row(i))
		}
		lo += rows.Rows / e.PerRow
	}
	j.addPriors(s, nil)
	for k, scale := range j.scales {
		s.gradient[k] /= scale
	}
	s.value, s.resolution = rt.If(rt.Finite(s.value) && !math.IsNaN(s.rss), s.value, math.Inf(1)), problem.SumRounding*s.value
}
