package gen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/spec"
)

// Explain says what the generator made of the spec, and why.
func (m *Model) Explain() string {
	var text strings.Builder
	p := m.plan
	line := func(label, format string, args ...any) {
		fmt.Fprintf(&text, "%-11s %s\n", label, fmt.Sprintf(format, args...))
	}
	line("model", "%s", m.Name)
	kinds := map[string][]string{}
	for k, param := range m.Params {
		kind := "nonlinear"
		if param.Fixed {
			kind = "fixed"
		} else if p.Linear.Has(k) {
			kind = "linear"
		}
		kinds[kind] = append(kinds[kind], param.Name)
	}
	for _, kind := range []string{"linear", "nonlinear", "fixed"} {
		if len(kinds[kind]) > 0 {
			line(kind, "%s", strings.Join(kinds[kind], ", "))
		}
	}
	if p.Model.Where != nil {
		line("rows", "those where %s", p.Describe(p.Model.Where, "the spec's condition holds"))
	}
	if p.Model.SkipsMissing {
		line("rows", "those with no NaN in a column that is used")
	}
	for _, param := range p.Model.Params {
		if param.Lower != nil {
			line("bound", "%s >= %s", param.Name, p.Describe(param.Lower, "a long formula of the data"))
		}
		if param.Upper != nil {
			line("bound", "%s <= %s", param.Name, p.Describe(param.Upper, "a long formula of the data"))
		}
	}
	m.explainGeometry(line)
	for _, prior := range slices.CompactFunc(slices.Clone(p.Model.Priors), func(a, b spec.Prior) bool { return a.Text == b.Text }) {
		line("prior", "%s", abridged([]string{prior.Text})[0])
	}
	if m.FitsNoise {
		line("noise", "sigma is fitted by Fisher scoring, so the cost is the sum of r^2/2 + log(sigma)")
	}
	line("method", "%s: %s", p.Method, p.Why)
	if fallback := p.Fallback(); fallback != nil {
		line("fallback", "%s, if that does not end at a regular minimum", fallback)
	}
	switch lacking := lacksVectorForm(p); {
	case p.Tabled():
		line("kernel", "Go, from tables: the formulas are too long to compile, so a loop interprets them")
	case p.Pass == nil && len(m.Columns) == 0:
		line("kernel", "Go: there are no rows to vectorise")
	case p.Pass == nil:
		line("kernel", "Go, a row at a time: this method has no fused pass")
	case len(p.Model.Targets) == 0:
		line("kernel", "Go only: the spec has no targets")
	case lacking != "":
		line("kernel", "Go only, not vectorised: %s has no vector form", lacking)
	default:
		line("kernel", "vectorised with %s, and Go for other processors", extensionNames(p.Model.Targets))
	}
	if p.Pass != nil && len(m.Columns) > 0 {
		line("work", "%d operations a row in each pass, %d of them sums", p.Pass.RowOps(), len(p.Pass.Sums))
	}
	for _, cached := range p.Cached {
		if cached != p.Selected {
			line("once a fit", "%s", p.Describe(cached, "a long formula of the data"))
		}
	}
	for _, c := range p.Convolutions {
		line("each pass", "%s and its derivatives, by a recurrence over the rows", c.Track(p.Model.Graph, expr.ConvolutionValue))
	}
	for i, call := range p.Calls {
		when := "each pass"
		if p.TableCalls[i].Constant {
			when = "once a fit"
		}
		line(when, "%s and its derivatives, for all the rows", p.Describe(call, "the table "+call.Func.Name))
	}
	m.explainStates(line)
	for i, residual := range describeResiduals(p.Model) {
		line(fmt.Sprint("r", i+1), "%s", residual)
	}
	m.explainDerivatives(&text)
	return text.String()
}

// explainGeometry tells of the rotations, the columns that are indices, and what a robust loss acts on.
func (m *Model) explainGeometry(line func(label, format string, args ...any)) {
	p, s := m.plan, m.plan.Model
	for _, params := range s.Rotations {
		var names []string
		for _, k := range params {
			names = append(names, s.Params[k].Name)
		}
		reported := "a length of at most π"
		if len(params) == 4 {
			reported = "a length of 1"
		}
		line("rotation", "%s, reported with %s", strings.Join(names, ", "), reported)
	}
	for _, pick := range p.Library.Picks {
		line("index", "%s must be a whole number from %d to %d", s.Columns[pick.Column].Name, pick.First, pick.First+pick.Count-1)
	}
	if s.Loss.Scaled && (p.ComputesScale() || s.HasShapes()) {
		on := "each residual"
		if len(s.Formulas()) < len(s.Outputs) {
			on = "the length of each formula's residuals"
		}
		line("loss", "%s of %s, with the scale %s", s.Loss.Name, on, p.Describe(s.Loss.Scale, "from a long formula of the data"))
	}
}

// explainDerivatives prints each residual, or the objective, with its derivatives and the parts that they share.
func (m *Model) explainDerivatives(text *strings.Builder) {
	s := m.plan.Model
	functions, label := m.plan.Residuals, "r"
	if s.Objective != nil {
		functions, label = []*expr.Node{s.Objective}, "f"
	}
	var (
		labels []string
		roots  []*expr.Node
	)
	for i, f := range functions {
		name := label
		if len(functions) > 1 {
			name = fmt.Sprint(label, i+1)
		}
		labels, roots = append(labels, name), append(roots, f)
		for _, param := range s.Params {
			if !param.Fixed {
				labels, roots = append(labels, fmt.Sprintf("d%s/d%s", name, param.Name)), append(roots, s.Graph.Derivative(f, param.Node))
			}
		}
	}
	names := map[*expr.Node]string{}
	printer := expr.Printer{Name: func(n *expr.Node) string { return names[n] }}
	text.WriteString("\n")
	for i, n := range expr.Steps(func(*expr.Node) bool { return false }, roots...) {
		fmt.Fprintf(text, "$%d = %s\n", i+1, printer.Spell(n))
		names[n] = fmt.Sprint("$", i+1)
	}
	for i, root := range roots {
		fmt.Fprintf(text, "%s = %s\n", labels[i], printer.Print(root))
	}
}
