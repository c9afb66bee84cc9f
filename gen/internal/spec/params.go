package spec

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// paramKeys are the keys of a parameter.
var paramKeys = []string{"start", "min", "max", "fixed", "size"}

// paramGroup is an entry under `parameters`: a scalar, or all of a vector.
type paramGroup struct {
	*symbol
	fields      map[string]*value
	first, size int // in Model.Params; size is zero if it is faulty
}

// defineParams gives each parameter its nodes. Starts come later, since they may use let names.
func (r *reader) defineParams() (groups []paramGroup) {
	symbols := r.symbols(parameter)
	if len(symbols) == 0 && !r.namesLost {
		r.errs.Addf(r.model.Keys["parameters"], `the spec has no parameters; declare them under parameters, with lines such as "k: {start: 1}"`)
		r.namesLost = true
	}
	tooMany := false
	for _, s := range symbols {
		s.defined = true
		g := paramGroup{symbol: s, fields: r.paramFields(s), first: len(r.model.Params), size: 1}
		size := g.fields["size"]
		if size != nil {
			g.size, _ = r.count(size, "size", expr.MaxParams)
		}
		if g.first+g.size > expr.MaxParams {
			if !tooMany {
				r.errs.Addf(s.pos, "a model may have at most %d parameters", expr.MaxParams)
			}
			tooMany, g.size = true, 0
		}
		for i := range g.size {
			p := Param{Name: s.name, Min: math.Inf(-1), Max: math.Inf(1), Pos: s.pos}
			if size != nil {
				p.Name, p.Vector = fmt.Sprintf("%s[%d]", s.name, i), s.name
			}
			p.Node = r.model.Graph.Param(g.first+i, p.Name)
			r.model.Params = append(r.model.Params, p)
			s.binding = expr.Binding{Nodes: append(s.binding.Nodes, p.Node), Mentions: expr.Mentions{Deps: expr.OnParams}}
		}
		if size != nil {
			s.binding.Shape.Rows = g.size
		}
		groups = append(groups, g)
	}
	return groups
}

// paramFields returns the keys of a parameter that have a value.
func (r *reader) paramFields(s *symbol) map[string]*value {
	switch v := s.definition; {
	case r.empty(v):
		return nil
	case v.kind == scalar:
		return map[string]*value{"start": v}
	case v.kind == list:
		r.errs.Addf(v.pos, "a parameter is a number, empty, or a mapping such as {start: 1, min: 0} or {size: 3, start: [1, 2, 3]}")
		r.ambiguous[s.name] = true
		return nil
	}
	fields, _ := r.fields(s.definition, paramKeys)
	for key, v := range fields {
		if r.empty(v) {
			delete(fields, key)
		}
	}
	return fields
}

// each returns the value of a key for each element, or nil if it is absent or faulty. A vector may have one value
// or a list. read is given a value, and the name and shape of what that is for.
func each[T any](r *reader, g paramGroup, key string, read func(v *value, name string, shape expr.Shape) []T) (all []T) {
	v := g.fields[key]
	switch {
	case v == nil || g.size == 0:
		return nil
	case v.kind != list:
		return read(v, g.name, g.binding.Shape)
	case g.binding.Shape.IsNumber():
		r.errs.Addf(v.pos, "%s is a list, but %s has no size; add size: %d to make it a vector", key, g.name, len(v.items))
		r.ambiguous[g.name] = true
		return nil
	case len(v.items) != g.size:
		r.errs.Addf(v.pos, "%s has size %d, but this list has %d", g.name, g.size, len(v.items))
		return nil
	}
	all = make([]T, g.size)
	for i, item := range v.items {
		copy(all[i:], read(item, g.name+g.binding.Shape.Index(i), expr.Shape{}))
	}
	return all
}

// place returns where a key gives its value for element i.
func (g paramGroup) place(key string, i int) (pos Pos, name string) {
	if v := g.fields[key]; v.kind == list {
		return v.items[i].pos, fmt.Sprintf("%s[%d]", g.name, i)
	}
	return g.fields[key].pos, g.name
}

