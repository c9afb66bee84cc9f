package spec

import (
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library"
)

// readSigma reads one formula for all the outputs, or a list with one for each formula that is fitted. A vector's may be a vector.
func (r *reader) readSigma() {
	v, formulas := r.top["sigma"], r.model.Formulas()
	if v == nil {
		return
	}
	if len(formulas) == 1 && r.model.HasShapes() && len(v.items) > 1 {
		v = r.asFormula(v)
	}
	if v.kind == list && len(v.items) != len(formulas) || len(formulas) == 0 {
		r.refuseSigmas(v, len(formulas))
		return
	}
	for i, outputs := range formulas {
		own, shape := v, outputs[0].Shape
		if v.kind == list {
			own = r.asFormula(v.items[i])
		} else if len(formulas) > 1 && !strings.Contains(v.text, "fitted") {
			shape = expr.Shape{}
		}
		if i > 0 && own == v && !strings.Contains(v.text, "fitted") {
			setSigmas(outputs, []*expr.Node{formulas[0][0].Sigma})
			continue
		}
		setSigmas(outputs, r.sigmas(own, context{what: "sigma", fitted: r.rightSide(outputs)}, shape))
	}
	for _, sigma := range r.model.sigmas() {
		r.fitted = r.fitted.Union(expr.Mentions{Deps: sigma.Deps, Params: sigma.Params})
	}
	r.mentionsLost = r.mentionsLost || len(r.model.sigmas()) < len(r.model.Outputs)
}

// rightSide returns what fitted means in the sigma of a formula's outputs, or nil if they have no sides.
func (r *reader) rightSide(outputs []Output) *expr.Binding {
	if r.top["model"] == nil {
		return nil
	}
	b := &expr.Binding{Shape: outputs[0].Shape}
	for _, o := range outputs {
		if o.Part == ImaginaryPart {
			b.Imag[len(b.Imag)-1] = o.Right
		} else if o.Right != nil {
			b.Nodes, b.Imag = append(b.Nodes, o.Right), append(b.Imag, nil)
		}
	}
	return b
}

// setSigmas gives the outputs one sigma for all, or each that of its element.
func setSigmas(outputs []Output, sigmas []*expr.Node) {
	for i, o := range outputs {
		outputs[i].Sigma = sigmas[min(o.Element, len(sigmas)-1)]
	}
}

// sigmas returns those that the outputs have.
func (m *Model) sigmas() (all []*expr.Node) {
	for _, o := range m.Outputs {
		if o.Sigma != nil {
			all = append(all, o.Sigma)
		}
	}
	return all
}

// findNoise makes the cost a likelihood, if a sigma has parameters.
func (r *reader) findNoise() {
	m := r.model
	switch {
	case !slices.ContainsFunc(m.sigmas(), func(sigma *expr.Node) bool { return sigma.On(expr.OnParams) }), m.Loss.Counts():
	case r.model.Graph.Sum(m.sigmas()...).Params.Len() == 0:
		r.errs.Addf(m.Keys["sigma"], "sigma can use a state or a convolution only if it also has a parameter; give a known sigma as a column")
	case !m.Loss.IsSquares():
		r.errs.Addf(m.Keys["sigma"], "a sigma with parameters is fitted by the normal likelihood, so it cannot go with the %s loss; write your own as an objective", m.Loss.Name)
	case len(m.SigmaX) > 0:
		r.errs.Addf(m.Keys["sigma"], "a sigma with parameters cannot go with sigma_x")
	default:
		m.Loss.LossKind = &LossKind{Name: m.Loss.Name, Cost: library.FittedNoise, Terms: normalLikelihood}
	}
}

// normalLikelihood is r²/2 + log σ, for a residual that is divided by σ.
func normalLikelihood(g *expr.Graph, at LossPoint) LossTerms {
	twiceLog := g.Mul(g.Const(2), g.Call(at.fastOr("finitelog", "log"), at.Sigma))
	return LossTerms{Twice: g.Add(at.Square, twiceLog), Influence: at.Residual, Weight: g.Const(1), Curvature: g.Const(1)}
}

// FitsNoise reports whether the cost is that likelihood.
func (k *LossKind) FitsNoise() bool { return k.Cost == library.FittedNoise }

func (r *reader) refuseSigmas(v *value, formulas int) {
	for _, item := range append(slices.Clone(v.items), v) {
		if item.kind == scalar {
			r.parse(item, context{what: "sigma", fitted: &expr.Binding{}}, "a formula", r.parser.Reals)
		}
	}
	r.mentionsLost = true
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
