package linprog

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// breakpoint is where a line crosses a term's zero. It is an array so that it can lie in an arena.
type breakpoint [3]float64

// The fields of a breakpoint.
const (
	distanceField = iota // along the line
	jumpField            // in the cost's derivative
	termField            // the term's index
)

func breakpointAt(list []float64, i int) *breakpoint {
	return (*breakpoint)(list[i*len(breakpoint{}):])
}

// lineSearch moves to the lowest point along the unit direction, in which the cost begins with
// that derivative. If that is a breakpoint, its term enters the basis. It fails if there is no such point.
func (p *Program) lineSearch(derivative float64) bool {
	d, terms, stride := p.direction, p.Terms.Data, p.Terms.Cols
	values := p.values[:p.count]
	rates, sizes := p.rates[:len(values)], p.sizes[:len(values)]
	ahead := 0
	for i, value := range values {
		rate := dense.Dot(d, terms[i*stride:])
		if rates[i] = rate; math.Abs(rate) <= dotError*sizes[i] {
			// The term's normal depends on those in the basis.
			rates[i] = 0
			continue
		}
		// Writing before the test saves a branch that cannot be predicted.
		s, distance, b := p.Slopes(i), -value/rate, breakpointAt(p.breakpoints, ahead)
		b[distanceField], b[jumpField], b[termField] = distance, (s.Above-s.Below)*math.Abs(rate), float64(i)
		if distance > 0 {
			ahead++
		}
	}
	distance, entering := p.weightedMedian(ahead, derivative, max(p.Curvature(d), 0))
	if !(0 < distance && distance < math.Inf(1)) {
		return false
	}
	if entering >= 0 && p.basis.add(entering, p.normal(entering), 0) {
		p.setValue(entering, 0)
	}
	p.move(distance)
	return true
}

// weightedMedian returns where the derivative reaches zero, if it grows by the curvature for each
// unit of distance and jumps at each of the first n breakpoints. It also returns the term whose
// breakpoint that is, or -1. It is quickselect, so its time is linear in n.
func (p *Program) weightedMedian(n int, derivative, curvature float64) (distance float64, term int) {
	list := p.breakpoints
	distance, term = math.Inf(1), -1
	for lo, hi := 0, n; lo < hi; {
		pivot := *breakpointAt(list, lo+int(p.nextRandom()>>33)%(hi-lo))
		at := pivot[distanceField]
		// Nearer breakpoints go to the front. Of those at the pivot, the largest jump makes the best basis.
		front, nearerJumps, equalJumps := lo, 0.0, 0.0
		for j := lo; j < hi; j++ {
			switch b := breakpointAt(list, j); {
			case b[distanceField] < at:
				nearerJumps += b[jumpField]
				other := breakpointAt(list, front)
				*b, *other = *other, *b
				front++
			case b[distanceField] == at:
				if equalJumps += b[jumpField]; b[jumpField] > pivot[jumpField] {
					pivot = *b
				}
				hi--
				*b = *breakpointAt(list, hi)
				j--
			}
		}
		switch before := derivative + nearerJumps + curvature*at; {
		case before >= 0:
			hi, distance, term = front, at, int(pivot[termField])
		case before+equalJumps >= 0:
			return at, int(pivot[termField])
		default:
			lo, derivative = front, derivative+nearerJumps+equalJumps
		}
	}
	if curvature > 0 && -derivative/curvature < distance {
		return -derivative / curvature, -1
	}
	return distance, term
}

// move goes that far along the direction, for which the rates are set. Values
// are updated rather than computed afresh, so that the tiny ones keep their digits.
func (p *Program) move(distance float64) {
	dense.AddScaled(p.Point, distance, p.direction)
	values, rates, bounds := p.values[:p.count], p.rates[:p.count], p.FirstPenalty()
	for i, from := range values {
		switch to := from + distance*rates[i]; {
		case from == 0:
		case math.Abs(to) <= cancelled*math.Abs(from), i < bounds && to > 0:
			p.setValue(i, p.perturbed(i, dense.Epsilon*math.Abs(from)))
		case math.Signbit(to) != math.Signbit(from):
			p.setValue(i, to)
		default:
			values[i] = to
		}
	}
}