func (r *reader) readStartAndBounds(g paramGroup) {
	params := r.model.Params[g.first : g.first+g.size]
	starts := each(r, g, "start", func(v *value, name string, shape expr.Shape) []*expr.Node {
		return r.elements(v, context{what: "a start", start: true}, "a number or a formula", name, shape)
	})
	g.started, g.starts = true, starts
	if g.fields["start"] != nil && (starts == nil || slices.Contains(starts, nil)) {
		g.starts = []*expr.Node{}
	}
	for i, start := range starts {
		params[i].Start = start
	}
	for i, b := range each(r, g, "min", r.boundReader("min", -1)) {
		params[i].Min, params[i].Lower = b.number, b.formula
	}
	for i, b := range each(r, g, "max", r.boundReader("max", 1)) {
		params[i].Max, params[i].Upper = b.number, b.formula
	}
	flags := func(v *value, _ string, shape expr.Shape) []bool {
		return slices.Repeat([]bool{r.flag(v, "fixed")}, shape.Len())
	}
	for i, fixed := range each(r, g, "fixed", flags) {
		params[i].Fixed = fixed
	}
	for i, p := range params {
		r.checkBounds(g, i, p)
	}
}

// bound is a min or a max. Its number is infinite if there is none, if it is faulty, or if it has a formula.
type bound struct {
	number  float64
	formula *expr.Node // over inputs and summaries
}

// boundReader returns the reader of min or of max, for which side is -1 or 1.
func (r *reader) boundReader(what string, side int) func(*value, string, expr.Shape) []bound {
	return func(v *value, name string, shape expr.Shape) []bound {
		bounds := slices.Repeat([]bound{{number: math.Inf(side)}}, shape.Len())
		word, sign := strings.TrimPrefix(v.text, "+"), 1
		if rest, negative := strings.CutPrefix(v.text, "-"); negative {
			word, sign = rest, -1
		}
		switch {
		case r.empty(v):
		case r.names[word] == nil && slices.Contains([]string{"inf", ".inf", "infinity", "∞"}, strings.ToLower(word)):
			if sign != side {
				r.errs.Addf(v.pos, "%s cannot be %s, which leaves no room for the parameter", what, v.text)
			}
		default:
			for i, n := range r.elements(v, context{what: what, bound: true, forbidden: expr.OnParams}, "a number or a formula", name, shape) {
				if bounds[i].formula = n; n.Op == expr.Const {
					bounds[i] = bound{number: n.Value}
				}
			}
		}
		return bounds
	}
}

func (r *reader) checkBounds(g paramGroup, i int, p Param) {
	switch {
	case p.Min == p.Max:
		pos, name := g.place("max", i)
		r.errs.Addf(pos, "min and max of %s are equal; to hold it there write {start: %v, fixed: true}", name, p.Min)
	case p.Min > p.Max:
		pos, name := g.place("max", i)
		r.errs.Addf(pos, "max of %s is %v, which is below its min of %v", name, p.Max, p.Min)
	case p.Start == nil || p.Start.Op != expr.Const:
	case p.Start.Value < p.Min:
		pos, name := g.place("start", i)
		r.errs.Addf(pos, "%s starts at %v, which is below its min of %v", name, p.Start.Value, p.Min)
	case p.Start.Value > p.Max:
		pos, name := g.place("start", i)
		r.errs.Addf(pos, "%s starts at %v, which is above its max of %v", name, p.Start.Value, p.Max)
	}
}

// checkParams refuses parameters that nothing uses, and a model with nothing to fit.
func (r *reader) checkParams(groups []paramGroup) {
	allFixed := len(groups) > 0 && !r.namesLost
	for _, g := range groups {
		allFixed = allFixed && g.size > 0
		var unused []string
		for i := g.first; i < g.first+g.size; i++ {
			p := r.model.Params[i]
			allFixed = allFixed && p.Fixed
			if !r.fitted.Params.Has(i) && (!p.Fixed || !r.reported.Params.Has(i)) {
				unused = append(unused, p.Name)
			}
		}
		switch {
		case len(unused) == 0 || r.mentionsLost || r.namesLost || r.ambiguous[g.name]:
		case len(unused) == g.size:
			r.errs.Addf(g.pos, "the parameter %s is not used in what is fitted; use it or remove it", g.name)
		default:
			r.errs.Addf(g.pos, "what is fitted does not use %s; elements count from 0 to size - 1", oneOf(unused))
		}
	}
	if allFixed {
		r.errs.Addf(r.model.Keys["parameters"], "every parameter is fixed, so there is nothing to fit")
	}
}
