package chart

import (
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

func TestRelativeWeightsAreNotDrawnAsErrors(t *testing.T) {
	p := points{y: []float64{100, 200}, sigma: []float64{100, 200}}
	if p.onlyWeighs([]float64{101, 150}) {
		t.Error("a residual of a quarter of sigma may be an error")
	}
	if p.onlyWeights = p.onlyWeighs([]float64{101, 198}); p.hasBars() || len(p.reach()) != 2 {
		t.Error("the bars are a hundred times the residuals")
	}
}

func TestAPlaneHasEqualScales(t *testing.T) {
	part := func(label string, values ...float64) output {
		return output{&panel{points: points{y: values}}, label, values}
	}
	for _, c := range []struct {
		re, im output
		yLabel string
	}{
		{part("re", 20, 150, 400), part("im", -1, -90, -30), "−(im)"},
		{part("re", 1e-7, 2e-7, 3e-7), part("im", -1e-3, 0, 2e-3), "im"},
		{part("re", 5, 5, 5), part("im", 0, 0, 0), "im"},
	} {
		plane, letters := newPlane(c.re, c.im, false), newLettering(false)
		for _, size := range []vg.Point{{X: 400, Y: 300}, {X: 180, Y: 350}} {
			equal, room := plane.onEqualScales(draw.New(vgsvg.New(size.X, size.Y)), letters, false)
			area := equal.plot(letters, size, false).DataCanvas(room).Size()
			ratio := (equal.x.high - equal.x.low) / float64(area.X) / ((equal.y.high - equal.y.low) / float64(area.Y))
			if !(math.Abs(ratio-1) < 0.01) || equal.yLabel != c.yLabel {
				t.Errorf("%v in %v: a unit of %s is %g of the other", c.re.predicted, size, equal.yLabel, ratio)
			}
		}
	}
}
