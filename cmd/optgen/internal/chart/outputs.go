package chart

import (
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/fitted"
	"github.com/optgen/optgen/gen"
)

// mostOutputs is the most outputs of a model that a picture has room for.
const mostOutputs = 6

// output is one of a model's outputs, with the panel that would show it alone.
type output struct {
	*panel
	label     string
	predicted []float64 // in each row
}

// drawnOutputs returns how many of the model's outputs are drawn. The parts of a complex one stay together.
func drawnOutputs(m *gen.Model) int {
	n := min(len(m.Outputs), mostOutputs)
	if n < len(m.Outputs) && m.Outputs[n].Imaginary {
		n++
	}
	return n
}

// hasRealOutput reports whether some output is no part of a complex one.
func hasRealOutput(m *gen.Model) bool {
	imaginary := slices.DeleteFunc(slices.Clone(m.Outputs), func(o gen.Output) bool { return !o.Imaginary })
	return len(m.Outputs) > 2*len(imaginary)
}

// modelFigure draws each real output above its residuals, and each complex one in a plane beside those of its parts.
func (p Page) modelFigure(f Fit, v fitted.Values, s scales) (figure, error) {
	outputs, err := p.outputs(f, v, s)
	if err != nil {
		return figure{}, err
	}
	fig, kinds := figure{Fit: f}, f.Report.Model.Outputs
	for j := 0; j < len(outputs); j++ {
		o := outputs[j]
		if j+1 == len(outputs) || !kinds[j+1].Imaginary {
			fig.panels = append(fig.panels, o.panel, o.residuals(o.predicted))
			continue
		}
		fig.planes = append(fig.planes, newPlane(o, outputs[j+1], p.predictor() >= 0))
		for _, part := range outputs[j : j+2] {
			if p.predictor() < 0 {
				part.points.x, part.x, part.xLabel = p.abscissa(f, s)
			}
			below := part.residuals(part.predicted)
			below.yLabel, below.minor = part.label+": "+below.yLabel, false
			fig.panels = append(fig.panels, below)
		}
		j++
	}
	// Panels over one predictor need its label only once.
	for i := range len(fig.panels) - 1 {
		if p.predictor() >= 0 {
			fig.panels[i].xLabel = ""
		}
	}
	return fig, nil
}

// outputs returns those that are drawn, each over the predictor or, without just one, over its fitted values.
func (p Page) outputs(f Fit, v fitted.Values, s scales) (outputs []output, err error) {
	m := f.Report.Model
	for j, kind := range m.Outputs[:drawnOutputs(m)] {
		own, label := v.Output(j, m.PerRow), kind.Left
		if column := slices.IndexFunc(m.Columns, func(c gen.Column) bool { return c.Name == kind.Left }); column >= 0 {
			label = p.label(column)
		}
		top := &panel{yLabel: label, points: points{y: own.Observed, sigma: f.sigma(driver.Values(own))}}
		top.points.onlyWeights = top.points.onlyWeighs(own.Predicted)
		if p.predictor() < 0 {
			top.againstFitted(own.Predicted, s.x || s.y)
		}
		outputs = append(outputs, output{top, label, own.Predicted})
	}
	if p.predictor() >= 0 {
		err = p.addCurves(outputs, f, s)
	}
	return outputs, err
}
