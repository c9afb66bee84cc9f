package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// problemKeys are the keys that say what is fitted. A spec has exactly one.
var problemKeys = []string{"model", "residual", "residuals", "objective"}

// problems returns those of problemKeys that the spec has, in the file's order.
func (r *reader) problems() []string {
	keys := slices.DeleteFunc(slices.Clone(problemKeys), func(key string) bool { return r.top[key] == nil })
	slices.SortStableFunc(keys, func(a, b string) int { return cmp.Compare(r.top[a].pos.Line, r.top[b].pos.Line) })
	return keys
}

// readProblem reads what is fitted. complete says whether every top-level key was understood.
func (r *reader) readProblem(complete bool) {
	keys := r.problems()
	if len(keys) == 0 && complete {
		r.errs.Addf(Pos{}, "the spec needs one of %s", oneOf(problemKeys))
	}
	r.mentionsLost = r.mentionsLost || len(keys) != 1
	for i, key := range keys {
		v := r.top[key]
		if i > 0 {
			r.errs.Addf(v.pos, "%s cannot be given with %s; a spec has one of %s", key, keys[0], oneOf(problemKeys))
		}
		if key == "objective" {
			r.model.Objective = r.fits(r.formula(v, context{what: key})).Node
			r.note("minimise ", v)
		} else {
			r.readOutputs(key, v)
		}
	}
}

// note keeps a formula's text for the package comment.
func (r *reader) note(label string, v *value) {
	r.model.Written = append(r.model.Written, label+strings.Join(strings.Fields(v.text), " "))
}

// fits notes that a formula drives the fit, and returns it.
func (r *reader) fits(f expr.Parsed) expr.Parsed {
	r.fitted = r.fitted.Union(f.Mentions)
	r.mentionsLost = r.mentionsLost || f.Node == nil
	return f
}

func (r *reader) readSigmas() {
	r.readSigma()
	entries, _ := r.entries(r.top["sigma_x"], "sigma_x", "a mapping from a column to its uncertainty, such as {x: 0.1}")
	given := map[int]bool{}
	for _, e := range entries {
		sigma := r.sigmas(e.value, context{what: "sigma_x", forbidden: expr.OnParams}, expr.Shape{})[0]
		switch i := r.columnNamed(e.key); {
		case given[i]:
			r.errs.Addf(e.key.pos, "%s is given twice", e.key.text)
		case i >= 0:
			given[i] = true
			r.model.SigmaX = append(r.model.SigmaX, ColumnSigma{i, sigma, e.key.pos})
		}
	}
}

// sigmas reads the standard deviation of each element of what has that shape.
func (r *reader) sigmas(v *value, c context, shape expr.Shape) []*expr.Node {
	all := r.elements(v, c, "a formula", "what it weighs", shape)
	if i := slices.IndexFunc(all, func(n *expr.Node) bool { return n.Op == expr.Const && n.Value <= 0 }); i >= 0 {
		r.errs.Addf(v.pos, "%s must be above zero, but is %v", c.what, all[i].Value)
	}
	return append(all, make([]*expr.Node, shape.Len()-len(all))...)
}

func (r *reader) readConstraints() {
	items, ok := r.items(r.top["constraints"], "constraints", `a list, with lines such as "- a + b == 1"`)
	r.mentionsLost = r.mentionsLost || !ok
	for _, v := range items {
		c := context{what: "a constraint", forbidden: expr.OnRows}
		f := r.fits(r.parse(v, c, "a comparison such as a + b == 1", r.parser.Constraint))
		if f.Node != nil && f.Mentions.Deps&expr.OnParams == 0 {
			r.errs.Addf(v.pos, "this constraint has no parameter")
		}
		r.note("subject to ", v)
		r.model.Constraints = append(r.model.Constraints, Constraint{
			Left: f.Left, Right: f.Node, Equality: f.Equality, Text: strings.Join(strings.Fields(v.text), " "), Pos: v.pos,
		})
	}
}

// checkCombinations refuses keys that plainly contradict each other. What a method cannot do is for the planner to say.
func (r *reader) checkCombinations() {
	m := r.model
	if r.top["constraint_method"] != nil && len(m.Constraints) == 0 {
		if v := r.top["constraints"]; r.empty(v) || v.kind == list {
			r.errs.Addf(m.Keys["constraint_method"], "constraint_method has no use without constraints")
		}
	}
	problems := r.problems()
	if len(problems) != 1 {
		return
	}
	r.checkOutputs()
	asked := map[string]bool{
		"sigma": r.top["sigma"] != nil, "loss": r.top["loss"] != nil, "linear": r.top["linear"] != nil,
		"sigma_x": len(m.SigmaX) > 0, "covariance": m.Covariance,
	}
	for _, key := range topKeys {
		switch {
		case !asked[key]:
		case problems[0] == "objective":
			r.errs.Addf(m.Keys[key], "%s cannot be given with objective, which has no residuals", key)
		case problems[0] != "model" && (key == "sigma_x" || key == "covariance"):
			r.errs.Addf(m.Keys[key], "%s needs a model, written left ~ right, in place of %s", key, problems[0])
		case problems[0] != "model" && key == "loss" && m.Loss.Counts():
			r.errs.Addf(m.Keys[key], "the %s loss needs a model, written counts ~ mean, in place of %s", m.Loss.Name, problems[0])
		case key == "sigma" && m.Loss.Counts():
			r.errs.Addf(m.Keys[key], "sigma cannot be given with the %s loss, where the variance is the mean", m.Loss.Name)
		}
	}
}
