// Package chart draws a fit as SVG or PNG.
package chart

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/gen"
)

// Evaluator is a model that can be evaluated on any rows, as a runner.Session can.
type Evaluator interface {
	Load(runner.Data) error
	Evaluate(params []float64) (driver.Values, error)
}

// Fit is what there is to draw.
type Fit struct {
	Report  *report.Report
	Sample  Sample
	Headers []string // of the columns in the data file, or ""
	Model   Evaluator
}

// Check says why a picture of m cannot be written to path. With a nil m it checks only the path.
func Check(path string, m *gen.Model) error {
	switch ext := strings.ToLower(filepath.Ext(path)); {
	case ext != ".svg" && ext != ".png":
		return fmt.Errorf("%s must end in .svg or .png", path)
	case m != nil && len(m.Columns) == 0:
		return errors.New("the spec has no data to draw")
	case m != nil && m.PerRow == 0:
		return errors.New("an objective has no curve or residuals to draw")
	}
	return nil
}

// Write draws the picture in the format of path's extension.
func (f Fit) Write(w io.Writer, path string) error {
	panels, err := f.panels()
	if err != nil {
		return err
	}
	if strings.EqualFold(filepath.Ext(path), ".png") {
		canvas := vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
		f.drawPage(draw.New(canvas), panels)
		_, err = canvas.WriteTo(w)
		return err
	}
	canvas := vgsvg.New(width, height)
	f.drawPage(draw.New(canvas), panels)
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Few machines have the font that the text was measured in, but Arial and Helvetica have its widths.
	const family = `style="font-family:Liberation Sans`
	_, err = io.WriteString(w, strings.ReplaceAll(svg.String(), family, family+",Arial,Helvetica,sans-serif"))
	return err
}

// panels returns the fit and then its residuals, or the residuals alone if the spec has no `model`.
func (f Fit) panels() ([]*panel, error) {
	m := f.Report.Model
	if err := f.Model.Load(f.Sample.data); err != nil {
		return nil, err
	}
	v, err := f.Model.Evaluate(f.Report.Result.Params)
	if err != nil {
		return nil, err
	}
	if !m.Predicts {
		return []*panel{f.residualsByRow(v.Residuals)}, nil
	}
	sigma := f.sigma(v)
	top := &panel{yLabel: m.Left, points: points{y: v.Observed, sigma: sigma}}
	var predictors []int
	for i, c := range m.Columns {
		if c.Name == m.Left {
			top.yLabel = f.label(i)
		}
		if c.Predictor {
			predictors = append(predictors, i)
		}
	}
	if len(predictors) == 1 {
		err = f.addCurve(top, predictors[0])
	} else {
		top.againstFitted(v.Predicted)
	}
	return []*panel{top, top.residuals(v.Predicted)}, err
}

func (f Fit) label(column int) string {
	return cmp.Or(f.Headers[column], f.Report.Model.Columns[column].Name)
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

// againstFitted draws the observations over the fitted values, which suits any number of predictors.
func (p *panel) againstFitted(predicted []float64) {
	p.xLabel, p.yLabel = "fitted "+p.yLabel, "observed "+p.yLabel
	p.points.x = predicted
	p.x = linearAxis(predicted, p.points.reach())
	p.y = p.x
	ends := []float64{p.x.low, p.x.high}
	p.curve = curve{x: ends, y: ends, label: "observed = fitted"}
}

// residuals returns the panel that goes below p, which takes over the label of x.
func (p *panel) residuals(predicted []float64) *panel {
	below := &panel{x: p.x, xLabel: p.xLabel, yLabel: "data − fit", points: points{x: p.points.x}}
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

func (f Fit) residualsByRow(residuals []float64) *panel {
	p := &panel{xLabel: "row", yLabel: "residual", points: points{y: residuals}}
	for i := range residuals {
		p.points.x = append(p.points.x, float64(f.Sample.rows[i/f.Report.Model.PerRow]+1))
	}
	p.x = linearAxis(p.points.x)
	p.x.leastStep = 1
	p.centreOnZero()
	return p
}

func (p *panel) centreOnZero() {
	low, high := extremes(p.points.y)
	most := max(-low, high)
	p.y = linearAxis([]float64{-most, most})
	p.curve = curve{x: []float64{p.x.low, p.x.high}, y: []float64{0, 0}}
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
