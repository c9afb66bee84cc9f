package expr

import (
	"fmt"
	"maps"
	"slices"
)

func (r *reading) isFunction(name string) bool {
	_, ok := r.scope.Funcs[name]
	return ok || offered(name) != nil
}

// call reads a name and its arguments.
func (r *reading) call() *Node {
	name, open := r.next(), r.next()
	f, declared := r.scope.Funcs[name.text]
	if !declared {
		if f = offered(name.text); f == nil {
			r.faultf(name.start, "%s", r.unknownFunction(name.text))
		}
	}
	switch {
	case f == nil:
		r.arguments(open)
	case f.read != nil:
		return f.read(r, name, open)
	case f.picksFirst != nil && open.commas > 0:
		return r.selection(f, open)
	case f.Summary != nil:
		return r.summary(f, name, open)
	default:
		if args := r.arguments(open); r.takes(name, f.Arity, len(args)) {
			return r.Graph.Apply(f, r.numbers(args)...)
		}
	}
	return r.unknown()
}

// selection reads the two or more arguments of which f returns one.
func (r *reading) selection(f *Func, open token) *Node {
	args := r.numbers(r.arguments(open))
	if r.stopped {
		return r.unknown()
	}
	result := args[0]
	for _, a := range args[1:] {
		result = r.Graph.Apply(f, result, a)
	}
	return result
}

// choice reads the arguments of if(condition, a, b).
func (r *reading) choice(name, open token) *Node {
	if args := r.arguments(open); r.takes(name, 3, len(args)) {
		return r.Graph.If(r.truth(args[0]), r.number(args[1]), r.number(args[2]))
	}
	return r.unknown()
}

// arguments reads up to the bracket that closes open.
func (r *reading) arguments(open token) []operand {
	if r.accept(")") {
		return nil
	}
	args := []operand{r.expression()}
	for r.accept(",") {
		args = append(args, r.expression())
	}
	r.close(open, ")")
	return args
}

func (r *reading) numbers(args []operand) []*Node {
	nodes := make([]*Node, len(args))
	for i, a := range args {
		nodes[i] = r.number(a)
	}
	return nodes
}

// takes checks the number of a function's arguments.
func (r *reading) takes(name token, want, got int) bool {
	if got == want {
		return true
	}
	noun, hint := "arguments", ""
	if want == 1 {
		noun = "argument"
	}
	switch f := offered(name.text); {
	case f == nil:
	case f.usageWithTwo != "" && got == 2:
		hint = "; " + f.usageWithTwo
	case f.usage != "":
		hint = "; " + f.usage
	}
	r.faultf(name.start, "%s takes %d %s, not %d%s", name.text, want, noun, got, hint)
	return false
}

func (r *reading) summary(f *Func, name, open token) *Node {
	switch {
	case r.scope.Summaries:
	case f.picksFirst != nil:
		r.faultf(name.start, "%s needs two or more arguments here; %[1]s over the rows is allowed only in a start or a bound, with data", name.text)
	default:
		r.faultf(name.start, "%s summarises the rows, which is allowed only in a start or a bound, with data", name.text)
	}
	r.summaries++
	args := r.arguments(open)
	r.summaries--
	arity := f.Summary.Arity
	if f.Summary.Search2D != "" && len(args) > arity {
		arity++
	}
	if !r.scope.Summaries || !r.takes(name, arity, len(args)) {
		return r.unknown()
	}
	return r.Graph.Summary(name.text, r.numbers(args)...)
}

// identities says how to write functions that the language lacks.
var identities = map[string]string{
	"gamma": "exp(lgamma(x))", "sqr": "x^2", "square": "x^2", "cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)",
	"sech": "1/cosh(x)", "coth": "1/tanh(x)", "exp2": "2^x", "exp10": "10^x", "heaviside": "if(x < 0, 0, 1)",
	"asinh": "log(x + hypot(x, 1))", "acosh": "log(x + sqrt(x^2 - 1))", "atanh": "(log1p(x) - log1p(-x))/2",
}

