package spec

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// inputKeys are the keys of an input.
var inputKeys = []string{"size"}

// defineInputs gives each input its nodes, one for each element.
func (r *reader) defineInputs() {
	m, tooMany := r.model, false
	for _, s := range r.symbols(input) {
		shape, ok := r.inputShape(s)
		if ok && len(m.Inputs)+shape.Len() > maxInputs {
			if ok = false; !tooMany {
				r.errs.Addf(s.pos, "inputs may have at most %d numbers", maxInputs)
			}
			tooMany = true
		}
		s.defined, s.binding = true, expr.Binding{Shape: shape, Mentions: expr.Mentions{Deps: expr.OnInputs}}
		for i := 0; ok && i < shape.Len(); i++ {
			n := m.Graph.Input(len(m.Inputs), s.name+shape.Index(i))
			s.binding.Nodes, m.Inputs = append(s.binding.Nodes, n), append(m.Inputs, Symbol{n.Name, n, s.pos})
		}
	}
}

func (r *reader) inputShape(s *symbol) (shape expr.Shape, ok bool) {
	if r.empty(s.definition) {
		return shape, true
	}
	if !r.is(s.definition, mapping, "an input", "{}, {size: 3} or {size: [2, 2]}; its value is given with each fit") {
		return shape, false
	}
	fields, complete := r.fields(s.definition, inputKeys)
	switch size := fields["size"]; {
	case size == nil:
		return shape, complete
	case size.kind != list:
		shape.Rows, ok = r.count(size, "size", maxInputs)
	case len(size.items) != 2:
		r.errs.Addf(size.pos, "size is a number for a vector, or the rows and the columns of a matrix, as in [2, 2]")
	default:
		var okToo bool
		shape.Rows, ok = r.count(size.items[0], "size", maxInputs)
		shape.Columns, okToo = r.count(size.items[1], "size", maxInputs)
		ok = ok && okToo
	}
	return shape, ok
}

// asFormula returns a YAML list of formulas, or of such lists, as the one formula that has those brackets. It returns any other value as it is.
func (r *reader) asFormula(v *value) *value {
	if v.kind != list || len(v.items) == 0 {
		return v
	}
	whole := &value{kind: scalar, pos: v.pos}
	mark := func(text string, offset int) {
		whole.text, whole.offsets = whole.text+text, append(whole.offsets, slices.Repeat([]int{offset}, len(text))...)
	}
	for i, item := range v.items {
		if item = r.asFormula(item); item.kind != scalar || len(item.offsets) == 0 {
			return v
		}
		if i == 0 {
			mark("[", item.offsets[0])
		} else {
			mark(", ", item.offsets[0])
		}
		whole.text, whole.offsets = whole.text+item.text, append(whole.offsets, item.offsets...)
	}
	mark("]", whole.offsets[len(whole.offsets)-1])
	return whole
}

// elements reads a formula that gives a value for each of so many elements: a number for them all, or a vector. It returns nil after an error.
func (r *reader) elements(v *value, c context, form, owner string, shape expr.Shape) []*expr.Node {
	value := r.parse(v, c, form, r.parser.Reals).Value
	switch {
	case len(value.Nodes) == 0:
	case value.Shape.IsNumber():
		return slices.Repeat(value.Nodes, shape.Len())
	case value.Shape == shape:
		return value.Nodes
	default:
		r.errs.Addf(v.pos, "%s is %s, but %s is %s", c.what, value.Shape, owner, shape)
	}
	return nil
}

// findRotations notes the parameters whose values matter only as a rotation. A bound or a fixed element says which value is wanted.
func (r *reader) findRotations() {
	m := r.model
	formulas := slices.Concat(m.Residuals, m.PriorResiduals(), m.sigmas())
	if m.Objective != nil {
		formulas = append(formulas, m.Objective)
	}
	for _, c := range m.Constraints {
		formulas = append(formulas, c.Left, c.Right)
	}
	var seen expr.ParamSet
	for _, turn := range r.parser.Rotations {
		if first := turn.Arguments[0]; first.Op != expr.Param || seen.Has(first.Index) {
			continue
		}
		seen = seen.With(turn.Arguments[0].Index)
		if len(turn.Arguments) == 3 && turn.IsOnlyUse(slices.Concat(m.Residuals, m.sigmas())) {
			m.Turns = append(m.Turns, turn)
		}
		isLimited := func(n *expr.Node) bool { p := m.Params[n.Index]; return p.Fixed || p.HasMin() || p.HasMax() }
		if !turn.IsOnlyUse(formulas) || slices.ContainsFunc(turn.Arguments, isLimited) {
			continue
		}
		var params []int
		for _, n := range turn.Arguments {
			params = append(params, n.Index)
		}
		m.Rotations = append(m.Rotations, params)
	}
}
