package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A program minimises a sum of facets: linear functions, each with one slope in
// the cost below zero and another above. A residual's slopes are -1 and 1, an
// inequality's 0 and its weight, and a wall's 0 and infinity.
//
// The simplex method holds some facets at zero and moves along the steepest
// edge, past as many corners as lower the cost, as Barrodale and Roberts do.
// So a pivot is linear in the rows, and their number hardly grows with the rows.
// With a curvature, the steps in the open directions are Newton's.

// facet is a normal, then the fields below.
type facet [level + 6]float64

const (
	facetValue    = level + 1 + iota // at the origin
	facetRounding                    // the error of that
	facetNow                         // at the current point: zero if and only if the facet is held
	facetRate                        // of change, along the current direction
	facetSize                        // the sum of the sizes in the normal
)

func (e *facet) normal() *ray { return (*ray)(e[:]) }

// The facets begin with a lower and an upper wall for each variable, and the constraints.
const (
	firstConstraint = 2 * (level + 1)
	firstResidual   = firstConstraint + numConstraints
)

// blur is the relative error of a rate or a slope.
const blur = 16 * roundoff

type program struct {
	simplexBasis
	cells     []float64 // the facets
	count     int
	corners   []float64 // work space for a line search
	weights   [numConstraints]float64
	curvature *matrix
	curved    bool // the curvature counts

	at          ray
	slope, lost ray // of the facets that are not held, as a compensated sum
	pulls       ray // the multipliers of those that are
	sharp       bool
	tiny        float64
	seed        uint64
}

func (p *program) facet(i int) *facet { return (*facet)(p.cells[i*len(facet{}):]) }

// sides returns facet i's slopes in the cost.
func (p *program) sides(i int) (below, above float64) {
	if i < firstConstraint {
		return 0, math.Inf(1)
	}
	if hasConstraints && i < firstResidual {
		weight := p.weights[i-firstConstraint]
		return rt.If(isEquality[i-firstConstraint], -weight, 0), weight
	}
	if isMinimax {
		// The level's slope is 1, so any more keeps every residual under it.
		return 0, 2
	}
	return -1, 1
}

// side returns facet i's slope in the cost where it has that value, and zero at its corner.
func (p *program) side(i int, value float64) float64 {
	below, above := p.sides(i)
	return rt.If(value > 0, above, rt.If(value < 0, below, 0))
}

// set gives facet i a new value, and keeps the slope up to date.
func (p *program) set(i int, value float64) {
	e := p.facet(i)
	change := p.side(i, value) - p.side(i, e[facetNow])
	if e[facetNow] = value; change == 0 {
		return
	}
	for k, old := range p.slope {
		term := change * e[k]
		sum := old + term
		part := sum - old
		p.slope[k], p.lost[k] = sum, p.lost[k]+((old-(sum-part))+(term-part))
	}
}

// nudged returns a pseudo-random number of about that size, for facet i in place
// of zero. Nudges are no more than rounding errors, but they break every tie, so
// that each pivot makes progress and none is repeated.
func (p *program) nudged(i int, size float64) float64 {
	p.seed = p.seed*6364136223846793005 + 1442695040888963407
	size = max(size, 1e-300) * (1 + float64(p.seed<<1>>11)*0x1p-53)
	return rt.If(i < firstConstraint || p.seed>>63 == 0, -size, size)
}

// begin puts the program at its origin, with nothing held.
func (p *program) begin(norms *vector) {
	p.reset(norms)
	p.at, p.slope, p.lost, p.tiny = ray{}, ray{}, ray{}, 1e300
	if isMinimax {
		p.slope[level] = 1
	}
	for i := range p.count {
		if size := math.Abs(p.facet(i)[facetValue]); 0 < size && size < p.tiny {
			p.tiny = size
		}
	}
	p.tiny = rt.If(p.tiny < 1e300, roundoff*p.tiny, 0)
	for i := range p.count {
		p.admit(i, p.facet(i)[facetValue])
	}
}

// admit lets facet i, which has that value at the current point, count in the slope.
func (p *program) admit(i int, value float64) {
	e := p.facet(i)
	e[facetNow], e[facetSize] = 0, 0
	for _, a := range e.normal() {
		e[facetSize] += math.Abs(a)
	}
	if value == 0 {
		value = p.nudged(i, p.tiny)
	}
	p.set(i, value)
}

