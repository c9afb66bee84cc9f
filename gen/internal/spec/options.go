package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// The values of the keys that take a word.
var (
	lineSearches      = []string{"soft", "exact", "backtracking"}
	searches          = []string{"local", "global"}
	constraintMethods = []string{"lagrangian", "penalty"}
	linearWords       = []string{"auto", "none"}
	plainLosses       = lossNames(false)
	scaledLosses      = lossNames(true)
	sides             = []string{"above", "below"}
	targets           = []string{"avx512", "avx2", "neon"}
)

func (r *reader) readOptions() {
	m := r.model
	choice := func(key string, options []string, fallback string) string {
		return r.choice(r.top[key], key, options, fallback)
	}
	m.Method = methodNamed(choice("method", MethodNames(), Auto.Name))
	m.LineSearch = choice("line_search", lineSearches, "")
	m.GlobalSearch = choice("search", searches, "local") == "global"
	m.ConstraintMethod = choice("constraint_method", constraintMethods, "lagrangian")
	m.AbsoluteSigma = r.flag(r.top["absolute_sigma"], "absolute_sigma")
	m.Covariance = r.flag(r.top["covariance"], "covariance")
}

func (r *reader) readTargets() {
	m, v := r.model, r.top["targets"]
	m.OmitsStack = r.top["stack"] != nil && !r.flag(r.top["stack"], "stack")
	if v == nil {
		m.Targets = targets
	} else if r.is(v, list, "targets", "a list such as [avx2, neon], or [] for plain Go") {
		for _, item := range v.items {
			target := r.choice(item, "a target", targets, "")
			if target != "" && slices.Contains(m.Targets, target) {
				r.errs.Addf(item.pos, "%s is listed twice", target)
			}
			m.Targets = append(m.Targets, target)
		}
	}
}

// overrideMethod puts the caller's method in place of the spec's, which messages must then not point to.
func (r *reader) overrideMethod(method string) {
	if method == "" {
		return
	}
	if names := MethodNames(); slices.Contains(names, method) {
		r.model.Method = methodNamed(method)
	} else {
		r.errs.Addf(Pos{}, "the method asked for cannot be %s; %s", quote(method), advise(method, names))
	}
	delete(r.model.Keys, "method")
}

func (r *reader) readLinear() {
	v := r.top["linear"]
	word := ""
	if v != nil {
		word = strings.TrimSpace(v.text)
	}
	if r.model.Linear.Auto = v == nil || word == "auto"; v == nil || slices.Contains(linearWords, word) {
		return
	}
	if !r.is(v, list, "linear", "auto, none, or a list of parameters such as [a, b]") {
		return
	}
	var listed expr.ParamSet
	for _, item := range v.items {
		for _, i := range r.paramsNamed(item) {
			if listed.Has(i) {
				r.errs.Addf(item.pos, "%s is listed twice", r.model.Params[i].Name)
				break
			}
			listed = listed.With(i)
			r.model.Linear.Listed = append(r.model.Linear.Listed, ParamRef{i, item.pos})
		}
	}
}

// paramsNamed returns the indices of a parameter, an element or a whole vector.
func (r *reader) paramsNamed(v *value) (indices []int) {
	var names []string
	for i, p := range r.model.Params {
		if v.text == p.Name || v.text == p.Vector && p.Vector != "" {
			indices = append(indices, i)
		}
		names = append(names, cmp.Or(p.Vector, p.Name))
	}
	base, _, _ := strings.Cut(v.text, "[")
	s := r.names[base]
	switch {
	case len(indices) > 0 || r.namesLost || r.errs.full() || r.ambiguous[base]:
	case s != nil && s.role != parameter:
		r.errs.Addf(v.pos, "%s is %s, not a parameter", base, s.role)
	case s != nil && len(s.binding.Nodes) == 0, len(names) == 0:
	case s != nil && s.binding.Shape.IsVector():
		r.errs.Addf(v.pos, "%s is not an element of %s, which has %[2]s[0] to %[2]s[%[3]d]", quote(v.text), base, len(s.binding.Nodes)-1)
	default:
		r.errs.Addf(v.pos, "%s is not a parameter; %s", quote(v.text), advise(v.text, slices.Compact(names)))
	}
	return indices
}

func (r *reader) readLoss() {
	loss := &r.model.Loss
	loss.LossKind = lossNamed("l2")
	switch v := r.top["loss"]; {
	case v == nil:
	case v.kind == mapping:
		r.readScaledLoss(v)
	case v.kind == list:
		r.errs.Addf(v.pos, "loss must be %s, or a mapping such as {huber: 1.5}", strings.Join(plainLosses, ", "))
	default:
		loss.LossKind = lossNamed(r.choice(v, "loss", slices.Concat(plainLosses, scaledLosses), loss.Name))
		if loss.Scaled {
			r.errs.Addf(v.pos, "%s needs a scale, in units of the residual: write {%[1]s: 1.5}", loss.Name)
		}
	}
}

func (r *reader) readScaledLoss(v *value) {
	for _, e := range v.entries {
		if slices.Contains(plainLosses, e.key.text) {
			r.errs.Addf(e.key.pos, "%s has no scale and no side: write loss: %[1]s", e.key.text)
			return
		}
	}
	loss := &r.model.Loss
	fields, complete := r.fields(v, append(slices.Clone(scaledLosses), "side"))
	loss.Side = r.choice(fields["side"], "side", sides, "")
	named := slices.DeleteFunc(slices.Clone(scaledLosses), func(name string) bool { return fields[name] == nil })
	if len(named) > 1 || len(named) == 0 && complete {
		r.errs.Addf(v.pos, "loss needs exactly one of %s, as in {huber: 1.5}", oneOf(scaledLosses))
	}
	for _, name := range named {
		what := "the scale of " + name
		scale := r.formula(fields[name], context{what: what, bound: true, forbidden: expr.OnParams}).Node
		if scale != nil && scale.Op == expr.Const && scale.Value <= 0 {
			r.errs.Addf(fields[name].pos, "%s must be above zero, but is %v", what, scale.Value)
		}
		loss.LossKind, loss.Scale = lossNamed(name), scale
	}
}
