package solver

import "math"

// legByPatterns is the method of Hooke and Jeeves. It tries a stride up and down
// each parameter. After a success it repeats the whole move and tries again from
// there, so that moves add up along a valley, and after a failure it halves the
// stride. It compares values only, and suits parameters that act nearly independently.
func (m *minimiser) legByPatterns() {
	var pattern vector
	for stride := 0.25; m.iterations < m.legEnd; {
		m.iterations++
		p, leaps := m.here, pattern != vector{}
		if leaps {
			p.x = m.here.plus(1, &pattern)
			m.weighValue(&p)
		}
		highest := m.explore(&p, stride)
		// A move of less than half a stride is the rounding of one that was undone.
		moved := false
		for k := range pattern {
			pattern[k] = p.x[k] - m.here.x[k]
			moved = moved || math.Abs(pattern[k]) > 0.5*stride*m.scale[k]
		}
		if p.value < m.here.value {
			if m.moveTo(&p, method); moved {
				continue
			}
		}
		if pattern = (vector{}); leaps {
			continue
		}
		stride /= 2
		reach := m.here.x
		addMultiple(&reach, stride, &m.scale)
		if m.near(&reach) || highest-m.here.value <= max(roundoff*math.Abs(m.here.value), m.legTolerance*math.Abs(m.cost())) {
			return
		}
	}
}

// explore moves p by a stride in each parameter where that lowers the value. It returns the highest value that it saw.
func (m *minimiser) explore(p *spot, stride float64) (highest float64) {
	highest = p.value
	for k, x := range p.x {
		for _, side := range [...]float64{1, -1} {
			trial := *p
			if trial.x[k] = within(k, x+side*stride*m.scale[k]); fixed[k] || trial.x[k] == x {
				continue
			}
			m.weighValue(&trial)
			if highest = max(highest, trial.value); trial.value < p.value {
				*p = trial
				break
			}
		}
	}
	return highest
}
