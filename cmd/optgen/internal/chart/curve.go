package chart

import (
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/fitted"
	rt "github.com/optgen/optgen/runtime"
)

// curvePoints is for a single fit. The smaller pictures of groups have fewer, down to a quarter.
const curvePoints = 800

// addCurves draws each output's observations and its model over the one predictor.
func (p Page) addCurves(outputs []output, f Fit, s scales) error {
	var (
		grid   []float64
		curves fitted.Values
	)
	x, xAxis, xLabel := p.abscissa(f, s)
	if f.Report.Status != rt.BadData {
		var err error
		if grid, curves, err = p.curves(f, xAxis.grid(x, curvePoints/min(len(p.Fits), 4))); err != nil {
			return err
		}
	}
	for j, top := range outputs {
		top.points.x, top.x, top.xLabel = x, xAxis, xLabel
		if grid != nil {
			top.curve = newCurve(grid, curves.Output(j, f.Report.Model.PerRow))
		}
		if top.y = newAxis(s.y, top.points.y); !top.y.log {
			top.y = viewOf(top.points, top.curve)
		}
	}
	return nil
}

func newCurve(x []float64, v fitted.Values) curve {
	k := curve{x: x, y: v.Predicted, band: v.Band, label: "fit"}
	// Where rounding hides most of a band, it has spoilt the rest.
	if known := slices.DeleteFunc(slices.Clone(v.Band), func(b float64) bool { return !finite(b) }); len(known) <= len(x)/2 {
		k.band = nil
	}
	return k
}

// viewOf returns a linear axis for the heights of the points. The curve may widen the view, but a pole or a vast band must not flatten the data.
func viewOf(data points, k curve) axis {
	reach := data.reach()
	low, high := extremes(reach)
	room := (high - low) / 4
	curveLow, curveHigh := extremes(points{y: k.y, sigma: k.band}.reach(), []float64{low})
	return linearAxis(reach, []float64{max(curveLow, low-room), min(curveHigh, high+room)})
}
