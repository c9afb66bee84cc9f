package expr

import (
	"math"
	"slices"
)

// The constructors below simplify. No rule changes a finite result by more than
// rounding, and minus signs move outwards, where sums absorb them.

func (g *Graph) node(op Op, args ...*Node) *Node { return g.intern(Node{Op: op, Args: args}) }

func allConst(args ...*Node) bool {
	for _, a := range args {
		if a.Op != Const {
			return false
		}
	}
	return true
}

// unsigned returns n without its leading minus, and whether it had one.
func (g *Graph) unsigned(n *Node) (*Node, bool) {
	switch {
	case n.Op == Neg:
		return n.Args[0], true
	case n.Op == Const && n.Value < 0:
		return g.Const(-n.Value), true
	}
	return n, false
}

// Neg returns -a.
func (g *Graph) Neg(a *Node) *Node {
	switch a.Op {
	case Const:
		return g.Const(-a.Value)
	case Neg:
		return a.Args[0]
	default:
		return g.node(Neg, a)
	}
}

// Add returns a + b.
func (g *Graph) Add(a, b *Node) *Node {
	switch {
	case allConst(a, b):
		return g.Const(a.Value + b.Value)
	case a.Is(0):
		return b
	case b.Is(0):
		return a
	}
	if u, minus := g.unsigned(b); minus {
		return g.Sub(a, u)
	}
	if a.Op == Neg {
		return g.Sub(b, a.Args[0])
	}
	if a == b {
		return g.Mul(g.Const(2), a)
	}
	return g.node(Add, a, b)
}

// Sub returns a - b.
func (g *Graph) Sub(a, b *Node) *Node {
	switch {
	case allConst(a, b):
		return g.Const(a.Value - b.Value)
	case a == b:
		return g.Const(0)
	case a.Is(0):
		return g.Neg(b)
	case b.Is(0):
		return a
	}
	if u, minus := g.unsigned(b); minus {
		return g.Add(a, u)
	}
	if a.Op == Neg {
		return g.Neg(g.Add(a.Args[0], b))
	}
	return g.node(Sub, a, b)
}

// Sum returns the sum of the terms, from left to right.
func (g *Graph) Sum(terms ...*Node) *Node {
	sum := g.Const(0)
	for _, t := range terms {
		sum = g.Add(sum, t)
	}
	return sum
}

// Mul returns a * b.
func (g *Graph) Mul(a, b *Node) *Node { return g.product(Mul, a, b) }

// Chain returns a * b as the chain rule needs it: zero if either is zero, even
// where the other is infinite or NaN. Fast kernels treat it as Mul.
func (g *Graph) Chain(a, b *Node) *Node {
	if a.Op == Const && moderate(a.Value) || b.Op == Const && moderate(b.Value) || a == b {
		return g.Mul(a, b)
	}
	return g.product(Chain, a, b)
}

func (g *Graph) product(op Op, a, b *Node) *Node {
	if b.Op == Const {
		a, b = b, a
	}
	switch {
	case a.Is(0) || b.Is(0):
		return g.Const(0)
	case allConst(a, b):
		return g.Const(a.Value * b.Value)
	case a.Is(1):
		return b
	}
	ua, minusA := g.unsigned(a)
	ub, minusB := g.unsigned(b)
	switch {
	case minusA != minusB:
		return g.Neg(g.product(op, ua, ub))
	case minusA:
		return g.product(op, ua, ub)
	case a.Op == Const && b.Op == Mul && b.Args[0].Op == Const && a.Name+b.Args[0].Name == "" && moderate(a.Value*b.Args[0].Value):
		return g.Mul(g.Const(a.Value*b.Args[0].Value), b.Args[1])
	}
	return g.node(op, a, b)
}

// moderate reports whether a folded constant is clear of overflow and underflow.
func moderate(v float64) bool { return 1e-100 < math.Abs(v) && math.Abs(v) < 1e100 }

// Div returns a / b.
func (g *Graph) Div(a, b *Node) *Node {
	switch {
	case allConst(a, b):
		return g.Const(a.Value / b.Value)
	case a.Is(0) || b.Is(1):
		return a
	}
	ua, minusA := g.unsigned(a)
	ub, minusB := g.unsigned(b)
	switch {
	case minusA != minusB:
		return g.Neg(g.Div(ua, ub))
	case minusA:
		return g.Div(ua, ub)
	}
	return g.node(Div, a, b)
}

