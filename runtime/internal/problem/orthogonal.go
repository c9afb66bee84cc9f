package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Orthogonal distance regression lets each row's predictors shift by δ times their
// errors, and minimises r(δ)² + |δ|². The shifts of one row touch no other, so they are
// eliminated row by row: each row finds its nearest point on the curve, and gives one
// equation for the signed distance to it. A pass is linear in the rows and stores nothing.

// shifted is a row with its predictors shifted. Its slices lie in the Problem's buffers.
type shifted struct {
	problem           *Problem
	row               int
	shifts            []float64
	equation          []float64
	gradient, hessian []float64 // of the residual, by the shifts
}

func (s *shifted) evaluate()          { s.problem.Eval(ShiftedEquation, s.row, 1) }
func (s *shifted) residual() float64  { return s.equation[len(s.equation)-2] }
func (s *shifted) rounding() float64  { return dense.Epsilon * s.equation[len(s.equation)-1] }
func (s *shifted) steepness() float64 { return math.Sqrt(1 + dense.Dot(s.gradient, s.gradient)) }

func (s *shifted) squaredDistance() float64 {
	return s.residual()*s.residual() + dense.Dot(s.shifts, s.shifts)
}

// orthogonalEquation sets dst to the equation at X of a row's distance to the curve, in standard deviations.
func (e *Evaluator) orthogonalEquation(dst []float64, row int) {
	// A residual under this share of the distance, or this multiple of its rounding error, has too few digits to divide by.
	const leastShare, leastMultiple = 1e-4, 1e8

	p, n, m := &e.problem, e.Params, e.Shifts
	s := shifted{p, row, p.In[:m], p.Out[:n+2], p.Out[n+2:][:m], p.Out[n+2+m:][:m*m]}
	s.enterDomain()
	s.approach(e.Arena)

	// By the envelope theorem the distance's gradient is r/distance times the residual's.
	// At a smooth nearest point that factor is 1/steepness, which also holds on the curve.
	r, distance, factor := s.residual(), math.Sqrt(s.squaredDistance()), 1/s.steepness()
	if math.Abs(r) > leastShare*distance+leastMultiple*s.rounding() {
		factor = math.Abs(r) / distance
	}
	for k, v := range s.equation {
		dst[k] = rt.Chain(v, factor)
	}
	dst[n] = math.Copysign(distance, r-dense.Dot(s.gradient, s.shifts))
}

// enterDomain begins with no shift. If the curve or its gradient is not finite there, it
// tries each predictor alone, to either side, from 1/16 to 8 standard deviations.
func (s *shifted) enterDomain() {
	const nearest, farthest = 1.0 / 16, 8
	inside := func() bool {
		s.evaluate()
		return rt.Finite(s.residual() + s.steepness())
	}
	if clear(s.shifts); inside() {
		return
	}
	for size := nearest; size <= farthest; size *= 2 {
		for _, shift := range [...]float64{size, -size} {
			for j := range s.shifts {
				clear(s.shifts)
				if s.shifts[j] = shift; inside() {
					return
				}
			}
		}
	}
}

// approach moves the shifts to the nearest point, by damped Newton steps.
func (s *shifted) approach(arena *dense.Arena) {
	const (
		mostSteps     = 50    // Newton's method needs about five
		enough        = 1e-13 // a step under this share of the distance is rounding error
		shortestShare = 1e-9  // of a step, in backtracking
	)
	defer arena.Release(arena.Mark())
	step, from := arena.Vector(len(s.shifts)), arena.Vector(len(s.shifts))
	for range mostSteps {
		s.newtonStep(step)
		before := s.squaredDistance()
		if !(dense.Norm(step) > enough*math.Sqrt(before)+s.rounding()/s.steepness()) {
			return
		}
		copy(from, s.shifts)
		nearer := false
		for share := 1.0; !nearer && share > shortestShare; share /= 2 {
			copy(s.shifts, from)
			dense.AddScaled(s.shifts, share, step)
			s.evaluate()
			nearer = s.squaredDistance() <= before*(1+enough/10)+2*s.rounding()*math.Abs(s.residual())
		}
		if !nearer {
			copy(s.shifts, from)
			s.evaluate()
			return
		}
	}
}

// newtonStep sets step to the Gauss-Newton step of the shifts, with the length along it that Newton's method gives.
func (s *shifted) newtonStep(step []float64) {
	// Newton's curvature counts only while it keeps this share of Gauss-Newton's, which bounds the step.
	const leastCurvature = 0.1

	r, m := s.residual(), len(step)
	along := (r - dense.Dot(s.gradient, s.shifts)) / (1 + dense.Dot(s.gradient, s.gradient))
	for j := range step {
		step[j] = -along*s.gradient[j] - s.shifts[j]
	}
	change := dense.Dot(s.gradient, step)
	gauss, extra := dense.Dot(step, step)+change*change, 0.0
	for j := range step {
		extra += r * step[j] * dense.Dot(step, s.hessian[j*m:])
	}
	if gauss+extra > leastCurvature*gauss && rt.Finite(extra) {
		dense.Scale(step, gauss/(gauss+extra))
	}
}
