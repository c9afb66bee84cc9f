package solver

import "math"

// corner is where a line crosses a facet's zero, then the fields below.
type corner [3]float64

const (
	cornerJump  = 1 // in the cost's slope
	cornerFacet = 2
)

func (p *program) corner(i int) *corner { return (*corner)(p.corners[i*len(corner{}):]) }

// search moves to the lowest point along the unit direction d, in which the cost
// begins with that slope, and holds the facet whose corner that is. It fails if there is no such point.
func (p *program) search(d *ray, slope float64) bool {
	n := 0
	for i := range p.count {
		e := p.facet(i)
		rate := inner(e.normal(), d)
		if e[facetRate] = rate; math.Abs(rate) <= blur*e[facetSize] {
			// The facet depends on those that are held.
			e[facetRate] = 0
			continue
		}
		below, above := p.sides(i)
		at := -e[facetNow] / rate
		*p.corner(n) = corner{at, (above - below) * math.Abs(rate), float64(i)}
		if at > 0 {
			n++
		}
	}
	distance, i := p.weightedMedian(n, slope, p.bow(d))
	if !(0 < distance && distance < math.Inf(1)) {
		return false
	}
	if i >= 0 && p.hold(i, p.facet(i).normal(), 0) {
		p.set(i, 0)
	}
	p.move(d, distance)
	return true
}

// weightedMedian returns where the slope reaches zero, if it grows by bow for
// each unit of distance and jumps at each of the first n corners, and the facet
// whose corner that is, or -1. It selects rather than sorts, so it is linear in n.
func (p *program) weightedMedian(n int, slope, bow float64) (distance float64, i int) {
	bow, distance, i = max(bow, 0), math.Inf(1), -1
	for lo, hi := 0, n; lo < hi; {
		p.seed = p.seed*6364136223846793005 + 1442695040888963407
		pivot := *p.corner(lo + int(p.seed>>33)%(hi-lo))
		// Nearer corners go to the front. Of those at the pivot, the sharpest makes the best basis.
		near, nearer, equal := lo, 0.0, 0.0
		for j := lo; j < hi; j++ {
			switch c := p.corner(j); {
			case c[0] < pivot[0]:
				nearer += c[cornerJump]
				*c, *p.corner(near) = *p.corner(near), *c
				near++
			case c[0] == pivot[0]:
				if equal += c[cornerJump]; c[cornerJump] > pivot[cornerJump] {
					pivot = *c
				}
				hi--
				*c = *p.corner(hi)
				j--
			}
		}
		switch before := slope + nearer + bow*pivot[0]; {
		case before >= 0:
			hi, distance, i = near, pivot[0], int(pivot[cornerFacet])
		case before+equal >= 0:
			return pivot[0], int(pivot[cornerFacet])
		default:
			lo, slope = near, slope+nearer+equal
		}
	}
	if bow > 0 && -slope/bow < distance {
		return -slope / bow, -1
	}
	return distance, i
}

// move goes that far along d, for which the rates are set. Values are updated
// rather than computed afresh, so that the tiny ones keep their digits.
func (p *program) move(d *ray, distance float64) {
	for k := range d {
		p.at[k] += distance * d[k]
	}
	for i := range p.count {
		e := p.facet(i)
		from := e[facetNow]
		to := from + distance*e[facetRate]
		switch {
		case from == 0:
		case math.Abs(to) <= 4*roundoff*math.Abs(from), i < firstConstraint && to > 0:
			p.set(i, p.nudged(i, roundoff*math.Abs(from)))
		case math.Signbit(to) != math.Signbit(from):
			p.set(i, to)
		default:
			e[facetNow] = to
		}
	}
}
