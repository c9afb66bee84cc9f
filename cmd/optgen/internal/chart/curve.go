package chart

import (
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	rt "github.com/optgen/optgen/runtime"
)

const curvePoints = 800

// leastVariance is the part of its largest term below which a variance is lost in
// the rounding of the correlations, as for a line over timestamps.
const leastVariance = 1e-14

// addCurve draws the observations and the model over its one predictor.
func (f Fit) addCurve(p *panel, predictor int) error {
	p.xLabel = f.label(predictor)
	p.points.x = f.Sample.data.Columns[predictor]
	p.x = suitableAxis(p.points.x)

	// The data's own abscissas are among the curve's, so that it misses no narrow peak.
	low, high := extremes(p.points.x)
	x := slices.Clone(p.points.x)
	for i := 1; i < curvePoints; i++ {
		x = append(x, p.x.between(low, high, float64(i)/curvePoints))
	}
	slices.Sort(x)
	x = slices.Compact(x)
	grid := runner.Data{Inputs: f.Sample.data.Inputs}
	for range f.Sample.data.Columns {
		grid.Columns = append(grid.Columns, x) // the right side reads only one
	}
	if err := f.Model.Load(grid); err != nil {
		return err
	}
	v, err := f.Model.Evaluate(f.Report.Result.Params)
	if err != nil {
		return err
	}
	p.curve = curve{x: x, y: v.Predicted, label: "fit"}
	if p.curve.band, err = f.band(len(x)); err != nil {
		return err
	}

	// The curve may widen the view, but a pole or a vast band must not flatten the data.
	reach := p.points.reach()
	low, high = extremes(reach)
	room := (high - low) / 4
	curveLow, curveHigh := extremes(points{y: p.curve.y, sigma: p.curve.band}.reach())
	p.y = linearAxis(reach, []float64{min(max(curveLow, low-room), high), max(min(curveHigh, high+room), low)})
	if y := suitableAxis(p.points.y); p.x.log && y.log {
		p.y = y
	}
	return nil
}

// band returns the half-width of the confidence band on each loaded row, to first
// order in the parameters' errors, or nil if it cannot be known.
func (f Fit) band(rows int) ([]float64, error) {
	r := f.Report
	var free []int
	var shifts [][]float64
	for i, p := range r.Params {
		if p.Role == rt.Fixed || p.Role == rt.OnBound {
			continue
		}
		if !(p.StdErr > 0) || !finite(p.StdErr) || !finite(r.Coverage()) {
			return nil, nil
		}
		shift, err := f.shift(i)
		if err != nil {
			return nil, err
		}
		free, shifts = append(free, i), append(shifts, shift)
	}
	if len(free) == 0 {
		return nil, nil
	}
	band, lost := make([]float64, rows), 0
	for row := range band {
		scale, sum := math.SmallestNonzeroFloat64, 0.0
		for _, shift := range shifts {
			scale = max(scale, math.Abs(shift[row]))
		}
		for a, i := range free {
			for b, j := range free {
				sum += shifts[a][row] / scale * r.Correlation(i, j) * (shifts[b][row] / scale)
			}
		}
		if scale > math.SmallestNonzeroFloat64 && sum < leastVariance {
			lost++
		}
		band[row] = r.Coverage() * scale * math.Sqrt(max(sum, 0))
	}
	if lost > rows/2 {
		return nil, nil
	}
	return band, nil
}

// shift returns the curve's derivative by a parameter, times its standard error. The
// step of the central difference is a small part of that error, so it suits any units.
func (f Fit) shift(param int) ([]float64, error) {
	p, bounds := f.Report.Params[param], f.Report.Model.Params[param]
	size := math.Abs(p.Value)
	step := max(min(1e-4*size, 1e-3*p.StdErr), 1e-6*p.StdErr, 1e-14*size)
	up, down := slices.Clone(f.Report.Result.Params), slices.Clone(f.Report.Result.Params)
	up[param], down[param] = min(p.Value+step, bounds.Max), max(p.Value-step, bounds.Min)
	above, err := f.Model.Evaluate(up)
	if err != nil {
		return nil, err
	}
	below, err := f.Model.Evaluate(down)
	if err != nil {
		return nil, err
	}
	shift := above.Predicted
	for i := range shift {
		shift[i] = (shift[i] - below.Predicted[i]) * (p.StdErr / (up[param] - down[param]))
	}
	return shift, nil
}
