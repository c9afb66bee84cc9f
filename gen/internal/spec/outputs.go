package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Output is where one of a row's residuals comes from. A formula gives one for each element, or two if that is complex, the real part first.
type Output struct {
	// Left and Right are the sides of a `model`, whose residual is Right - Left. Without that key they are nil.
	Left, Right *expr.Node
	Sigma       *expr.Node // or nil
	// Text is the whole formula as written, on one line, and Shape its shape. This output is that Part of that Element.
	Text    string
	Pos     Pos
	Shape   expr.Shape
	Element int
	Part    Part
}

// Continues reports whether the output comes from the same formula as the one before.
func (o Output) Continues() bool { return o.Element > 0 || o.Part == ImaginaryPart }

// Part says how much of a formula's value an Output has.
type Part uint8

// The parts.
const (
	Whole Part = iota // of a real formula
	RealPart
	ImaginaryPart
)

// HasSides reports whether the spec has `model`.
func (m *Model) HasSides() bool { return len(m.Outputs) > 0 && m.Outputs[0].Right != nil }

// Weighted reports whether it has `sigma`.
func (m *Model) Weighted() bool { return len(m.Outputs) > 0 && m.Outputs[0].Sigma != nil }

// IsComplex reports whether some residual is complex.
func (m *Model) IsComplex() bool {
	return slices.ContainsFunc(m.Outputs, func(o Output) bool { return o.Part != Whole })
}

// HasShapes reports whether some formula that is fitted is a vector or a matrix.
func (m *Model) HasShapes() bool {
	return slices.ContainsFunc(m.Outputs, func(o Output) bool { return !o.Shape.IsNumber() })
}

// Single returns the only output. With none, or with several, all its formulas are nil.
func (m *Model) Single() Output {
	if len(m.Outputs) != 1 {
		return Output{}
	}
	return m.Outputs[0]
}

// Rights returns the right side of each output, or nil if the spec has no `model`.
func (m *Model) Rights() (rights []*expr.Node) {
	for _, o := range m.Outputs {
		if o.Right != nil {
			rights = append(rights, o.Right)
		}
	}
	return rights
}

// readOutputs reads the formula, or the list of them, that key has. It is `model`, `residual` or `residuals`.
func (r *reader) readOutputs(key string, v *value) {
	items := []*value{v}
	if v.kind == list && len(v.items) > 0 {
		items = v.items
	}
	for _, item := range items {
		if key == "model" {
			r.readModel(item)
		} else if item == v {
			r.readResidual(item, key)
		} else {
			r.readResidual(item, "a residual")
		}
	}
}

func (r *reader) readModel(v *value) {
	if len(r.model.Columns) == 0 && !r.namesLost {
		r.errs.Addf(v.pos, "a model needs data; name its columns, as in data: [t, y]")
		r.namesLost = true
	}
	f := r.fits(r.parse(v, context{what: "model", left: &context{what: "the left side of the model", forbidden: expr.OnParams}}, "a formula such as y ~ a*x + b", r.parser.Model))
	r.note("", v)
	r.addOutputs(v, f.Observed, f.Value)
}

func (r *reader) readResidual(v *value, what string) {
	f := r.fits(r.parse(v, context{what: what}, "a formula", r.parser.Definition))
	r.note("residual ", v)
	r.addOutputs(v, expr.Binding{}, f.Value)
}

// addOutputs adds the residuals right - left. With no left side they are right itself. A faulty formula gets one that is nil.
func (r *reader) addOutputs(v *value, left, right expr.Binding) {
	m, zero := r.model, r.model.Graph.Const(0)
	add := func(element int, part Part, observed, value *expr.Node) {
		o := Output{Text: strings.Join(strings.Fields(v.text), " "), Pos: v.pos, Shape: right.Shape, Element: element, Part: part}
		if left.Nodes != nil {
			o.Left, o.Right, value = observed, value, m.Graph.Sub(value, observed)
		}
		m.Outputs, m.Residuals = append(m.Outputs, o), append(m.Residuals, value)
	}
	if len(right.Nodes) == 0 {
		add(0, Whole, nil, nil)
	}
	for i, re := range right.Nodes {
		im, leftRe, leftIm := cmp.Or(right.Imag[i], zero), zero, zero
		if left.Nodes != nil {
			leftRe, leftIm = left.Nodes[i], cmp.Or(left.Imag[i], zero)
		}
		if im == zero && leftIm == zero {
			add(i, Whole, leftRe, re)
			continue
		}
		if leftRe.On(expr.OnRows) != leftIm.On(expr.OnRows) && (leftRe == zero || leftIm == zero) {
			r.errs.Addf(v.pos, "the model is complex, but its left side observes only one part; write both, as in re + 1i*im, or take the real, imag, abs or arg of each side")
		}
		add(i, RealPart, leftRe, re)
		add(i, ImaginaryPart, leftIm, im)
	}
}

// Formulas returns the outputs of each formula that is fitted.
func (m *Model) Formulas() (all [][]Output) {
	for lo, hi := 0, 1; lo < len(m.Outputs); lo, hi = hi, hi+1 {
		for hi < len(m.Outputs) && m.Outputs[hi].Continues() {
			hi++
		}
		all = append(all, m.Outputs[lo:hi])
	}
	return all
}

// checkOutputs refuses the keys that have no meaning for several outputs, or for a complex one.
func (r *reader) checkOutputs() {
	m, kind := r.model, "several outputs"
	if m.IsComplex() {
		kind = "a complex model"
		const apart = "list the real and imag of each side as two outputs to treat them apart"
		switch at := m.Keys["loss"]; {
		case m.Loss.Counts():
			r.errs.Addf(at, "the %s loss is for counts, which cannot be complex", m.Loss.Name)
		case m.Loss.Polyhedral():
			r.errs.Addf(at, "loss %s cannot act on the modulus of a complex residual, which no linear program gives; use soft_l1, or %s", m.Loss.Name, apart)
		case m.Loss.Side != "":
			r.errs.Addf(at, "the loss acts on the modulus of a complex residual, which has no side; remove side, or %s", apart)
		}
	}
	if m.HasShapes() && !m.IsComplex() {
		kind = "a vector model"
		const apart = "list the elements as several outputs to treat them apart"
		switch at := m.Keys["loss"]; {
		case m.Loss.Polyhedral():
			r.errs.Addf(at, "loss %s cannot act on the length of a vector, which no linear program gives; use soft_l1, or %s", m.Loss.Name, apart)
		case m.Loss.Side != "":
			r.errs.Addf(at, "the loss acts on the length of a vector, which has no side; remove side, or %s", apart)
		}
	}
	if len(m.Outputs) < 2 || r.top["model"] == nil {
		return
	}
	if len(m.SigmaX) > 0 {
		r.errs.Addf(m.Keys["sigma_x"], "sigma_x needs a model with one real output, and cannot be given with %s", kind)
	}
	if m.Covariance {
		r.errs.Addf(m.Keys["covariance"], "covariance has one observation for each row, and cannot be given with %s", kind)
	}
}

// findObserved takes the first column on the left side of the only output that the right side does not use. A column that stands alone there may be used.
func (r *reader) findObserved() {
	m, o := r.model, r.model.Single()
	if o.Left == nil {
		return
	}
	onLeft, onRight := expr.Uses(o.Left), m.Graph.Reads(o.Right)
	if i := slices.IndexFunc(r.onLeft, func(n *expr.Node) bool {
		return n.Op == expr.Column && onLeft[n] > 0 && (onRight[n] == 0 || n == o.Left)
	}); i >= 0 {
		m.Observed = r.onLeft[i]
	}
}
