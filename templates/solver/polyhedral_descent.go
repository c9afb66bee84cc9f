package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// crawl is one run of linear programs in a trust region.
type crawl struct {
	polyhedron
	limit   int
	origin  vector // the user's start
	doubted bool   // the crawl's own start is where least squares failed to converge
	pinned  mask   // kept where they are

	radius float64
	scales vector // a step's length is the largest of its parameters times these

	// The point as history sees it, with the merit for the root of the sum of squares.
	view    *local
	history history
}

// descend goes downhill until it can go no further. Converged means only that the point is stationary.
func (c *crawl) descend() Status {
	// mostIdle bounds the steps in a row that promise no more than rounding.
	const mostIdle = 40
	f := c.f
	var lastStep vector
	c.radius, c.scales, c.curved = 0, vector{}, false
	c.arrive()
	for idle, lastSize := 0, math.Inf(1); c.merit > 0; {
		x, promised, solved := c.propose()
		size, fenced := c.stepLength(&x), c.fenced()
		small := solved && !fenced && promised <= f.tolerance()*c.merit+c.noise && c.settled(&x, &lastStep)
		if idle++; promised > c.noise {
			idle = 0
		}
		// The last digits come from steps that are too small for the cost to judge, for as long as they shrink.
		enough := size <= c.noise || size > 0.75*lastSize || f.options.Tolerance > 0 && c.feasible()
		spent := f.iterations >= c.limit
		switch {
		case small && (enough || spent || idle > mostIdle):
			c.takeLastStep(&x)
			return Converged
		case spent:
			return IterationLimit
		case c.history.sinceLevel > longestCrawl && c.history.ranAway(c.asLocal()):
			return Diverged
		case idle > mostIdle:
			return Stalled
		}
		f.iterations++
		x, gain := c.try(x, promised)
		c.resize(gain, size)
		// Away from a vertex, linear programs alone would zigzag.
		bends := !isAffine() && (fenced || c.curved && c.held < c.movable)
		if gain > 1e-4 {
			for k := range x {
				lastStep[k] = x[k] - c.x[k]
			}
			before := c.merit
			c.load(x)
			c.dropVanished(false)
			c.arrive()
			lastSize, bends = size, bends && c.merit > 0.8*before
		} else if small {
			return Converged
		} else if !(c.radius > c.noise/16) {
			return Stalled
		}
		c.curved = bends && c.curve()
	}
	return Converged
}

// arrive records a new point. The scales follow a column's norm up at once,
// but down slowly, which keeps a parameter from racing onto a plateau.
func (c *crawl) arrive() {
	c.f.trace(method, c.cost, &c.x)
	h, full := &c.history, solution{quality: 1}
	for place, i := range c.facets[:c.held] {
		pivot := c.l[place][place] / c.facet(i)[facetSize]
		if c.isFence(i) {
			pivot = 0
		}
		full.quality = min(full.quality, pivot*pivot)
	}
	h.note(c.asLocal(), &full)
	extent := 0.0
	for k, norm := range c.norms {
		extent = max(extent, norm*math.Abs(c.x[k]))
	}
	if extent < 1e-8*c.merit && c.radius == 0 {
		extent = c.merit
	}
	for k, norm := range c.norms {
		c.scales[k] = max(norm, min(c.scales[k]/2, 1e30*norm))
		if !linear[k] && c.origin[k] != 0 {
			// A faint column must not let its parameter leap by many times its size.
			c.scales[k] = max(c.scales[k], min(c.merit, extent)/(10*max(h.largest[k], math.Abs(c.origin[k]))))
		}
	}
	switch {
	case c.radius > 0:
	case isAffine():
		// The model is exact. Only a pool of few residuals needs a fence, or its solution strays until no digit is left.
		c.radius = rt.If(isMinimax, 1e3*c.merit, math.Inf(1))
	default:
		c.radius = extent
	}
}

func (c *crawl) asLocal() *local {
	m := c.view
	m.x, m.norms, m.sum, m.noise = c.x, c.norms, c.merit*c.merit, c.noise*c.noise
	return m
}

