package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// At a corner no single gradient vanishes. The point is stationary if zero is a
// weighted mean of the gradients around it, and otherwise minus the shortest such
// mean leads down, even along a ridge that no fixed set of directions could follow.

// hull is a few gradients, with the weights of their shortest mean.
type hull struct {
	members [NumParams + 1]vector
	weights [NumParams + 1]float64
	count   int
}

// surroundsZero reports whether here is stationary in that sense. It feels along
// minus the shortest mean, and where the cost rises adds the gradient from there.
func (m *minimiser) surroundsZero(t *terrain) bool {
	var h hull
	scaled := func(gradient *vector, unit float64) (v vector) {
		for k := range v {
			v[k] = gradient[k] / unit * t.sizes[k]
		}
		return v
	}
	first := scaled(&m.here.gradient, 1)
	unit := length(&first)
	member := scaled(&m.here.gradient, unit)
	for range 30 + 10*NumParams {
		if !rt.Finite(unit) || !allFinite(member[:]) {
			return false
		}
		mean, longest := h.admit(&member)
		size := length(&mean)
		if size <= 1e-7*longest {
			return true
		}
		if h.count == len(h.members) {
			h.members[0], h.weights[0], h.count = mean, 1, 1
		}
		var d vector
		member = vector{}
		for k := range d {
			// A bound acts like a steep gradient that points out of the box.
			if d[k] = -mean[k] * t.sizes[k]; hasBounds && m.here.blocked(k, d[k]) && member == (vector{}) {
				member[k] = math.Copysign(longest, d[k])
			}
		}
		if member != (vector{}) {
			continue
		}
		wall, rose := m.feel(t, d, obliqueReach)
		if !rose {
			return t.lowest.value == m.here.value
		}
		// At a jump or the edge of the domain the cost rises though its slope does not.
		m.weighSlopes(&wall)
		if member = scaled(&wall.gradient, unit); !rt.Finite(wall.value) || dot(&member, &mean) > 0.9*size*size {
			return false
		}
	}
	return false
}

// admit adds a gradient, and by Wolfe's method finds the shortest mean and drops
// the members that it does not need. It returns the mean, and the longest member's length.
func (h *hull) admit(member *vector) (mean vector, longest float64) {
	h.members[h.count], h.weights[h.count] = *member, 0
	h.count++
	for {
		target := h.freeWeights()
		share, dropped := 1.0, -1
		for i, weight := range h.weights[:h.count] {
			if target[i] < 0 && weight/(weight-target[i]) <= share {
				share, dropped = weight/(weight-target[i]), i
			}
		}
		for i := range h.count {
			h.weights[i] += share * (target[i] - h.weights[i])
		}
		if dropped < 0 {
			break
		}
		h.count--
		h.members[dropped], h.weights[dropped] = h.members[h.count], h.weights[h.count]
	}
	for i := range h.count {
		addMultiple(&mean, h.weights[i], &h.members[i])
		longest = max(longest, length(&h.members[i]))
	}
	return mean, longest
}

// freeWeights returns the weights of the shortest mean if they may be negative.
func (h *hull) freeWeights() (weights [NumParams + 1]float64) {
	var (
		t      triangle
		others mask
	)
	last := h.count - 1
	for k, base := range h.members[last] {
		var e [1]equation
		for i := range last {
			e[0][i], others[i] = h.members[i][k]-base, true
		}
		e[0][NumParams] = base
		t.fold(e[:])
	}
	weights[last] = 1
	u := t.solve(&others, nil, 16*roundoff).u
	for i := range last {
		weights[i], weights[last] = u[i], weights[last]-u[i]
	}
	return weights
}
