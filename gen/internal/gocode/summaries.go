package gocode

import (
	"cmp"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// summarise adds the loops for the summaries under the roots, and reports whether there was one.
// Each loop serves all the summaries whose arguments are known by then.
func (b *body) summarise(roots []*expr.Node) bool {
	unknown := func(n *expr.Node) bool { return n.Op == expr.Summary && !b.known(n) }
	all := slices.DeleteFunc(expr.Sorted(roots...), func(n *expr.Node) bool { return !unknown(n) })
	columns := map[*expr.Node]jen.Code{}
	for {
		ready := slices.DeleteFunc(slices.Clone(all), func(n *expr.Node) bool {
			return b.known(n) || slices.ContainsFunc(expr.Sorted(n.Args...), unknown)
		})
		if len(ready) == 0 {
			return len(all) > 0
		}
		if len(columns) == 0 {
			b.cutColumns(roots, columns)
		}
		if i := slices.IndexFunc(ready, func(n *expr.Node) bool { return n.Func.Summary.Ranks }); i >= 0 {
			b.median(ready[i], columns)
			continue
		}
		if i := slices.IndexFunc(ready, func(n *expr.Node) bool { return n.Func.Summary.Search != "" }); i >= 0 {
			b.search(ready[i], ready, columns)
			continue
		}
		(&summaryLoop{body: b, cells: columns, results: map[*expr.Node]string{}}).write(ready)
	}
}

// cutColumns cuts the columns to n rows, which spares the loops their bounds checks, and notes each one's value in the current row.
func (b *body) cutColumns(roots []*expr.Node, cells map[*expr.Node]jen.Code) {
	var names, columns []jen.Code
	b.columns = map[*expr.Node]string{}
	for _, n := range expr.Sorted(roots...) {
		if n.Op == expr.Column {
			b.columns[n] = b.locals.fresh(n.Name + "s")
			name := jen.Id(b.columns[n])
			names = append(names, name)
			columns = append(columns, jen.Id(plan.Data.Name).Dot(b.fields.Columns[n.Index]).Index(jen.Empty(), jen.Id(plan.Rows.Name)))
			cells[n] = jen.Add(name).Index(jen.Id(plan.Row.Name))
		}
	}
	if len(names) > 0 {
		b.add(jen.List(names...).Op(":=").List(columns...))
	}
}

// summaryLoop is one loop over the rows. Its accumulators are local variables, which can stay in registers.
type summaryLoop struct {
	*body
	cells   map[*expr.Node]jen.Code
	results map[*expr.Node]string // each summary's value after the loop

	accumulators, initial []jen.Code
	updates               []func()
	afterwards            []jen.Code
	count                 string // the accumulator that counts the rows, if one is needed
}

// summarised returns the formula that a summary is about: y in argmax(x, y).
func summarised(n *expr.Node) *expr.Node { return n.Args[len(n.Args)-1] }

func (l *summaryLoop) write(summaries []*expr.Node) {
	var args, onEveryRow []*expr.Node
	for _, n := range summaries {
		args, onEveryRow = append(args, n.Args...), append(onEveryRow, summarised(n))
	}
	l.hoist(args)
	for _, n := range summaries {
		if l.results[n] == "" {
			l.accumulate(n, summaries)
		}
	}
	l.add(jen.List(l.accumulators...).Op(":=").List(l.initial...))
	l.overFittedRows(args, func() {
		l.load(onEveryRow, l.cell)
		l.define(onEveryRow, onEveryRow...)
		for _, update := range l.updates {
			update()
		}
		if l.count != "" {
			l.add(jen.Id(l.count).Op("++"))
		}
	})
	l.add(l.afterwards...)
	maps.Copy(l.names, l.results)
}

func (l *summaryLoop) cell(leaf *expr.Node) jen.Code { return l.cells[leaf] }

// accumulate plans the accumulator of n, which may serve others of the summaries too.
func (l *summaryLoop) accumulate(n *expr.Node, summaries []*expr.Node) {
	y := summarised(n)
	onRow := func(statement func() jen.Code) { l.updates = append(l.updates, func() { l.add(statement()) }) }
	switch n.Name {
	case "min", "argmin":
		l.extreme(y, "min", ">=", summaries)
	case "max", "argmax":
		l.extreme(y, "max", "<=", summaries)
	case "sum", "mean":
		sum := l.accumulator(n.Name, y, jen.Lit(0.0))
		if l.results[n] = sum; n.Name == "mean" {
			l.afterwards = append(l.afterwards, jen.Id(sum).Op("/=").Float64().Call(jen.Id(l.counter())))
		}
		onRow(func() jen.Code { return jen.Id(sum).Op("+=").Add(l.value(y)) })
	case "first":
		first, count := l.accumulator("first", y, notANumber()), l.counter()
		l.results[n] = first
		onRow(func() jen.Code {
			return jen.If(jen.Id(count).Op("==").Lit(0)).Block(jen.Id(first).Op("=").Add(l.value(y)))
		})
	case "last":
		last := l.accumulator("last", y, notANumber())
		l.results[n] = last
		onRow(func() jen.Code { return jen.Id(last).Op("=").Add(l.value(y)) })
	default:
		summary, how := l.accumulator("summary", y, inRuntime("Summary").Values()), n.Func.Summary
		l.results[n] = l.locals.fresh(l.numbered(n.Name))
		l.afterwards = append(l.afterwards, jen.Id(l.results[n]).Op(":=").Id(summary).Dot(how.Result).Call())
		onRow(func() jen.Code { return jen.Id(summary).Dot(cmp.Or(how.Add, "Add")).Call(jen.Lit(0), l.value(y)) })
	}
}

// extreme plans the min or the max of y, with every argmin or argmax of it. The
// accumulator starts as NaN, so one comparison serves the first row and the others.
func (l *summaryLoop) extreme(y *expr.Node, name, noBetter string, summaries []*expr.Node) {
	best := l.accumulator(name, y, notANumber())
	targets, values := []jen.Code{jen.Id(best)}, []*expr.Node{y}
	for _, n := range summaries {
		switch {
		case summarised(n) != y:
		case n.Name == name:
			l.results[n] = best
		case n.Name == "arg"+name:
			l.results[n] = l.accumulator(n.Name, n.Args[0], notANumber())
			targets, values = append(targets, jen.Id(l.results[n])), append(values, n.Args[0])
		}
	}
	l.updates = append(l.updates, func() {
		better := jen.Op("!").Parens(l.value(y).Op(noBetter).Id(best)).Op("&&").Op("!").Id("math").Dot("IsNaN").Call(l.value(y))
		l.block(jen.If(better), func() {
			l.load(values, l.cell)
			l.define(values)
			l.add(jen.List(targets...).Op("=").ListFunc(func(g *jen.Group) {
				for _, v := range values {
					g.Add(l.value(v))
				}
			}))
		})
	})
}

// accumulator declares a variable, which is named after its formula if that is a column.
func (l *summaryLoop) accumulator(kind string, of *expr.Node, initial jen.Code) string {
	if of.Op == expr.Column {
		kind += l.fields.Columns[of.Index]
	} else {
		kind = l.numbered(kind)
	}
	name := l.locals.fresh(kind)
	l.accumulators, l.initial = append(l.accumulators, jen.Id(name)), append(l.initial, initial)
	return name
}

func (l *summaryLoop) counter() string {
	if l.count == "" {
		l.count = l.locals.fresh(l.numbered("count"))
		l.accumulators, l.initial = append(l.accumulators, jen.Id(l.count)), append(l.initial, jen.Lit(0))
	}
	return l.count
}

func notANumber() jen.Code { return jen.Id("math").Dot("NaN").Call() }
