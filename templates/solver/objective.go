package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Objective returns the objective at p, summed over the rows if there are data.
// It is NaN if the columns differ in length.
//
//optgen:if hasObjective
func Objective(d Data, p Params) float64 {
	f, at := fit{d: &d, rows: d.rows()}, spot{x: p.vector()}
	if f.rows < 0 {
		return math.NaN()
	}
	f.sumValues(&at)
	return at.value + at.offset
}

// Gradient writes the Objective's derivatives to dst, as far as dst reaches,
// fixed parameters included. Where a textbook derivative is NaN it gives the limit.
//
//optgen:if hasObjective
func Gradient(dst []float64, d Data, p Params) {
	f, at := fit{d: &d, rows: d.rows()}, spot{x: p.vector()}
	if f.sumSlopes(&at, true); f.rows < 0 || math.IsNaN(at.value) {
		fillNaN(dst, NumParams)
		return
	}
	copy(dst, at.gradient[:])
}

// Hessian writes the Objective's second derivatives to dst, NumParams rows of
// NumParams, as far as dst reaches, fixed parameters included. Where their
// formulas would be too long to generate, they are differences of the Gradient.
//
//optgen:if hasObjective
func Hessian(dst []float64, d Data, p Params) {
	f, at := fit{d: &d, rows: d.rows()}, spot{x: p.vector()}
	if f.sumSlopes(&at, false); f.rows < 0 || math.IsNaN(at.value) {
		fillNaN(dst, NumParams*NumParams)
		return
	}
	var h matrix
	if hasObjectiveCurves {
		f.sumCurves(&at.x, &h)
	} else {
		f.differenceCurves(&at, &mask{}, &h)
	}
	for i := range min(len(dst), NumParams*NumParams) {
		j, k := i/NumParams, i%NumParams
		dst[i] = h[max(j, k)][min(j, k)]
	}
}

// spot is a point with the cost there, which is value plus offset. The offset
// has the terms that no free parameter changes, so they cost the value no digits.
type spot struct {
	x, gradient   vector
	value, offset float64
}

// objectiveAt returns the cost at x, or +Inf outside its domain.
func (f *fit) objectiveAt(x *vector) float64 {
	p := spot{x: *x}
	f.valueAt(&p)
	return rt.If(rt.Finite(p.value+p.offset), p.value+p.offset, math.Inf(1))
}

// valueAt sets p's value, with the penalty if there is one, and its offset.
func (f *fit) valueAt(p *spot) {
	if !hasPlainRows {
		f.lineariseSpot(p)
		return
	}
	f.evaluations++
	if !hasPass || !f.passAt(p) {
		f.sumValues(p)
	}
	if hasConstraints {
		f.addPenaltySlopes(p)
	}
}

// slopesAt is valueAt, and sets the gradient too.
func (f *fit) slopesAt(p *spot) {
	if !hasPlainRows {
		f.lineariseSpot(p)
		return
	}
	f.evaluations++
	if !passHasSlopes || !f.passAt(p) {
		f.sumSlopes(p, false)
	}
	if hasConstraints {
		f.addPenaltySlopes(p)
	}
}

// A minimiser's pass sums the value, the offset, the gradient and the Hessian's
// lower triangle, in that order and as far as the method needs them.
const firstSlope, firstCurve = 2, 2 + NumParams

// passAt fills p from one fused pass, and reports whether that came out finite.
func (f *fit) passAt(p *spot) bool {
	s := f.state
	if s == nil {
		return false
	}
	f.sumAt(&p.x)
	p.value, p.offset = s.sums[0], s.sums[1]
	if passHasSlopes {
		p.gradient = vector(s.sums[firstSlope:firstCurve])
		return allFinite(s.sums[:firstCurve])
	}
	return rt.Finite(p.value + p.offset)
}

func (f *fit) sumAt(x *vector) {
	f.state.x = *x
	f.pass()
	addCommonTerms(f.d, x, float64(f.rows), &f.state.sums)
}

func (f *fit) sumValues(p *spot) {
	p.value, p.offset = 0, 0
	for i := 0; i < f.rows && !math.IsNaN(p.value); i++ {
		value, offset := termValue(f.d, i, &p.x)
		p.value, p.offset = p.value+value, p.offset+offset
	}
}

// sumSlopes adds up the rows' terms and their gradients. exact keeps an infinite
// limit, which otherwise becomes a huge number with which a solver can leave the point.
func (f *fit) sumSlopes(p *spot, exact bool) {
	p.value, p.offset, p.gradient = 0, 0, vector{}
	for i := 0; i < f.rows && !math.IsNaN(p.value); i++ {
		var g vector
		value, offset := termSlopes(f.d, i, &p.x, &g)
		p.value, p.offset = p.value+value, p.offset+offset
		for k, slope := range g {
			if !rt.Finite(slope) && rt.Finite(value) {
				slope = slopeLimit(f.d, i, p.x, k, exact)
			}
			p.gradient[k] += slope
		}
	}
}

// slopeLimit returns the limit of row i's derivative by parameter k: its mean a
// hair to either side, with zero times anything taken as zero.
func slopeLimit(d *Data, i int, x vector, k int, exact bool) float64 {
	var g vector
	singularSlopes(d, i, &x, &g)
	at, centre := x[k], g[k]
	if exact && math.IsInf(centre, 0) {
		return centre
	}
	sum, sides := 0.0, 0.0
	for _, side := range [...]float64{-1, 1} {
		x[k] = at + side*rt.If(at == 0, 1e-120, 4*roundoff*at)
		if value, _ := singularSlopes(d, i, &x, &g); rt.Finite(value) && rt.Finite(g[k]) {
			sum, sides = sum+g[k], sides+1
		}
	}
	return rt.If(sides > 0, sum/sides, centre)
}

func (f *fit) addPenaltySlopes(p *spot) {
	e, _ := f.penalty.terms(f.d, &p.x)
	for i := range e {
		excess := e[i][NumParams]
		p.value += excess * excess / 2
		for k := range p.gradient {
			p.gradient[k] += rt.Chain(excess, e[i][k])
		}
	}
}

// lineariseSpot fills p from the least-squares problem, for a cost that is no plain sum over the rows.
func (f *fit) lineariseSpot(p *spot) {
	var m local
	f.linearise(&m, p.x, true)
	p.value, p.offset = m.sum/2, 0
	for k, slope := range m.problem.gradient() {
		p.gradient[k] = slope * m.norms[k]
	}
}

// roundingAt bounds the rounding error of the value at x.
func (f *fit) roundingAt(x *vector) (bound float64) {
	f.evaluations++
	if !hasPlainRows {
		var m local
		f.linearise(&m, *x, true)
		return math.Sqrt(m.sum)*math.Sqrt(m.noise) + m.noise
	}
	for i := range f.rows {
		if term := termRounding(f.d, i, x); rt.Finite(term) {
			bound += roundoff * term
		}
	}
	if hasConstraints {
		e, rounding := f.penalty.terms(f.d, x)
		for i := range e {
			bound += roundoff * rounding[i] * (math.Abs(e[i][NumParams]) + roundoff*rounding[i])
		}
	}
	return bound
}

// squaresAt returns the plain sum of squares at p, or NaN for an objective.
func (f *fit) squaresAt(p *spot) (rss float64) {
	switch {
	case !hasResiduals:
		return math.NaN()
	case hasLoss:
		var m local
		f.linearise(&m, p.x, true)
		return m.rss
	default:
		return 2 * (p.value + p.offset)
	}
}
