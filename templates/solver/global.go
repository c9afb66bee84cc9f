package solver

import (
	"cmp"
	"math"
	"slices"
)

// A global search samples the box of the nonlinear parameters' bounds along a
// Kronecker sequence, solving for the linear ones at each point. It then fits
// locally from the lowest samples that are not neighbours, and from the start.
// It is deterministic, and finds the best minimum only if a sample falls in its basin.

// candidate is a sampled point. unit is its place in the box, from 0 to 1.
type candidate struct {
	x, unit vector
	cost    float64
}

func (f *fit) searchGlobally(start *vector) outcome {
	var searched mask
	dimensions := 0
	for k := range searched {
		if searched[k] = isSearched(k) && upper[k]-lower[k] < math.Inf(1); searched[k] {
			dimensions++
		}
	}
	best := f.searchBox(start, &searched, dimensions)
	// Samples of the whole box find the strongest feature. Each parameter alone is sampled finely enough for the others.
	for round, before := 0, math.Inf(1); dimensions > 1 && round < 4 && best.cost < before-1e-6*math.Abs(best.cost); round++ {
		before = best.cost
		for k := range searched {
			if searched[k] && best.status != IterationLimit {
				var only mask
				only[k] = true
				if from := best.x; f.iterations < f.limit(1) {
					best.consider(f.searchBox(&from, &only, 1))
				} else {
					best.status = IterationLimit
				}
			}
		}
	}
	return best
}

// searchBox samples the marked parameters, of which there are that many, with the others at start.
func (f *fit) searchBox(start *vector, searched *mask, dimensions int) outcome {
	// A frequency has about as many minima as there are rows.
	samples := min(max(512, 4*f.rows), 4096) * min(dimensions, 4)
	spacing := 2 * math.Pow(float64(samples), -1/float64(dimensions))

	// The powers of this root of r^(d+1) = r + 1 spread points evenly in d dimensions.
	root := 2.0
	for range 40 {
		root = math.Pow(1+root, 1/float64(dimensions+1))
	}
	var lowest [8]candidate
	for i := range lowest {
		lowest[i].cost = math.Inf(1)
	}
	for i := range samples {
		c, stride := candidate{x: *start}, 1.0
		for k := range searched {
			if searched[k] {
				stride /= root
				_, c.unit[k] = math.Modf(0.5 + float64(i)*stride)
				c.x[k] = placeInBounds(k, &c.unit[k], i%2 == 1)
			}
		}
		if c.cost = f.sampleCost(&c.x); hasConstraints && !feasible(f.d, &c.x) {
			continue
		}
		keepLowest(&lowest, &c, spacing)
	}
	slices.SortFunc(lowest[:], func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
	best := outcome{x: *start, cost: math.NaN(), rss: math.NaN(), status: BadStart}
	for i := range len(lowest) + 1 {
		from := start
		if i < len(lowest) {
			if from = &lowest[i].x; math.IsInf(lowest[i].cost, 1) {
				continue
			}
		}
		// A search that is cut short has not shown that its minimum is the best.
		if best.status != BadStart && f.iterations >= f.limit(1) {
			best.status = IterationLimit
			break
		}
		best.consider(f.solveLocally(from, from))
	}
	return best
}

// placeInBounds returns the value at *unit of the way through parameter k's bounds. If they
// span decades and byRatio is set, it goes by ratio, and adds 2 to *unit to keep the two scales apart.
func placeInBounds(k int, unit *float64, byRatio bool) float64 {
	low, high := lower[k], upper[k]
	if byRatio && low >= 0 && high > 100*low {
		low = max(low, 1e-12*high)
		v := low * math.Pow(high/low, *unit)
		*unit += 2
		return within(k, v)
	}
	return within(k, low+*unit*(high-low))
}

// sampleCost returns the cost at x, after moving its linear parameters to their best.
func (f *fit) sampleCost(x *vector) float64 {
	switch {
	case isPolyhedral:
		return f.polyhedralCost(x)
	case minimises:
		return f.objectiveAt(x)
	default:
		p := prober{bestSum: math.Inf(1), best: *x}
		sum := f.sample(&p, *x)
		*x = p.best
		return sum / 2
	}
}

// keepLowest lets c replace a neighbour that is higher, or else the highest candidate.
func keepLowest(lowest *[8]candidate, c *candidate, spacing float64) {
	rival := &lowest[0]
	for i := range lowest {
		other, distance := &lowest[i], 0.0
		for k := range c.unit {
			distance = max(distance, math.Abs(c.unit[k]-other.unit[k]))
		}
		if distance < spacing && other.cost < math.Inf(1) {
			rival = other
			break
		}
		if other.cost > rival.cost {
			rival = other
		}
	}
	if c.cost < rival.cost {
		*rival = *c
	}
}