// resume goes straight to where those facets are zero, if that is allowed and lower than the origin.
func (p *program) resume(facets []int) {
	var changes ray
	for _, i := range facets {
		if e := p.facet(i); p.hold(i, e.normal(), 1e3*blur*e[facetSize]) {
			changes[p.held-1] = -e[facetNow]
		}
	}
	d := p.shortest(&changes)
	rise := d[level] + p.bow(&d)/2
	for i := 0; i < p.count && p.held > 0; i++ {
		e := p.facet(i)
		e[facetRate] = inner(e.normal(), &d)
		from, to := e[facetNow], e[facetNow]+e[facetRate]
		if before := p.side(i, from); (from > 0) == (to > 0) || to <= 4*roundoff*-from && i < firstConstraint {
			rise += before * e[facetRate]
		} else {
			rise += p.side(i, to)*to - before*from
		}
	}
	if !(rise < 0) {
		p.held = 0
		return
	}
	for _, i := range p.facets[:p.held] {
		p.set(i, 0)
	}
	p.move(&d, 1)
}

// minimise pivots to a minimum, and reports whether it reached one.
func (p *program) minimise() bool {
	for range 1000 * (level + 1) {
		gradient, doubt := p.gradient()
		d, found := p.openDirection(&gradient, doubt)
		if !found {
			if d, found = p.steepestEdge(&gradient, doubt); !found {
				return true
			}
			gradient, _ = p.gradient()
		}
		if !p.search(&d, inner(&gradient, &d)+doubt/2) {
			break
		}
	}
	return false
}

// gradient returns the cost's gradient without the held facets, and the slope that could be rounding.
func (p *program) gradient() (gradient ray, doubt float64) {
	if p.curved {
		gradient = bend(p.curvature, &p.at)
	}
	// Columns are scaled so that the residuals give each variable a slope of 1 at most.
	gross := float64(p.movable) + rayLength(&gradient)
	for i := firstConstraint; i < firstResidual; i++ {
		e := p.facet(i)
		gross += math.Abs(p.side(i, e[facetNow])) * e[facetSize]
	}
	for k := range gradient {
		gradient[k] += p.slope[k] + p.lost[k]
	}
	return gradient, blur * gross
}

// bow returns the cost's second derivative along d.
func (p *program) bow(d *ray) float64 {
	if !p.curved {
		return 0
	}
	bent := bend(p.curvature, d)
	return inner(&bent, d)
}

// openDirection returns a unit direction that leads down and keeps the held facets at zero, if there is one.
func (p *program) openDirection(gradient *ray, doubt float64) (d ray, found bool) {
	var y ray
	for i := p.held; i < p.movable; i++ {
		y[i] = -inner(&p.q[i], gradient)
	}
	if !(rayLength(&y) > doubt) {
		return d, false
	}
	if p.curved {
		if d = unitRay(p.newtonDirection(&y)); inner(&d, gradient) < -doubt {
			return d, true
		}
	}
	return unitRay(p.combine(&y)), true
}

// newtonDirection returns Newton's step among the open directions, damped until it leads down.
func (p *program) newtonDirection(downhill *ray) ray {
	var (
		reduced matrix
		t       triangle
		uphill  vector
	)
	open, damping := p.reduce(p.curvature, &reduced), 0.0
	for i, slope := range downhill[p.held:min(p.movable, p.held+NumParams)] {
		uphill[i], damping = -slope, max(damping, 1e-10*length(&reduced[i]))
	}
	for tries := 0; t.factor(&reduced, &uphill, &open, 1e-12) >= 0; tries++ {
		if damping == 0 || tries > 12 {
			return ray{}
		}
		for i := range reduced {
			reduced[i][i] += damping
		}
		damping *= 10
	}
	step := t.solve(&open, nil, 0).u
	return p.along(&step)
}

// steepestEdge releases the facet that lets the cost fall fastest, and returns
// the unit direction in which it does. If there is none the point is a minimum,
// and sharp says that the cost rises along every edge.
func (p *program) steepestEdge(gradient *ray, doubt float64) (d ray, found bool) {
	p.pulls, p.sharp = p.multipliers(gradient), true
	best, steepest, sign := -1, doubt, 0.0
	for place, i := range p.facets[:p.held] {
		below, above := p.sides(i)
		excess := max(below-p.pulls[place], p.pulls[place]-above)
		if excess > -1e-9*min(above, 1) {
			p.sharp = false
		}
		if !(excess > 0) {
			continue
		}
		var changes ray
		changes[place] = rt.If(p.pulls[place] > above, 1.0, -1)
		y := p.coordinates(&changes)
		if slope := excess / rayLength(&y); slope > steepest {
			best, steepest, sign, d = place, slope, changes[place], y
		}
	}
	if best < 0 {
		return d, false
	}
	d = unitRay(p.combine(&d))
	p.set(p.facets[best], sign*1e-300)
	p.release(best)
	return d, true
}

func unitRay(d ray) ray {
	size := rayLength(&d)
	for k := range d {
		d[k] /= size
	}
	return d
}
