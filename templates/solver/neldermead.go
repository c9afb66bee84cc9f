package solver

import "math"

// The method of Nelder and Mead keeps a simplex, with one more vertex than there
// are free parameters, and moves the highest vertex through the middle of the
// others. It compares values only, so corners do not mislead it, but it needs many
// more evaluations than a method with derivatives, and far more beyond five
// parameters. A simplex can collapse short of a minimum: the next leg starts a fresh one.

// polytope is the simplex. order has the vertices' indices from the lowest to the highest.
type polytope struct {
	vertices [NumParams + 1]vector
	heights  [NumParams + 1]float64
	order    [NumParams + 1]int
	last     int // the number of free parameters
}

// place makes p the vertex at that rank, and moves it forward to its own.
func (s *polytope) place(rank int, p *spot) {
	i := s.order[rank]
	s.vertices[i], s.heights[i] = p.x, p.value
	for ; rank > 0 && p.value < s.heights[s.order[rank-1]]; rank-- {
		s.order[rank] = s.order[rank-1]
	}
	s.order[rank] = i
}

func (m *minimiser) legBySimplex() {
	var s polytope
	s.place(0, &m.here)
	for k, x := range m.here.x {
		if fixed[k] || lower[k] == upper[k] {
			continue
		}
		p := m.here
		up, down := within(k, x+0.25*m.scale[k]), within(k, x-0.25*m.scale[k])
		if p.x[k] = up; up-x < 0.5*(x-down) {
			p.x[k] = down
		}
		m.weighValue(&p)
		s.last++
		s.order[s.last] = s.last
		s.place(s.last, &p)
	}
	for {
		best, worst := s.order[0], s.order[s.last]
		if s.heights[best] < m.here.value {
			m.moveTo(&spot{x: s.vertices[best], value: s.heights[best], offset: m.here.offset}, method)
		}
		spread := s.heights[worst] - s.heights[best]
		collapsed := true
		for rank := s.last; collapsed && rank > 0; rank-- {
			collapsed = m.near(&s.vertices[s.order[rank]])
		}
		// Equal heights may also lie on either side of a minimum, so they must last.
		if m.idle++; spread > 2*roundoff*math.Abs(m.here.value) {
			m.idle = 0
		}
		if collapsed || m.idle > 2 || spread < m.legTolerance*math.Abs(m.cost()) || m.iterations >= m.legEnd {
			return
		}
		m.iterations++
		m.reshape(&s)
	}
}

// reshape reflects the highest vertex, and then expands, contracts or shrinks the
// simplex. The factors are Gao and Han's, which are gentler with more parameters.
func (m *minimiser) reshape(s *polytope) {
	var middle spot
	lowest, away := &s.vertices[s.order[0]], s.vertices[s.order[s.last]]
	for _, i := range s.order[1:s.last] {
		for k := range away {
			middle.x[k] += s.vertices[i][k] - lowest[k]
		}
	}
	for k := range away {
		middle.x[k] = lowest[k] + middle.x[k]/float64(s.last)
		away[k] = middle.x[k] - away[k]
	}
	gentle := 1 / float64(max(s.last, 2))
	highest := s.heights[s.order[s.last]]
	reflected := spot{x: middle.plus(1, &away)}
	m.weighValue(&reflected)
	var other spot
	switch {
	case reflected.value < s.heights[s.order[0]]:
		other.x = middle.plus(1+2*gentle, &away)
	case reflected.value < s.heights[s.order[s.last-1]]:
		s.place(s.last, &reflected)
		return
	case reflected.value < highest:
		other.x = middle.plus(0.75-gentle/2, &away)
	default:
		other.x = middle.plus(gentle/2-0.75, &away)
	}
	m.weighValue(&other)
	switch {
	case other.value < min(reflected.value, highest):
		s.place(s.last, &other)
	case reflected.value < s.heights[s.order[0]]:
		s.place(s.last, &reflected)
	default:
		centre := *lowest
		for rank := 1; rank <= s.last; rank++ {
			for k, x := range s.vertices[s.order[rank]] {
				other.x[k] = within(k, centre[k]+(1-gentle)*(x-centre[k]))
			}
			m.weighValue(&other)
			s.place(rank, &other)
		}
	}
}