// Inv returns 1 / a.
func (g *Graph) Inv(a *Node) *Node { return g.Div(g.Const(1), a) }

// Square returns a * a.
func (g *Graph) Square(a *Node) *Node { return g.Mul(a, a) }

// Pow returns a to the power b.
func (g *Graph) Pow(a, b *Node) *Node {
	switch {
	case allConst(a, b):
		return g.Const(math.Pow(a.Value, b.Value))
	case b.Is(0) || a.Is(1):
		return g.Const(1)
	case b.Is(1):
		return a
	case a.Func == root && b.Op == Const && math.Mod(b.Value, 2) == 0:
		return g.Pow(a.Args[0], g.Const(b.Value/2))
	}
	return g.node(Pow, a, b)
}

// Apply returns f of the arguments, of which there must be f.Arity.
func (g *Graph) Apply(f *Func, args ...*Node) *Node {
	if f.rewrite != nil {
		return f.rewrite(g, args)
	}
	if f.eval != nil && allConst(args...) {
		values := make([]float64, len(args))
		for i, a := range args {
			values[i] = a.Value
		}
		return g.Const(f.eval(values))
	}
	if f.absorb != nil {
		if better := f.absorb(g, args); better != nil {
			return better
		}
	}
	return g.intern(Node{Op: Call, Func: f, Args: args})
}

// Call returns the built-in function of that name, applied to the arguments.
func (g *Graph) Call(name string, args ...*Node) *Node { return g.Apply(builtins[name], args...) }

// Compare returns the truth of a op b, for op from Less to NotEqual. Write
// a > b as Less(b, a).
func (g *Graph) Compare(op Op, a, b *Node) *Node { return g.node(op, a, b) }

// Less returns the truth of a < b.
func (g *Graph) Less(a, b *Node) *Node { return g.node(Less, a, b) }

// LessEq returns the truth of a <= b.
func (g *Graph) LessEq(a, b *Node) *Node { return g.node(LessEq, a, b) }

// And returns the truth of all its arguments. A nil argument is left out, and nil is returned for none.
func (g *Graph) And(truths ...*Node) *Node { return g.join(And, truths) }

// Or returns the truth of any of its arguments. It treats nil as And does.
func (g *Graph) Or(truths ...*Node) *Node { return g.join(Or, truths) }

// join leaves out the terms that are repeated, of which go vet would complain.
func (g *Graph) join(op Op, truths []*Node) (all *Node) {
	seen := map[*Node]bool{}
	for _, t := range truths {
		if t == nil {
			continue
		}
		terms := Frontier([]*Node{t}, func(n *Node) bool { return n.Op != op })
		fresh := slices.DeleteFunc(slices.Clone(terms), func(n *Node) bool { return seen[n] })
		for _, n := range fresh {
			seen[n] = true
		}
		if len(fresh) == len(terms) {
			fresh = []*Node{t}
		}
		for _, n := range fresh {
			if all != nil {
				n = g.node(op, all, n)
			}
			all = n
		}
	}
	return all
}

// If returns a where cond holds and b elsewhere.
func (g *Graph) If(cond, a, b *Node) *Node {
	switch {
	case a == b:
		return a
	case cond.Deps == 0 && !calls(cond):
		if Eval(cond, nil) != 0 {
			return a
		}
		return b
	}
	return g.node(If, cond, a, b)
}

// calls reports whether n calls a function that cannot be evaluated here.
func calls(n *Node) bool {
	for _, m := range Sorted(n) {
		if m.Op == Call && m.Func.eval == nil {
			return true
		}
	}
	return false
}

// Rebuild returns n with other arguments, simplified.
func (g *Graph) Rebuild(n *Node, args []*Node) *Node {
	switch n.Op {
	case Neg:
		return g.Neg(args[0])
	case Add:
		return g.Add(args[0], args[1])
	case Sub:
		return g.Sub(args[0], args[1])
	case Mul:
		return g.Mul(args[0], args[1])
	case Chain:
		return g.Chain(args[0], args[1])
	case Div:
		return g.Div(args[0], args[1])
	case Pow:
		return g.Pow(args[0], args[1])
	case Call:
		return g.Apply(n.Func, args...)
	case If:
		return g.If(args[0], args[1], args[2])
	case Summary:
		return g.Summary(n.Name, args...)
	case Less, LessEq, Equal, NotEqual:
		return g.node(n.Op, args...)
	case And, Or:
		return g.join(n.Op, args)
	default:
		return n
	}
}
