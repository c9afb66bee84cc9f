package chart

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// figure is one fit as panels that lie above each other and share their x.
type figure struct {
	Fit
	panels []*panel
	planes []*panel // of complex outputs, to the left of the panels
}

// main returns the panel that the key describes.
func (f figure) main() *panel { return slices.Concat(f.planes, f.panels)[0] }

// hidden counts the points that logarithmic axes have no place for, in the panel that has the most.
func (f figure) hidden() (most int) {
	for _, p := range f.panels {
		most = max(most, p.hidden())
	}
	return most
}

// scales say which axes are logarithmic.
type scales struct{ x, y bool }

// mostResidualPanels is the most residuals of a row that get a panel each.
const mostResidualPanels = 6

// predictor returns the column that the model is drawn over, or -1 if there is not just one.
func (p Page) predictor() int {
	columns := p.Fits[0].Report.Model.Columns
	found := slices.IndexFunc(columns, func(c gen.Column) bool { return c.Time })
	if found >= 0 {
		return found
	}
	for i, c := range columns {
		if c.Predictor && found >= 0 {
			return -1
		} else if c.Predictor {
			found = i
		}
	}
	return found
}

// chooseScales decides for all the groups together, so that their shapes can be compared.
func (p Page) chooseScales() scales {
	if p.Log != Automatic || p.predictor() < 0 {
		return scales{p.Log.has("x"), p.Log.has("y")}
	}
	pooled := func(column int) (values []float64) {
		for _, fit := range p.Fits {
			values = append(values, fit.Sample.data.Columns[column]...)
		}
		return values
	}
	s := scales{x: suitsLogarithm(pooled(p.predictor()))}
	m := p.Fits[0].Report.Model
	for i, c := range m.Columns {
		// A power law is straight on two logarithmic axes. With a zero dose the model is no power law.
		if s.x && c.Name == m.Left && !slices.Contains(pooled(p.predictor()), 0) {
			s.y = suitsLogarithm(pooled(i)) && !slices.Contains(pooled(i), 0)
		}
	}
	return s
}

// figure returns the fit and then its residuals, or the residuals alone if the spec has no `model`.
func (p Page) figure(f Fit, s scales) (figure, error) {
	m := f.Report.Model
	point := f.Report.Result.Params
	if f.Report.Status == rt.BadData { // there is no fit, but the data may show why
		point = slices.Repeat([]float64{math.NaN()}, len(m.Params))
	}
	v, err := p.values(f, point)
	if err != nil {
		return figure{}, err
	}
	if !m.Predicts {
		return figure{Fit: f, panels: p.residualPanels(f, v.Residuals, s)}, nil
	}
	return p.modelFigure(f, v, s)
}

func (p Page) label(column int) string {
	return cmp.Or(p.Headers[column], p.Fits[0].Report.Model.Columns[column].Name)
}

// sigma returns the size of the error bars, or nil if the spec gives no uncertainties.
func (f Fit) sigma(v driver.Values) []float64 {
	m := f.Report.Model
	if !m.Weighted && !m.Covariance {
		return nil
	}
	if m.Covariance {
		for i := range v.Sigma {
			v.Sigma[i] *= math.Sqrt(f.Sample.data.Covariance[i*len(v.Sigma)+i])
		}
	}
	return v.Sigma
}

// againstFitted draws the observations over the fitted values, which suits any number of predictors. The two axes are alike.
func (p *panel) againstFitted(predicted []float64, log bool) {
	p.xLabel, p.yLabel = "fitted "+p.yLabel, "observed "+p.yLabel
	p.points.x = predicted
	p.x = newAxis(log, predicted, p.points.reach())
	p.y = p.x
	ends := []float64{p.x.low, p.x.high}
	p.curve = curve{x: ends, y: ends, label: "observed = fitted"}
}

// residuals returns the panel that goes below p, which takes over the label of x.
func (p *panel) residuals(predicted []float64) *panel {
	below := &panel{x: p.x, xLabel: p.xLabel, yLabel: "data − fit", points: points{x: p.points.x}, minor: true}
	p.xLabel = ""
	for i, y := range p.points.y {
		r := y - predicted[i]
		if p.points.sigma != nil {
			r /= p.points.sigma[i]
			below.yLabel = "(data − fit) / σ"
		}
		below.points.y = append(below.points.y, r)
	}
	below.centreOnZero()
	return below
}

// abscissa returns the predictor with its axis and its label, or the rows' numbers if there is not just one.
func (p Page) abscissa(f Fit, s scales) (x []float64, xAxis axis, label string) {
	if column := p.predictor(); column >= 0 {
		x = f.Sample.data.Columns[column]
		return x, abscissa(s.x, x), p.label(column)
	}
	for _, row := range f.Sample.rows {
		x = append(x, float64(row+1))
	}
	xAxis = abscissa(s.x, x)
	xAxis.leastStep = 1
	return x, xAxis, "row"
}

// residualPanels draws each of a row's residuals over the predictor, or else over the row.
func (p Page) residualPanels(f Fit, residuals []float64, s scales) []*panel {
	x, xAxis, xLabel := p.abscissa(f, s)
	perRow := f.Report.Model.PerRow
	panels := []*panel{{x: xAxis, yLabel: "residual"}}
	if perRow > 1 && perRow <= mostResidualPanels {
		panels = nil
		for j := range perRow {
			panels = append(panels, &panel{x: xAxis, yLabel: "residual " + strconv.Itoa(j+1)})
		}
	}
	for i, r := range residuals {
		points := &panels[i%len(panels)].points
		points.x, points.y = append(points.x, x[i/perRow]), append(points.y, r)
	}
	for _, panel := range panels {
		panel.centreOnZero()
	}
	panels[len(panels)-1].xLabel = xLabel
	return panels
}

func (p *panel) centreOnZero() {
	low, high := extremes(p.points.y)
	most := max(-low, high)
	p.y = linearAxis([]float64{-most, most})
	p.zeroLine = true
}