// propose returns the best point of the model within the region, the fall that it promises, and whether it is surely the best.
func (c *crawl) propose() (x vector, promised float64, solved bool) {
	var reach vector
	for k, norm := range c.norms {
		switch {
		case c.pinned[k]:
		case norm == 0:
			reach[k] = math.Inf(1)
		default:
			reach[k] = c.radius * (norm / c.scales[k])
		}
	}
	for {
		solved = c.plan(&reach)
		for _, i := range c.facets[:c.held] {
			c.sharp = c.sharp && !c.isFence(i)
		}
		x = c.after(&c.at)
		u := c.stepTo(&x)
		promised = c.fall(&x, false) - c.bow(&u)/2
		// A solution that is higher than the point itself has been spoilt.
		if solved = solved && promised >= -10*c.noise-1e-13*c.merit; solved || !c.curved {
			return x, promised, solved
		}
		c.curved = false
	}
}

// fenced reports whether the trust region holds the program's solution back.
func (c *crawl) fenced() bool {
	for place, i := range c.facets[:c.held] {
		if c.isFence(i) && !c.pinned[i/2] && !(c.pulls[place] <= 1e-12) {
			return true
		}
	}
	return false
}

func (c *crawl) stepLength(x *vector) (size float64) {
	for k, scale := range c.scales {
		size = max(size, scale*math.Abs(x[k]-c.x[k]))
	}
	return size
}

// settled reports whether the step of each nonlinear parameter is shrinking or
// small. One that runs off to infinity can promise a tiny fall, but fails this.
func (c *crawl) settled(x, lastStep *vector) bool {
	for k := range x {
		step := math.Abs(x[k] - c.x[k])
		if !linear[k] && step > 0.5*math.Abs(lastStep[k])+0.01*math.Abs(c.x[k]) && step*c.norms[k] > 16*c.noise {
			return false
		}
	}
	return true
}

// try returns x, or a correction if that is better, and the share of the promise that it keeps.
func (c *crawl) try(x vector, promised float64) (_ vector, gain float64) {
	c.f.evaluations++
	fall := c.fall(&x, true)
	for round := 0; round < 2 && fall < 0.75*promised-c.noise && rt.Finite(fall); round++ {
		other := c.corrected(&x)
		if canProject && round == 1 {
			other = c.refitted(x)
		}
		if other == x {
			continue
		}
		c.f.evaluations++
		if otherFall := c.fall(&other, true); otherFall > fall {
			x, fall = other, otherFall
		}
	}
	if !(promised > c.noise) {
		return x, rt.If(fall >= -c.noise && x != c.x, 1.0, 0)
	}
	return x, fall / promised
}

// resize adapts the radius to a step of that length, which kept that share of its promise.
func (c *crawl) resize(gain, size float64) {
	switch {
	case math.Abs(gain-1) < 0.01:
		c.radius = max(c.radius, 10*size)
	case gain > 0.75:
		c.radius = max(c.radius, 2.5*size)
	case gain > 0.25:
	case gain > 0:
		c.radius = 0.5 * min(c.radius, size)
	default:
		c.radius = 0.25 * min(c.radius, size)
	}
}

// takeLastStep moves to x, unless that is higher.
func (c *crawl) takeLastStep(x *vector) {
	if *x == c.x {
		return
	}
	c.f.evaluations++
	if c.fall(x, true) >= -c.noise {
		c.load(*x)
	}
}

// dropVanished sets to zero the parameters that are only rounding error, or that
// have all but vanished along with the cost, as no relative test can see a root at zero.
func (c *crawl) dropVanished(finally bool) {
	x, h := c.x, &c.history
	exact := c.merit*c.merit < 1e-20*h.firstSum
	for k, norm := range c.norms {
		shrunk := math.Abs(x[k]) < 1e-8*h.largest[k]
		faint := norm*math.Abs(x[k]) <= c.noise && (shrunk || linear[k] && c.origin[k] == 0)
		if norm > 0 && !c.pinned[k] && (exact && shrunk || finally && faint) {
			x[k] = within(k, 0)
		}
	}
	if x == c.x {
		return
	}
	c.f.evaluations++
	if fall := c.fall(&x, true); fall >= c.merit*(1-1e-9) || finally && fall >= -c.noise {
		c.load(x)
	}
}
