package vector

import "github.com/optgen/optgen/gen/internal/expr"

// lowering turns formulas into the values of one block.
type lowering struct {
	*builder
	// isGiven reports whether the block does not compute a node, and given returns its value then.
	isGiven func(n *expr.Node) bool
	given   func(n *expr.Node) *value
	uses    map[*expr.Node]int
	done    map[*expr.Node]*value
}

// newLowering returns a lowering that computes all but the leaves. uses counts over the whole kernel.
func (f *Function) newLowering(uses map[*expr.Node]int) *lowering {
	return &lowering{builder: f.newBuilder(), uses: uses, done: map[*expr.Node]*value{}, isGiven: isLeaf}
}

func isLeaf(n *expr.Node) bool { return len(n.Args) == 0 }

func (l *lowering) value(n *expr.Node) *value {
	switch {
	case l.done[n] != nil:
	case n.Op == expr.Const:
		l.done[n] = l.number(n.Value)
	case l.isGiven(n):
		l.done[n] = l.given(n)
	default:
		l.done[n] = l.compute(n)
	}
	return l.done[n]
}

var comparisons = map[expr.Op]Op{expr.Less: Less, expr.LessEq: LessEq, expr.Equal: Equal, expr.NotEqual: NotEqual}

func (l *lowering) compute(n *expr.Node) *value {
	arg := func(i int) *value { return l.value(n.Args[i]) }
	switch n.Op {
	case expr.Neg:
		return l.negated(n.Args[0])
	case expr.Add, expr.Sub:
		return l.sum(n)
	case expr.Mul, expr.Chain:
		return l.mul(arg(0), arg(1))
	case expr.Div:
		return l.div(arg(0), arg(1))
	case expr.Pow:
		return l.pow(arg(0), arg(1))
	case expr.And:
		return l.and(arg(0), arg(1))
	case expr.Or:
		return l.or(arg(0), arg(1))
	case expr.If:
		return l.choice(n)
	case expr.Call:
		if n.Func.Vector == "exp" && l.function.Kernel.Single && l.target.Scales {
			return l.earlyExp(n.Args[0])
		}
		args := make([]*value, len(n.Args))
		for i := range args {
			args[i] = arg(i)
		}
		return functions[n.Func.Vector](l.builder, args)
	default:
		return l.maskOp(comparisons[n.Op], arg(0), arg(1))
	}
}

// fusible reports whether n is a product that only its one user needs.
func (l *lowering) fusible(n *expr.Node) bool {
	return (n.Op == expr.Mul || n.Op == expr.Chain) && l.uses[n] == 1 && !l.isGiven(n)
}

// negated returns -n. A product takes its minus sign at no cost, as -0 - x*y.
func (l *lowering) negated(n *expr.Node) *value {
	if l.fusible(n) {
		return l.fnma(l.value(n.Args[0]), l.value(n.Args[1]), l.bits(l.signBit()))
	}
	return l.neg(l.value(n))
}

func (l *lowering) sum(n *expr.Node) *value {
	a, b := n.Args[0], n.Args[1]
	factors := func(product, addend *expr.Node) (x, y, z *value) {
		return l.value(product.Args[0]), l.value(product.Args[1]), l.value(addend)
	}
	switch {
	case n.Op == expr.Add && l.fusible(b):
		return l.fma(factors(b, a))
	case n.Op == expr.Add && l.fusible(a):
		return l.fma(factors(a, b))
	case n.Op == expr.Add:
		return l.add(l.value(a), l.value(b))
	case l.fusible(b):
		return l.fnma(factors(b, a))
	case l.fusible(a):
		return l.fms(factors(a, b))
	}
	return l.sub(l.value(a), l.value(b))
}

func (l *lowering) choice(n *expr.Node) *value {
	mask, yes, no := l.value(n.Args[0]), n.Args[1], n.Args[2]
	switch {
	case no.Is(0):
		return l.keep(mask, l.value(yes))
	case yes.Is(0):
		return l.drop(mask, l.value(no))
	}
	return l.choose(mask, l.value(yes), l.value(no))
}
