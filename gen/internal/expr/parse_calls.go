package expr

import (
	"fmt"
	"maps"
	"slices"
)

func (r *reading) isFunction(name string) bool {
	_, ok := r.scope.Funcs[name]
	return ok || r.scope.Macros[name] != nil || offered(name) != nil
}

// call reads a name and its arguments.
func (r *reading) call() operand {
	name, open := r.next(), r.next()
	if m := r.scope.Macros[name.text]; m != nil {
		return r.expand(m, name, open)
	}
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
		return r.selection(f, name, open)
	case f.Summary != nil:
		return r.summary(f, name, open)
	default:
		if args := r.arguments(open); r.takes(name, f.Arity, len(args)) {
			return r.apply(f, name, args)
		}
	}
	return r.faulty(name.start)
}

// apply returns f of its arguments.
func (r *reading) apply(f *Func, name token, args []operand) operand {
	if f.complex == nil || !slices.ContainsFunc(args, operand.isComplex) {
		return r.eachReal(name.start, func(args ...*Node) *Node { return r.Graph.Apply(f, args...) }, r.reals(name, args)...)
	}
	for i, x := range args {
		args[i] = r.numeric(x)
	}
	return r.each(name.start, func(args []number) number { return f.complex(r.Graph, args) }, args...)
}

// selection reads the two or more arguments of which f returns one.
func (r *reading) selection(f *Func, name, open token) operand {
	args := r.reals(name, r.arguments(open))
	if r.stopped {
		return r.faulty(name.start)
	}
	result := args[0]
	for _, x := range args[1:] {
		result = r.apply(f, name, []operand{result, x})
	}
	return result
}

// choice reads the arguments of if(condition, a, b).
func (r *reading) choice(name, open token) operand {
	args := r.arguments(open)
	if !r.takes(name, 3, len(args)) {
		return r.faulty(name.start)
	}
	return r.each(name.start, func(args []number) number {
		return r.Graph.byParts(func(a, b *Node) *Node { return r.Graph.If(args[0].re, a, b) }, args[1], args[2])
	}, r.truths(args[0]), r.numeric(args[1]), r.numeric(args[2]))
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

// reals returns the arguments of a function that has no complex form.
func (r *reading) reals(name token, args []operand) []operand {
	for i, x := range args {
		args[i] = r.real(x, name.text+" needs real arguments")
	}
	return args
}

// takes checks the number of arguments of a function that may be built in.
func (r *reading) takes(name token, want, got int) bool {
	hint := ""
	switch f := offered(name.text); {
	case f == nil:
	case f.usageWithTwo != "" && got == 2:
		hint = "; " + f.usageWithTwo
	case f.usage != "":
		hint = "; " + f.usage
	}
	return r.counts(name, want, got, hint)
}

// counts checks the number of any function's arguments.
func (r *reading) counts(name token, want, got int, hint string) bool {
	noun := "arguments"
	if want == 1 {
		noun = "argument"
	}
	if got != want {
		r.faultf(name.start, "%s takes %d %s, not %d%s", name.text, want, noun, got, hint)
	}
	return got == want
}

// summary reads the arguments of one. It summarises each element of a vector or a matrix.
func (r *reading) summary(f *Func, name, open token) operand {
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
		return r.faulty(name.start)
	}
	return r.eachReal(name.start, func(args ...*Node) *Node { return r.Graph.Summary(name.text, args...) }, r.reals(name, args)...)
}

// identities says how to write functions that the language lacks.
var identities = map[string]string{
	"gamma": "exp(lgamma(x))", "sqr": "x^2", "square": "x^2", "cot": "1/tan(x)", "sec": "1/cos(x)", "csc": "1/sin(x)",
	"sech": "1/cosh(x)", "coth": "1/tanh(x)", "exp2": "2^x", "exp10": "10^x", "heaviside": "if(x < 0, 0, 1)",
	"asinh": "log(x + hypot(x, 1))", "acosh": "log(x + sqrt(x^2 - 1))", "atanh": "(log1p(x) - log1p(-x))/2",
}

func (r *reading) unknownFunction(name string) string {
	if b, _ := r.meaning(Mention{Name: name, InSummary: true}); !b.Shape.IsNumber() {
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
		meant = Suggest(name, slices.Concat(slices.Sorted(maps.Keys(r.scope.Funcs)), slices.Sorted(maps.Keys(r.scope.Macros)), names))
	}
	if meant != "" {
		message += fmt.Sprintf("; did you mean %q?", meant)
	}
	return message
}
