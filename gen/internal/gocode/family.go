package gocode

import (
	"fmt"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
)

// sharedCalls returns the calls under the roots that share their evaluation with another, as Voigt's profile does with its derivatives.
func (b *body) sharedCalls(roots []*expr.Node) (shared []*expr.Node) {
	calls := b.unknown(roots)
	calls = slices.DeleteFunc(calls, func(n *expr.Node) bool { return b.known(n) || !n.InFamily() })
	for _, n := range calls {
		if slices.ContainsFunc(calls, func(m *expr.Node) bool { return m != n && m.SharesEvaluation(n) }) {
			shared = append(shared, n)
		}
	}
	return shared
}

// defineFamily evaluates n's family, and brings into scope those of the calls that it gives.
func (b *body) defineFamily(n *expr.Node, calls []*expr.Node) {
	family, array := n.Func.Family, b.locals.fresh(b.numbered("v"))
	b.add(jen.Id(array).Op(":=").Id(b.receiver(n.Func) + family.Go).CallFunc(func(g *jen.Group) {
		for _, arg := range n.Args[:family.Arity] {
			g.Add(b.value(arg))
		}
	}))
	for _, m := range calls {
		if m.SharesEvaluation(n) {
			b.names[m] = fmt.Sprintf("%s[%d]", array, m.Member())
		}
	}
}
