package gen

import "github.com/optgen/optgen/gen/internal/spec"

// Output is one of the values that a `model` compares in each row. A complex formula has two, the real part first.
type Output struct {
	// Left is its left side, which is a column's name if the spec has one there.
	Left string
	// Imaginary says that it is the imaginary part of a complex formula.
	Imaginary bool
}

// describeResiduals says what each of a row's residuals is, if there are several outputs or complex ones.
func describeResiduals(m *spec.Model) (lines []string) {
	if len(m.Outputs) < 2 || !m.HasSides() && len(m.Formulas()) == len(m.Outputs) {
		return nil
	}
	parts := map[spec.Part]string{spec.RealPart: "the real part of ", spec.ImaginaryPart: "the imaginary part of "}
	for _, o := range m.Outputs {
		what := parts[o.Part]
		if !o.Shape.IsNumber() {
			what += "element " + o.Shape.Index(o.Element) + " of "
		}
		lines = append(lines, what+"the residual of "+abridged([]string{o.Text})[0])
	}
	return lines
}

// describeOutputs lists the outputs of a spec that has `model`.
func (m *Model) describeOutputs() (names []string) {
	names = m.plan.LeftNames()
	for i, o := range m.plan.Model.Outputs {
		m.Outputs = append(m.Outputs, Output{names[i], o.Part == spec.ImaginaryPart})
	}
	return names
}
