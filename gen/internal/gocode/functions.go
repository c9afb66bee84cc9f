package gocode

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

// routine prints a scalar function.
func (p *printer) routine(r plan.Routine) {
	roots := r.Roots()
	p.linef("\n// %s %s.\nfunc %s%s {", r.Name, r.Doc, r.Name, r.Signature)
	b := p.newBody(r.Signature, r.Limits)
	b.whole = r.Wide
	b.load(roots, func(leaf *expr.Node) string {
		switch leaf.Op {
		case expr.Param:
			return fmt.Sprintf("x[%d]", leaf.Index)
		case expr.Input:
			return "d." + p.fields.Inputs[leaf.Index]
		default:
			return ""
		}
	})
	if !b.summarise(roots) {
		b.load(roots, p.cell)
	}
	b.define(roots)
	for _, s := range r.Stores {
		b.linef("%s = %s", s.To.Name, b.formula.Print(s.Value))
	}
	if _, results, ok := strings.Cut(r.Signature, ") ("); ok {
		var names []string
		for result := range strings.SplitSeq(results, ", ") {
			names = append(names, strings.Fields(result)[0])
		}
		b.linef("return %s", strings.Join(names, ", "))
	}
	b.linef("}")
}

// cell returns a column's value in row i, or "" for another leaf.
func (p *printer) cell(leaf *expr.Node) string {
	if leaf.Op != expr.Column {
		return ""
	}
	return "d." + p.fields.Columns[leaf.Index] + "[i]"
}

// summarise prints a loop for the summaries of each formula under the roots, and reports whether there was one.
func (b *body) summarise(roots []*expr.Node) bool {
	var summaries []*expr.Node
	for _, n := range expr.Sorted(roots...) {
		if n.Op == expr.Summary {
			summaries = append(summaries, n)
		}
	}
	of := func(n *expr.Node) *expr.Node { return n.Args[len(n.Args)-1] }
	for _, n := range summaries {
		if b.known(n) {
			continue
		}
		// One loop serves the summaries of one formula, but for a second argmin or argmax.
		variable, add, args := b.locals.fresh(fmt.Sprint("summary", len(b.locals))), "Add", n.Args
		names := map[*expr.Node]string{}
		for _, m := range summaries {
			if !b.known(m) && of(m) == of(n) && (len(m.Args) == 1 || m.Args[0] == n.Args[0] && len(n.Args) == 2) {
				names[m] = variable + "." + m.Func.Summary.Result + "()"
				add = cmp.Or(m.Func.Summary.Add, add)
			}
		}
		b.hoist(args)
		b.linef("var %s rt.Summary", variable)
		b.loop(args, func() {
			b.load(args, b.cell)
			b.define(args)
			x := "0"
			if len(args) == 2 {
				x = b.formula.Print(args[0])
			}
			b.linef("%s.%s(%s, %s)", variable, add, x, b.formula.Print(of(n)))
		})
		for m, name := range names {
			b.names[m] = name
		}
	}
	return len(summaries) > 0
}

// The parameters of a kernel's function.
const (
	onState = "s *state"
	onRows  = "s *state, d *Data, c *cache, lo, n int"
)

// kernel prints a kernel for any processor.
func (p *printer) kernel(k *plan.Kernel) {
	parameters := onState
	if k.OnRows {
		parameters = onRows
		p.linef("\n// %sGo %s,\n// for n rows from lo, in %d operations a row.", k.Name, k.Doc, k.RowOps())
	} else {
		p.linef("\n// %sGo %s.", k.Name, k.Doc)
	}
	p.linef("func %sGo(%s) {", k.Name, parameters)
	b := p.newBody(parameters, false)
	b.load(k.Roots(), func(leaf *expr.Node) string {
		switch {
		case leaf.Op == expr.Param:
			return fmt.Sprintf("s.x[%d]", leaf.Index)
		case leaf.Op == expr.Var && leaf.Index != plan.RowCount:
			return leaf.Name
		case leaf.Op == expr.Input:
			return "d." + p.fields.Inputs[leaf.Index]
		}
		return ""
	})
	if len(k.RowRoots()) > 0 {
		b.rows(k)
	}
	var values []*expr.Node
	for _, s := range k.Stores {
		values = append(values, s.Value)
	}
	b.define(values)
	for _, s := range k.Stores {
		b.linef("%s = %s", s.To.Name, b.formula.Print(s.Value))
	}
	b.linef("}")
}

// mostLocalSums is the number of sums above which they are added up in place,
// because the compiler is slow to find registers for so many.
const mostLocalSums = 64

// rows prints a kernel's loop.
func (b *body) rows(k *plan.Kernel) {
	roots := k.RowRoots()
	b.hoist(roots)
	columns := map[*expr.Node]string{}
	slice := func(n *expr.Node) {
		switch n.Op {
		case expr.Column:
			columns[n] = b.locals.fresh(n.Name + "s")
			b.linef("%s := d.%s[lo:][:n]", columns[n], b.fields.Columns[n.Index])
		case expr.RowVar:
			columns[n] = b.locals.fresh(n.Name + "s")
			b.linef("%s := c[%d][:n]", columns[n], n.Index)
		default:
		}
	}
	for _, n := range expr.Sorted(roots...) {
		slice(n)
	}
	for _, s := range k.RowStores {
		slice(s.To)
	}
	totals := make([]string, len(k.Sums))
	for i, s := range k.Sums {
		if totals[i] = s.To.Name; len(totals) <= mostLocalSums {
			totals[i] = b.locals.fresh(fmt.Sprint("sum", i))
		} else {
			b.linef("%s = 0", totals[i])
		}
	}
	if 0 < len(totals) && len(totals) <= mostLocalSums {
		b.linef("var %s float64", strings.Join(totals, ", "))
	}
	b.fast = true
	b.loop(roots, func() {
		b.load(roots, func(leaf *expr.Node) string {
			if columns[leaf] == "" {
				return ""
			}
			return columns[leaf] + "[i]"
		})
		b.define(roots)
		for _, s := range k.RowStores {
			b.linef("%s[i] = %s", columns[s.To], b.formula.Print(s.Value))
		}
		for i, s := range k.Sums {
			term := s.A
			if !s.B.Is(1) {
				term = &expr.Node{Op: expr.Mul, Args: []*expr.Node{s.A, s.B}}
			}
			b.linef("%s += %s", totals[i], b.formula.Print(term))
		}
	})
	b.fast = false
	for i, s := range k.Sums {
		if totals[i] != s.To.Name {
			b.linef("%s = %s", s.To.Name, totals[i])
		}
	}
}
