package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// plan solves the program in which no variable moves further than its reach,
// beginning with the facets that the last one held. It reports whether it found the minimum.
func (p *polyhedron) plan(reach *vector) bool {
	var last [level + 1]int
	n := 0
	for _, i := range p.facets[:p.held] {
		if !p.isFence(i) {
			last[n] = i
			n++
		}
	}
	for k := range reach {
		p.wall(2*k, -1, (p.x[k]-lower[k])*p.norms[k], reach[k])
		p.wall(2*k+1, 1, (upper[k]-p.x[k])*p.norms[k], reach[k])
	}
	p.wall(2*level, -1, rt.If(isMinimax, p.cost, math.Inf(1)), math.Inf(1))
	p.wall(2*level+1, 1, math.Inf(1), math.Inf(1))
	if isMinimax {
		return p.exchange(last[:n])
	}
	p.count = firstResidual + p.residuals
	p.begin(&p.norms)
	p.resume(last[:n])
	return p.minimise()
}

// wall makes facet i stop its variable, on that side, at the nearer of a bound
// and the trust region's fence. A wall's rounding says which it is.
func (p *polyhedron) wall(i int, side, bound, fence float64) {
	e := p.facet(i)
	*e = facet{facetValue: -1e300}
	if distance := min(bound, fence); distance < 1e300 {
		e[i/2], e[facetValue], e[facetRounding] = side, -distance, rt.If(fence < bound, 1.0, 0)
	}
}

func (p *polyhedron) isFence(i int) bool { return i < firstConstraint && p.facet(i)[facetRounding] > 0 }

// exchange solves a minimax program as Remez would: on a pool of residuals, to
// which it adds the largest of all until none is larger than those in the pool.
func (p *polyhedron) exchange(last []int) bool {
	previous := p.pool
	p.count = firstResidual
	for place, i := range last {
		if i >= firstResidual {
			p.enrol(p.count, previous[i-firstResidual])
			last[place] = p.count
			p.count++
		}
	}
	p.at = ray{}
	if number := p.worst(); number != 0 {
		p.enrol(p.count, number)
		p.count++
	}
	p.begin(&p.norms)
	p.resume(last)
	for range 1000 * (level + 1) {
		if !p.minimise() {
			return false
		}
		number := p.worst()
		if number == 0 {
			return true
		}
		i := p.vacancy()
		p.enrol(i, number)
		e := p.facet(i)
		p.admit(i, e[facetValue]+inner(e.normal(), &p.at))
	}
	return false
}

// enrol makes facet i the excess over the level of the residual with that signed number.
func (p *polyhedron) enrol(i, number int) {
	p.pool[i-firstResidual] = number
	residual, sign := p.source(i)
	e := p.facet(i)
	for k, a := range p.facet(p.table + residual) {
		e[k] = sign * a
	}
	e[level], e[facetValue] = -1, e[facetValue]-p.cost
}

// vacancy returns a free place in the pool, or else that of the smallest residual.
func (p *polyhedron) vacancy() int {
	if p.count < p.table {
		p.count++
		return p.count - 1
	}
	lowest := firstResidual
	for i := lowest; i < p.count; i++ {
		if p.facet(i)[facetNow] < p.facet(lowest)[facetNow] {
			lowest = i
		}
	}
	p.set(lowest, 0)
	return lowest
}

// worst returns the signed number of the largest residual at the program's point, or 0 if the pool has its like.
func (p *polyhedron) worst() (number int) {
	largest := 0.0
	for i := firstResidual; i < p.count; i++ {
		residual, sign := p.source(i)
		e := p.facet(p.table + residual)
		largest = max(largest, sign*(e[facetValue]+inner(e.normal(), &p.at)))
	}
	largest += 2 * roundoff * (p.cost + rayLength(&p.at))
	for i := range p.residuals {
		e := p.facet(p.table + i)
		if r := e[facetValue] + inner(e.normal(), &p.at); math.Abs(r) > largest {
			largest, number = math.Abs(r), i+1
			if r < 0 {
				number = -number
			}
		}
	}
	return number
}

// after returns the point that the step u leads to, exactly on the bounds that the program holds.
func (p *polyhedron) after(u *ray) vector {
	x := p.x
	for k, norm := range p.norms {
		if norm > 0 {
			x[k] = within(k, x[k]+u[k]/norm)
		}
	}
	for _, i := range p.facets[:p.held] {
		if k := i / 2; k < level && !p.isFence(i) {
			x[k] = rt.If(i%2 == 0, lower[k], upper[k])
		}
	}
	return x
}

// corrected returns the point near x at which the held facets are truly zero, to
// second order. Without it, steps along a curved edge would have to be tiny.
func (p *polyhedron) corrected(x *vector) vector {
	var changes ray
	for place, i := range p.facets[:p.held] {
		if i >= firstConstraint {
			changes[place] = -p.truth(i, x)[NumParams]
		}
	}
	u, correction := p.stepTo(x), p.shortest(&changes)
	correction[level] = 0
	if !(rayLength(&correction) < rayLength(&u)) {
		return *x
	}
	for k := range u {
		u[k] += correction[k]
	}
	return p.after(&u)
}

// refitted returns x with the linear parameters where they bring the held facets
// nearest to zero. That is exact at any distance, and so follows a long valley.
func (p *polyhedron) refitted(x vector) vector {
	var (
		t    triangle
		free mask
	)
	for k, norm := range p.norms {
		free[k] = linear[k] && norm > 0 && lower[k] < x[k] && x[k] < upper[k]
	}
	for _, i := range p.facets[:p.held] {
		if i < firstConstraint {
			continue
		}
		block := [...]equation{p.truth(i, &x)}
		for k, norm := range p.norms {
			block[0][k] = rt.If(free[k], block[0][k]/norm, 0)
		}
		t.fold(block[:])
	}
	for k, u := range t.solve(&free, nil, p.f.cutoff()).u {
		if free[k] {
			x[k] = within(k, x[k]+u/p.norms[k])
		}
	}
	return x
}
