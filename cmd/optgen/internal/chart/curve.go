package chart

import (
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/fitted"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	rt "github.com/optgen/optgen/runtime"
)

// curvePoints is for a single fit. The smaller pictures of groups have fewer, down to a quarter.
const curvePoints = 800

// addCurve draws the observations and the model over its one predictor.
func (p Page) addCurve(top *panel, f Fit, s scales) error {
	top.xLabel = p.label(p.predictor())
	top.points.x = f.Sample.data.Columns[p.predictor()]
	top.x = abscissa(s.x, top.points.x)
	if f.Report.Status != rt.BadData {
		x := top.x.grid(top.points.x, curvePoints/min(len(p.Fits), 4))
		grid := runner.Data{Inputs: f.Sample.data.Inputs}
		for range f.Sample.data.Columns {
			grid.Columns = append(grid.Columns, x) // the right side reads only one
		}
		v, err := fitted.Evaluate(p.Model, f.Report, grid)
		if err != nil {
			return err
		}
		top.curve = curve{x: x, y: v.Predicted, band: v.Band, label: "fit"}
		// Where rounding hides most of a band, it has spoilt the rest.
		if known := slices.DeleteFunc(slices.Clone(v.Band), func(b float64) bool { return !finite(b) }); len(known) <= len(x)/2 {
			top.curve.band = nil
		}
	}
	reach := top.points.reach()
	if top.y = newAxis(s.y, top.points.y); top.y.log {
		return nil
	}
	// The curve may widen the view, but a pole or a vast band must not flatten the data.
	low, high := extremes(reach)
	room := (high - low) / 4
	curveLow, curveHigh := extremes(points{y: top.curve.y, sigma: top.curve.band}.reach(), []float64{low})
	top.y = linearAxis(reach, []float64{max(curveLow, low-room), min(curveHigh, high+room)})
	return nil
}