func (r *reading) unknownFunction(name string) string {
	if b, _ := r.scope.Lookup(Mention{Name: name, InSummary: true}); b.Vector {
		return fmt.Sprintf("%s is not a function; write an element as %[1]s[0]", name)
	} else if len(b.Nodes) > 0 || isPi(name) {
		return fmt.Sprintf("%s is not a function; write a product as %[1]s*(...)", name)
	}
	message := fmt.Sprintf("unknown function %q", name)
	if identity, ok := identities[name]; ok {
		return message + "; write " + identity
	}
	names, meant := FunctionNames(), ""
	if i := slices.IndexFunc(names, func(known string) bool { return slices.Contains(builtins[known].aliases, name) }); i >= 0 {
		meant = names[i]
	} else {
		meant = Suggest(name, append(slices.Sorted(maps.Keys(r.scope.Funcs)), names...))
	}
	if meant != "" {
		message += fmt.Sprintf("; did you mean %q?", meant)
	}
	return message
}

// poly reads the arguments of poly(x, c).
func (r *reading) poly(name, open token) *Node {
	if open.commas != 1 {
		r.stopf(name.start, "poly takes 2 arguments: write poly(x, c), where c is a parameter with a size")
	}
	x := r.number(r.expression())
	r.comma()
	c := r.vector(name.text)
	r.close(open, ")")
	if len(c) == 0 {
		return r.unknown()
	}
	return r.Graph.horner(x, c)
}

func (r *reading) comma() {
	if !r.accept(",") {
		r.unexpected("a comma")
	}
}

// naturalEnds is the word that asks for a natural spline.
const naturalEnds = "natural"

// splineReader returns the reader of a spline's derivative by x, of the given order.
func splineReader(order int) func(r *reading, name, open token) *Node {
	return func(r *reading, name, open token) *Node { return r.spline(name, open, order) }
}

// spline reads the arguments of spline(x, c, [knots]) or spline(x, c, [knots], natural).
func (r *reading) spline(name, open token, order int) *Node {
	if open.commas < 2 {
		r.stopf(name.start, "%s takes 3 or 4 arguments: write %[1]s(x, c, [knots]) or %[1]s(x, c, [knots], natural)", name.text)
	}
	x := r.number(r.expression())
	r.comma()
	coefficients := r.peek()
	c := r.vector(name.text)
	r.comma()
	knots := r.knots()
	natural := r.accept(",")
	if natural && !r.accept(naturalEnds) {
		r.stopf(r.peek().start, "the only end condition is natural; state others as constraints on spline, spline_d1 and spline_d2")
	}
	r.close(open, ")")
	kind, size := "a spline", len(knots)+2
	if natural {
		kind, size = "a natural spline", len(knots)
	}
	switch {
	case len(c) == 0 || len(knots) == 0 || r.stopped:
	case len(c) != size:
		r.faultf(coefficients.start, "%s with %d knots needs %d coefficients, but %s has size %d", kind, len(knots), size, coefficients.text, len(c))
	default:
		return r.Graph.spline(x, c, knots, natural, order)
	}
	return r.unknown()
}

// knots reads a list of knots, and returns nil if it is faulty.
func (r *reading) knots() []float64 {
	open := r.peek()
	switch {
	case !r.accept("["):
		r.stopf(open.start, "expected a list of knots, such as [0, 1, 2]")
	case open.commas == 0:
		r.stopf(open.start, "a spline needs at least 2 knots: its ends")
	case open.commas >= MaxParams:
		r.stopf(open.start, "a spline may have at most %d knots", MaxParams)
	}
	var knots []float64
	valid := true
	for more := true; more; more = r.accept(",") {
		x := r.expression()
		switch k := r.number(x); {
		case isUnknown(k):
		case k.Op != Const || unsound(k) != "":
			r.faultf(x.start, "a knot must be a finite constant")
		case len(knots) > 0 && k.Value <= knots[len(knots)-1]:
			r.faultf(x.start, "knots must increase, but %v follows %v", k.Value, knots[len(knots)-1])
			knots[len(knots)-1] = k.Value
		default:
			knots = append(knots, k.Value)
			continue
		}
		valid = false
	}
	r.close(open, "]")
	if !valid {
		return nil
	}
	return knots
}
