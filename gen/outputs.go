package gen

import "github.com/optgen/optgen/gen/internal/spec"

// Output is one of the values that a `model` compares in each row. A complex formula has two, the real part first.
type Output struct {
	// Left is its left side, which is a column's name if the spec has one there.
	Left string
	// Imaginary says that it is the imaginary part of a complex formula.
	Imaginary bool
}

// describeOutputs lists the outputs of a spec that has `model`.
func (m *Model) describeOutputs() (names []string) {
	names = m.plan.LeftNames()
	for i, o := range m.plan.Model.Outputs {
		m.Outputs = append(m.Outputs, Output{names[i], o.Part == spec.ImaginaryPart})
	}
	return names
}
