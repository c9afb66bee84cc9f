package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// polyhedron is the linearised problem at a point, with every residual in memory.
// Its variables are the parameters' steps times the norms of the Jacobian's
// columns, taken as the cost is: the sum of the sizes, or the largest.
type polyhedron struct {
	program
	f         *fit
	residuals int
	table     int // the facet of the first residual

	x, norms  vector
	cost, rss float64
	merit     float64 // the cost plus the constraints' penalty, or +Inf outside the domain
	noise     float64 // the least change of the merit that cannot be rounding

	// Under minimax the program has only a pool of the residuals, each with a
	// sign. These are their numbers, from 1, times those signs.
	pool [poolSize]int
}

const poolSize = 8*NumParams + 32

// lodge gives the polyhedron its memory.
func (p *polyhedron) lodge() {
	p.residuals, p.table = p.f.rows*perRow, firstResidual
	most := firstResidual // facets in a program
	if isMinimax {
		p.table += poolSize
		most += poolSize
	} else {
		most += p.residuals
	}
	cells := (p.table + p.residuals) * len(facet{})
	memory := p.f.reserve(cells + most*len(corner{}))
	p.cells, p.corners = memory[:cells], memory[cells:]
}

// join adds a size to a cost.
func join(cost, size float64) float64 {
	if isMinimax {
		return max(cost, size)
	}
	return cost + size
}

// load makes p the problem at x.
func (p *polyhedron) load(x vector) {
	p.f.evaluations++
	p.x, p.norms, p.cost, p.rss, p.noise = x, vector{}, 0, 0, 0
	for i := range p.f.rows {
		equations, rounding := p.f.row(i, &x)
		for j := range equations {
			e := p.facet(p.table + i*perRow + j)
			e.assign(&equations[j], rounding[j])
			for k := range p.norms {
				p.norms[k] = join(p.norms[k], math.Abs(e[k]))
			}
			size := math.Abs(e[facetValue])
			p.cost, p.rss = join(p.cost, size), p.rss+size*size
			// A wild row's own rounding must not hide the others: see fall.
			if isMinimax || e[facetRounding] > 100*roundoff*size {
				p.noise = join(p.noise, e[facetRounding])
			}
		}
	}
	p.merit = p.cost
	if hasConstraints {
		p.loadConstraints()
	}
	if !rt.Finite(p.merit) || !allFinite(p.norms[:]) {
		p.merit = math.Inf(1)
		return
	}
	var scales vector
	for k, norm := range p.norms {
		// A column at the edge of underflow has lost its digits.
		if p.norms[k] = 0; norm > 1e-290 {
			p.norms[k], scales[k] = norm, 1/norm
			p.noise += roundoff * norm * math.Abs(x[k])
		}
	}
	for i := firstConstraint; i < p.table+p.residuals; i++ {
		e := p.facet(i)
		for k, scale := range scales {
			e[k] *= scale
		}
	}
}

func (e *facet) assign(from *equation, rounding float64) {
	*e.normal() = *from
	e[level], e[facetValue], e[facetRounding] = 0, from[NumParams], rt.If(rt.Finite(rounding), roundoff*rounding, 0)
}

// excessCost returns what constraint i adds to the merit when it has that excess.
func (p *polyhedron) excessCost(i int, excess float64) float64 {
	return p.side(firstConstraint+i, excess) * excess
}

func (p *polyhedron) loadConstraints() {
	equations, sizes := constraintsAt(p.f.d, &p.x)
	for i := range equations {
		e := p.facet(firstConstraint + i)
		if e.assign(&equations[i], sizes[i]); !allFinite(equations[i][:]) {
			p.merit = math.Inf(1)
		}
		p.merit += p.excessCost(i, e[facetValue])
		if isEquality[i] || e[facetValue] > -1e3*e[facetRounding] {
			p.noise += p.weights[i] * e[facetRounding]
		}
		// A parameter may matter far more to a constraint than to the residuals.
		for k := range p.norms {
			p.norms[k] = max(p.norms[k], 1e-6*p.weights[i]*math.Abs(e[k]))
		}
	}
}

// stepTo returns the step that leads to x.
func (p *polyhedron) stepTo(x *vector) (u ray) {
	for k := range x {
		u[k] = (x[k] - p.x[k]) * p.norms[k]
	}
	return u
}

