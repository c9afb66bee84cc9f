package gocode

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// body collects the statements of one function.
type body struct {
	*printer
	statements []jen.Code
	locals     locals
	names      map[*expr.Node]string // of the values that are in scope
	columns    map[*expr.Node]string // of the columns that cutColumns has cut
	planned    map[*expr.Node]string // the plan's names for some values
	formula    expr.Printer
	temps      int
	// fast uses the runtime's exponential and sine, which are quicker and as good for sums.
	fast bool
	// whole forbids defineInParts, whose arrays hold only plain numbers.
	whole bool
}

func (p *printer) newBody(variables []plan.Variable, limits bool) *body {
	b := &body{printer: p, locals: newLocals(variables, p.packages), names: map[*expr.Node]string{}}
	b.formula = expr.Printer{Go: true, Limits: limits, Func: p.function, Name: func(n *expr.Node) string { return b.names[n] }}
	return b
}

func (b *body) add(statements ...jen.Code) { b.statements = append(b.statements, statements...) }

// value returns a formula. It comes from expr's printer, which knows where brackets are needed.
func (b *body) value(n *expr.Node) *jen.Statement { return jen.Id(b.formula.Print(n)) }

func (b *body) known(n *expr.Node) bool { return b.names[n] != "" }

// name brings n into scope, under the spec's or the plan's name for it if it has one.
func (b *body) name(n *expr.Node) string {
	wanted := cmp.Or(b.planned[n], b.lets[n])
	if len(n.Args) == 0 {
		wanted = n.Name
	}
	if wanted == "" {
		wanted = b.numbered("v")
	}
	b.names[n] = b.locals.fresh(wanted)
	return b.names[n]
}

// numbered returns the word with the next temporary's number.
func (b *body) numbered(word string) string {
	b.temps++
	return fmt.Sprint(word, b.temps)
}

// valuesInLine is the most values that one statement loads.
const valuesInLine = 6

// load declares a variable for each leaf under the roots for which source gives an expression.
func (b *body) load(roots []*expr.Node, source func(leaf *expr.Node) jen.Code) {
	leaves := expr.Frontier(roots, func(n *expr.Node) bool { return len(n.Args) == 0 || b.known(n) })
	leaves = slices.DeleteFunc(leaves, func(n *expr.Node) bool { return n.Op == expr.Const || b.known(n) || source(n) == nil })
	slices.SortFunc(leaves, func(m, n *expr.Node) int { return m.ID - n.ID })
	for line := range slices.Chunk(leaves, valuesInLine) {
		var names, sources []jen.Code
		for _, leaf := range line {
			names, sources = append(names, jen.Id(b.name(leaf))), append(sources, source(leaf))
		}
		b.add(jen.List(names...).Op(":=").List(sources...))
	}
}

// define declares variables for the shared and the long parts of the roots, and for those in also.
func (b *body) define(roots []*expr.Node, also ...*expr.Node) {
	if b.plan.Tabled() && !b.whole && b.defineInTable(slices.Concat(roots, also)) {
		return
	}
	var calls []*expr.Node
	if b.fast {
		for _, n := range expr.Sorted(roots...) {
			if !n.On(expr.OnRows) {
				continue
			}
			switch fastForm(n) {
			case expr.FastExp:
				calls = append(calls, n, n, n.Args[0], n.Args[0])
			case expr.FastSin, expr.FastCos:
				calls = append(calls, n, n)
			default:
			}
		}
	}
	// Steps names what is used twice.
	shared := b.sharedCalls(slices.Concat(roots, also))
	steps := expr.Steps(b.known, slices.Concat(roots, also, also, calls, shared)...)
	if len(steps) > longestFunction && !b.whole {
		b.defineInParts(steps)
		return
	}
	for _, n := range steps {
		switch {
		case b.known(n):
		case slices.Contains(shared, n):
			b.defineFamily(n, shared)
		case b.fast && fastForm(n) == expr.FastExp:
			x, result := b.value(n.Args[0]), b.name(n)
			b.add(jen.Id(result).Op(":=").Add(inRuntime("ExpNear").Call(inRuntime("ExpReduce").Call(x))),
				jen.If(jen.Op("!").Parens(jen.Id("math").Dot("Abs").Call(x).Op("<").Add(inRuntime("ExpRange")))).Block(
					jen.Id(result).Op("=").Id("math").Dot("Exp").Call(x)))
		case b.fast && isSinOrCos(n):
			x, results := b.value(n.Args[0]), map[expr.FastForm]string{expr.FastSin: "_", expr.FastCos: "_"}
			for _, m := range steps {
				if isSinOrCos(m) && m.Args[0] == n.Args[0] {
					results[m.Func.Fast] = b.name(m)
				}
			}
			b.add(jen.List(jen.Id(results[expr.FastSin]), jen.Id(results[expr.FastCos])).Op(":=").Add(inRuntime("SinCos").Call(x)))
		default:
			value := b.formula.Spell(n)
			b.add(jen.Id(b.name(n)).Op(":=").Id(value))
		}
	}
}

func fastForm(n *expr.Node) expr.FastForm {
	if n.Op != expr.Call {
		return expr.NoFastForm
	}
	return n.Func.Fast
}

func isSinOrCos(n *expr.Node) bool { return fastForm(n) == expr.FastSin || fastForm(n) == expr.FastCos }

// The compiler's time grows faster than a function's length, so the steps of a
// very long one go into closures of a moderate length, and their values into arrays.
const (
	longestFunction = 1000
	longestPart     = 200
)

func (b *body) defineInParts(steps []*expr.Node) {
	for part := range slices.Chunk(steps, longestPart) {
		b.temps++
		arrays, sizes := map[bool]string{}, map[bool]int{}
		var lines []jen.Code
		for _, n := range part {
			truth := n.IsTruth()
			if arrays[truth] == "" {
				arrays[truth] = b.locals.fresh(fmt.Sprint("part", b.temps))
			}
			name := fmt.Sprintf("%s[%d]", arrays[truth], sizes[truth])
			lines = append(lines, jen.Id(name).Op("=").Id(b.formula.Spell(n)))
			b.names[n] = name
			sizes[truth]++
		}
		if sizes[false] > 0 {
			b.add(jen.Var().Id(arrays[false]).Index(jen.Lit(sizes[false])).Float64())
		}
		if sizes[true] > 0 {
			b.add(jen.Var().Id(arrays[true]).Index(jen.Lit(sizes[true])).Bool())
		}
		b.add(jen.Func().Params().Block(lines...).Call())
	}
}

// hoist declares variables for the parts of the roots that are the same on every row.
func (b *body) hoist(roots []*expr.Node) {
	invariant := expr.Frontier(roots, func(n *expr.Node) bool { return !n.On(expr.OnRows) })
	b.define(invariant, invariant...)
}

// loop adds a loop over n rows, in which the roots are evaluated. What inside declares goes out of scope at its end.
func (b *body) loop(roots []*expr.Node, inside func()) {
	clause := jen.Range().Id(plan.Rows.Name)
	if b.plan.Selected != nil || slices.ContainsFunc(roots, func(n *expr.Node) bool { return n.On(expr.OnRows) }) {
		clause = jen.Id(plan.Row.Name).Op(":=").Add(clause)
	}
	b.block(jen.For(clause), inside)
}

// block adds a statement that has a block, which inside fills.
func (b *body) block(head *jen.Statement, inside func()) {
	before, names, taken := b.statements, maps.Clone(b.names), maps.Clone(b.locals)
	b.statements = nil
	inside()
	b.statements, b.names, b.locals = append(before, head.Block(b.statements...)), names, taken
}
