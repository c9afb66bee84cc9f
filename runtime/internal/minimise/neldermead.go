package minimise

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Method nelder-mead keeps a simplex, with one more vertex than there are free parameters.
// It replaces the highest vertex w by a lower point c + t(c - w), where c is the centroid of the
// others, or else shrinks the simplex towards the lowest. For n parameters it takes Gao and
// Han's factors, which are the classical ones for two and gentler for more:
//
//	reflection t = 1, expansion t = 1 + 2/n, contraction t = ±(3/4 - 1/2n), shrinking by 1 - 1/n
//
// It compares values only, about two an iteration, so corners do not mislead it. But it needs
// many more than a method with derivatives, and beyond five parameters bfgs is better even at
// corners. A simplex can collapse short of a minimum, and a restart then makes a fresh one.

// simplex has the vertices as rows, which stay in place as their ranks change.
type simplex struct {
	vertices dense.Matrix
	values   []float64
	order    [dense.MaxSize + 1]uint8 // the rows, from the lowest value to the highest
	last     int                      // the highest rank, which is the number of free parameters

	centroid, away []float64 // c and c - w
	reflected      problem.Point
}

func (s *simplex) vertex(rank int) []float64 { return s.vertices.Row(int(s.order[rank])) }
func (s *simplex) value(rank int) float64    { return s.values[s.order[rank]] }

// replace puts p in the place of the vertex of that rank, and moves it forward to its own rank.
func (s *simplex) replace(rank int, p *problem.Point) {
	row := s.order[rank]
	copy(s.vertex(rank), p.X)
	s.values[row] = p.Value
	for ; rank > 0 && p.Value < s.value(rank-1); rank-- {
		s.order[rank] = s.order[rank-1]
	}
	s.order[rank] = row
}

func (d *descent) bySimplex() problem.Stop {
	// Equal values may also lie on either side of a minimum, so they must last for more than so many steps.
	const mostLevelSteps = 2

	e, n := d.e, len(d.units)
	s := simplex{
		vertices: e.Arena.Matrix(n+1, n), values: e.Arena.Vector(n + 1),
		centroid: e.Arena.Vector(n), away: e.Arena.Vector(n), reflected: e.NewPoint(d.current.X),
	}
	d.spanSimplex(&s)
	for {
		if s.value(0) < d.current.Value {
			d.current.Value = s.value(0)
			copy(d.current.X, s.vertex(0))
			d.moved()
		}
		collapsed := true
		for rank := s.last; collapsed && rank > 0; rank-- {
			collapsed = d.near(s.vertex(rank))
		}
		spread := s.value(s.last) - s.value(0)
		if d.idle++; spread > fullResolution*math.Abs(d.current.Value) {
			d.idle = 0
		}
		switch {
		case collapsed || d.idle > mostLevelSteps || spread < d.tolerated():
			return problem.Settled
		case !d.mayStep():
			return d.interruption()
		}
		e.Iterations++
		d.stepSimplex(&s)
	}
}

// spanSimplex makes the vertices the current point, and one a step up each parameter from
// it. The step goes down instead if a bound leaves less than half as much room above.
func (d *descent) spanSimplex(s *simplex) {
	s.replace(0, &d.current)
	for k, v := range d.current.X {
		if !d.canMove(k) {
			continue
		}
		copy(d.trial.X, d.current.X)
		up, down := d.e.Clamp(k, v+firstStep*d.units[k]), d.e.Clamp(k, v-firstStep*d.units[k])
		if d.trial.X[k] = up; up-v < (v-down)/2 {
			d.trial.X[k] = down
		}
		d.e.Value(&d.trial)
		s.last++
		s.order[s.last] = uint8(s.last)
		s.replace(s.last, &d.trial)
	}
}

// findCentroid sums the differences from the lowest vertex, so that a parameter on which all agree keeps its value exactly.
func (s *simplex) findCentroid() {
	lowest, highest, count := s.vertex(0), s.vertex(s.last), float64(s.last)
	for k, base := range lowest {
		sum := 0.0
		for _, row := range s.order[1:s.last] {
			sum += s.vertices.At(int(row), k) - base
		}
		s.centroid[k] = base + sum/count
		s.away[k] = s.centroid[k] - highest[k]
	}
}

// stepSimplex reflects the highest vertex, and then expands, contracts or shrinks the simplex.
func (d *descent) stepSimplex(s *simplex) {
	n := float64(max(s.last, 2))
	expansion, contraction, shrinking := 1+2/n, 0.75-0.5/n, 1-1/n

	e, reflected, other := d.e, &s.reflected, &d.trial
	lowest, highest := s.value(0), s.value(s.last)
	s.findCentroid()
	e.Move(reflected.X, s.centroid, 1, s.away)
	e.Value(reflected)
	t := -contraction
	switch {
	case reflected.Value < lowest:
		t = expansion
	case reflected.Value < s.value(s.last-1):
		s.replace(s.last, reflected)
		return
	case reflected.Value < highest:
		t = contraction
	}
	e.Move(other.X, s.centroid, t, s.away)
	e.Value(other)
	switch {
	case other.Value < min(reflected.Value, highest):
		s.replace(s.last, other)
	case reflected.Value < lowest:
		s.replace(s.last, reflected)
	default:
		centre := s.vertex(0)
		for rank := 1; rank <= s.last; rank++ {
			dense.Sub(s.away, s.vertex(rank), centre)
			e.Move(other.X, centre, shrinking, s.away)
			e.Value(other)
			s.replace(rank, other)
		}
	}
}
