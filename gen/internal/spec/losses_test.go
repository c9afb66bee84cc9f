package spec

import (
	"math"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Each loss states its own derivatives, which must be those that central differences find.
func TestLossesHaveTheirDerivatives(t *testing.T) {
	const count, step = 7, 1e-5
	var g expr.Graph
	for _, kind := range lossTable {
		if kind.Terms == nil {
			continue
		}
		at := func(r float64) LossTerms {
			return kind.Terms(&g, LossPoint{Residual: g.Const(r), Square: g.Const(r * r), Scale: g.Const(1.5), Mean: g.Const(count + r), Count: g.Const(count)})
		}
		if zero := at(0); !zero.Twice.Is(0) || kind.Scaled && !zero.Curvature.Is(1) {
			t.Errorf("%s at zero is %v, with the curvature %v", kind.Name, zero.Twice, zero.Curvature)
		}
		for _, r := range []float64{-5, -1, 0.3, 1.2, 4} {
			below, l, above := at(r-step), at(r), at(r+step)
			first := (above.Twice.Value - below.Twice.Value) / (4 * step)
			second := (above.Influence.Value - below.Influence.Value) / (2 * step)
			if !(math.Abs(first-l.Influence.Value) < 1e-7 && math.Abs(second-l.Curvature.Value) < 1e-7 && l.Weight.Value >= 0) {
				t.Errorf("%s at %v is %v, and differences give %v and %v", kind.Name, r, l, first, second)
			}
			if kind.Scaled && math.Abs(l.Weight.Value+l.Bend.Value*r*r-second) > 1e-7 {
				t.Errorf("%s at %v has the bend %v, and differences give the curvature %v", kind.Name, r, l.Bend, second)
			}
		}
	}
}
