package amd64

import "github.com/optgen/optgen/gen/internal/expr"

// lowering turns formulas into the values of one block.
type lowering struct {
	*builder
	// given returns the value of a node that the block does not compute, or nil.
	given func(n *expr.Node) *value
	uses  map[*expr.Node]int
	done  map[*expr.Node]*value
}

func newLowering(p *pool, uses map[*expr.Node]int) *lowering {
	return &lowering{builder: newBuilder(p), uses: uses, done: map[*expr.Node]*value{}}
}

func (l *lowering) value(n *expr.Node) *value {
	if l.done[n] == nil {
		if n.Op == expr.Const {
			l.done[n] = l.number(n.Value)
		} else if l.done[n] = l.given(n); l.done[n] == nil {
			l.done[n] = l.compute(n)
		}
	}
	return l.done[n]
}

var predicates = map[expr.Op]int{expr.Less: isLess, expr.LessEq: isLessEq, expr.Equal: isEqual, expr.NotEqual: isNotEqual}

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
		return l.call(n)
	default:
		return l.compare(arg(0), predicates[n.Op], arg(1))
	}
}

// fusible reports whether n is a product that only its one user needs.
func (l *lowering) fusible(n *expr.Node) bool {
	return (n.Op == expr.Mul || n.Op == expr.Chain) && l.uses[n] == 1 && l.given(n) == nil
}

// negated returns -n. A product takes its minus sign at no cost, as -0 - x*y.
func (l *lowering) negated(n *expr.Node) *value {
	if l.fusible(n) {
		return l.fnma(l.value(n.Args[0]), l.value(n.Args[1]), l.bits(signBit))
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
		return l.and(mask, l.value(yes))
	case yes.Is(0):
		return l.without(mask, l.value(no))
	}
	return l.choose(mask, l.value(yes), l.value(no))
}

func (l *lowering) call(n *expr.Node) *value {
	args := make([]*value, len(n.Args))
	for i, a := range n.Args {
		args[i] = l.value(a)
	}
	// Against a number, only the other argument can be NaN.
	if clamp := map[*expr.Func]func(_, _ *value) *value{expr.Min: l.atMost, expr.Max: l.atLeast}[n.Func]; clamp != nil {
		for i, a := range n.Args {
			if a.Op == expr.Const {
				return clamp(args[i], args[1-i])
			}
		}
	}
	return functions[n.Func.Vector](l.builder, args)
}

// giveUpMask returns the lanes that the block gave up on, or nil if it never does.
func (l *lowering) giveUpMask() (mask *value) {
	seen := map[*value]bool{}
	for _, m := range l.beyond {
		switch {
		case mask == nil:
			mask = m
		case !seen[m]:
			mask = l.or(mask, m)
		}
		seen[m] = true
	}
	return mask
}

// Lacks returns the name of a function in the formulas that has no vector form, or "".
func Lacks(roots ...*expr.Node) string {
	for _, n := range expr.Sorted(roots...) {
		if name := n.LacksVectorForm(); name != "" {
			return name
		}
	}
	return ""
}
