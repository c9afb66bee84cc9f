package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Output is where one of a row's residuals comes from. A complex formula gives two, the real part first.
type Output struct {
	// Left and Right are the sides of a `model`, whose residual is Right - Left. Without that key they are nil.
	Left, Right *expr.Node
	Sigma       *expr.Node // over data and inputs, or nil
	Part        Part
	Text        string // the whole formula as written, on one line
}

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
	f := r.fits(r.parse(v, context{what: "model"}, "a formula such as y ~ a*x + b", r.parser.Model))
	r.note("", v)
	if f.Imag == nil && f.LeftImag == nil {
		r.addOutput(v, f.Left, f.Node, Whole)
		return
	}
	zero := r.model.Graph.Const(0)
	if f.Left.On(expr.OnRows) != cmp.Or(f.LeftImag, zero).On(expr.OnRows) && (f.Left.Is(0) || f.LeftImag == nil) {
		r.errs.Addf(v.pos, "the model is complex, but its left side observes only one part; write both, as in re + 1i*im, or take the real, imag, abs or arg of each side")
	}
	r.addOutput(v, f.Left, f.Node, RealPart)
	r.addOutput(v, cmp.Or(f.LeftImag, zero), cmp.Or(f.Imag, zero), ImaginaryPart)
}

func (r *reader) readResidual(v *value, what string) {
	f := r.fits(r.parse(v, context{what: what}, "a formula", r.parser.Complex))
	r.note("residual ", v)
	if f.Imag == nil {
		r.addOutput(v, nil, f.Node, Whole)
		return
	}
	r.addOutput(v, nil, f.Node, RealPart)
	r.addOutput(v, nil, f.Imag, ImaginaryPart)
}

// addOutput adds the residual right - left. With no left side it is right itself, which is nil if it is faulty.
func (r *reader) addOutput(v *value, left, right *expr.Node, part Part) {
	m, output, residual := r.model, Output{Part: part, Text: strings.Join(strings.Fields(v.text), " ")}, right
	if left != nil {
		output.Left, output.Right, residual = left, right, m.Graph.Sub(right, left)
	}
	m.Outputs, m.Residuals = append(m.Outputs, output), append(m.Residuals, residual)
}

// formulas returns the outputs of each formula that is fitted: one, or the two of a complex formula.
func (m *Model) formulas() (all [][]Output) {
	for i, o := range m.Outputs {
		switch o.Part {
		case Whole:
			all = append(all, m.Outputs[i:i+1])
		case RealPart:
			all = append(all, m.Outputs[i:i+2])
		case ImaginaryPart:
		}
	}
	return all
}

// readSigma reads one formula for all the outputs, or a list with one for each formula that is fitted.
func (r *reader) readSigma() {
	v, formulas := r.top["sigma"], r.model.formulas()
	if v == nil {
		return
	}
	var sigmas []*expr.Node
	if v.kind != list {
		sigmas = slices.Repeat([]*expr.Node{r.sigma(v, "sigma")}, len(formulas))
	}
	for _, item := range v.items {
		sigmas = append(sigmas, r.sigma(item, "sigma"))
	}
	if len(sigmas) != len(formulas) {
		r.refuseSigmas(v, len(formulas))
		return
	}
	for i, outputs := range formulas {
		for j := range outputs {
			outputs[j].Sigma = sigmas[i]
		}
	}
}

func (r *reader) refuseSigmas(v *value, formulas int) {
	problems := r.problems()
	if len(problems) != 1 || formulas == 0 {
		return
	}
	hint := ""
	if r.model.IsComplex() {
		hint = "; one sigma serves both parts of a complex formula, so to weigh them apart list its real and imag as two"
	}
	r.errs.Addf(v.pos, "sigma must be one formula, or a list with one for each under %s, which has %d; this list has %d%s", problems[0], formulas, len(v.items), hint)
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