// fall returns how much lower the merit is at x: by the linearisation, or else
// in truth, and then -Inf outside the domain. It adds up each residual's change,
// and trusts the linearisation where rounding cannot refute it, so that it sees
// a fall far below the rounding error of the cost.
func (p *polyhedron) fall(x *vector, truly bool) (fall float64) {
	u, largest := p.stepTo(x), 0.0
	var equations [perRow]equation
	for i := range p.residuals {
		e := p.facet(p.table + i)
		from, change := e[facetValue], inner(e.normal(), &u)
		if truly {
			if i%perRow == 0 {
				equations, _ = p.f.row(i/perRow, x)
			}
			if !allFinite(equations[i%perRow][:]) {
				return math.Inf(-1)
			}
			if actual := equations[i%perRow][NumParams] - from; math.Abs(actual-change) > 2*e[facetRounding] {
				change = actual
			}
		}
		switch to := from + change; {
		case isMinimax:
			largest = max(largest, math.Abs(to))
		case from > 0 && to > 0:
			fall -= change
		case from < 0 && to < 0:
			fall += change
		default:
			fall += math.Abs(from) - math.Abs(to)
		}
	}
	fall += rt.If(isMinimax, p.cost-largest, 0)
	if hasConstraints {
		fall += p.penaltyFall(x, &u, truly)
	}
	return rt.If(math.IsNaN(fall), math.Inf(-1), fall)
}

func (p *polyhedron) penaltyFall(x *vector, u *ray, truly bool) (fall float64) {
	equations, _ := constraintsAt(p.f.d, x)
	for i := range equations {
		e := p.facet(firstConstraint + i)
		to := e[facetValue] + inner(e.normal(), u)
		if truly {
			to = rt.If(allFinite(equations[i][:]), equations[i][NumParams], math.NaN())
		}
		fall += p.excessCost(i, e[facetValue]) - p.excessCost(i, to)
	}
	return fall
}

// source returns the residual that facet i stands for, and with which sign.
func (p *polyhedron) source(i int) (residual int, sign float64) {
	if isMinimax {
		number := p.pool[i-firstResidual]
		return max(number, -number) - 1, rt.If(number > 0, 1.0, -1)
	}
	return i - firstResidual, 1
}

// truth returns the equation at x of facet i, which is not a wall, when the level is as the program left it.
func (p *polyhedron) truth(i int, x *vector) equation {
	if hasConstraints && i < firstResidual {
		constraints, _ := constraintsAt(p.f.d, x)
		return constraints[i-firstConstraint]
	}
	residual, sign := p.source(i)
	equations, _ := p.f.row(residual/perRow, x)
	e := equations[residual%perRow]
	for k := range e {
		e[k] *= sign
	}
	e[NumParams] -= rt.If(isMinimax, p.cost+p.at[level], 0)
	return e
}

// pull returns facet i's multiplier in the last program.
func (p *polyhedron) pull(i int) float64 {
	now := p.facet(i)[facetNow]
	for place := 0; now == 0 && place < p.held; place++ {
		if p.facets[place] == i {
			return p.pulls[place]
		}
	}
	return p.side(i, now)
}

// curve sets the curvature to the Hessian of the Lagrangian, with the last
// program's multipliers. It reports whether that is finite.
func (p *polyhedron) curve() bool {
	h := p.curvature
	*h = matrix{}
	p.f.evaluations++
	for i := firstResidual; i < p.count; i++ {
		var pulls [perRow]float64
		residual, sign := p.source(i)
		if pulls[residual%perRow] = sign * p.pull(i); pulls[residual%perRow] == 0 {
			continue
		}
		if hasCurves {
			curveRow(p.f.d, residual/perRow, &p.x, &pulls, h)
		} else {
			p.differenceRow(residual, pulls[residual%perRow])
		}
	}
	if hasConstraints {
		var weights [numConstraints]float64
		for i := range weights {
			weights[i] = p.pull(firstConstraint + i)
		}
		curveConstraints(p.f.d, &p.x, &weights, h)
	}
	for j := range h {
		for k := range j + 1 {
			h[j][k] = rt.If(p.norms[j] > 0 && p.norms[k] > 0, h[j][k]/p.norms[j]/p.norms[k], 0)
			if h[k][j] = h[j][k]; !rt.Finite(h[j][k]) {
				return false
			}
		}
	}
	return true
}

// differenceRow adds a residual's second derivatives, times its pull, to the
// lower triangle of the curvature, by central differences of the first.
func (p *polyhedron) differenceRow(residual int, pull float64) {
	for k, norm := range p.norms {
		if norm == 0 {
			continue
		}
		size := math.Abs(p.x[k])
		step := max(1e-5*min(p.cost/norm, rt.If(size > 0, 100*size, math.Inf(1))), 1e3*roundoff*size)
		low, high := p.x, p.x
		low[k], high[k] = within(k, low[k]-step), within(k, high[k]+step)
		from, _ := p.f.row(residual/perRow, &low)
		to, _ := p.f.row(residual/perRow, &high)
		for j := k; j < NumParams && low[k] < high[k]; j++ {
			p.curvature[j][k] += pull * (to[residual%perRow][j] - from[residual%perRow][j]) / (high[k] - low[k])
		}
	}
}
