package gen

import "github.com/optgen/optgen/gen/internal/expr"

// describeDynamics says whether the rows depend on each other, and marks the time if the model is a curve over it.
func (m *Model) describeDynamics() {
	p, s := m.plan, m.plan.Model
	if m.Dynamic = len(p.Tracks) > 0; !m.Dynamic {
		return
	}
	var times []*expr.Node
	for _, c := range p.Convolutions {
		times = append(times, c.Time)
	}
	if p.System != nil {
		times = append(times, p.System.Time)
	}
	inTimes, inTracks, direct := expr.Uses(times...), s.Graph.Reads(p.Tracks...), expr.Uses(s.Rights()...)
	time := -1
	for i, c := range s.Columns {
		if inTimes[c.Node] > 0 && time >= 0 || direct[c.Node] > 0 && inTracks[c.Node] == 0 {
			return
		} else if inTimes[c.Node] > 0 {
			time = i
		}
	}
	m.Columns[time].Time = true
}
