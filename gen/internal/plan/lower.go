package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// This file rearranges formulas for the fused pass. The rearranged ones may
// overflow or give NaN where the originals do not; the solver then falls back on
// the routines, which keep the user's arrangement.

// largestPower is the largest exponent that is turned into multiplications.
const largestPower = 32

// multiplied reports whether n is a power that products and a square root can give.
func multiplied(n *expr.Node) bool {
	if n.Op != expr.Pow || n.Args[1].Op != expr.Const {
		return false
	}
	twice := 2 * n.Args[1].Value
	return twice == math.Trunc(twice) && math.Abs(twice) <= 2*largestPower
}

// jumps reports whether a change in the rounding of n's arguments can change n by much more.
func jumps(n *expr.Node) bool {
	return n.IsTruth() || n.Op == expr.Call && n.Func.Smoothness == expr.Discontinuous
}

// exponentials returns a function that writes each general power over the rows
// as exp(b*log(a)). Derivatives then reuse the logarithm, which leaves the loop
// if it is of data alone.
func exponentials(g *expr.Graph) func(*expr.Node) *expr.Node {
	var logOf func(a *expr.Node) *expr.Node
	logOf = func(a *expr.Node) *expr.Node {
		if !a.On(expr.OnRows) {
			return g.Call("log", a)
		}
		if (a.Op == expr.Mul || a.Op == expr.Div) && a.On(expr.OnParams) {
			u, v := a.Args[0], a.Args[1]
			if mixed := expr.OnRows | expr.OnParams; u.Deps&mixed != mixed && v.Deps&mixed != mixed {
				if a.Op == expr.Mul {
					return g.Add(logOf(u), logOf(v))
				}
				return g.Sub(logOf(u), logOf(v))
			}
		}
		return g.Call("finitelog", a)
	}
	return g.Rewriter(func(n *expr.Node, rewrite func(*expr.Node) *expr.Node) *expr.Node {
		switch {
		case jumps(n), !n.On(expr.OnRows), n.ReadsTable():
			return n
		case n.Op == expr.Pow && !multiplied(n):
			return g.Call("exp", g.Mul(rewrite(n.Args[1]), logOf(rewrite(n.Args[0]))))
		}
		return nil
	})
}

// powers returns a function that writes powers as products where it can, and changes nothing else.
func powers(g *expr.Graph) func(*expr.Node) *expr.Node {
	return g.Rewriter(func(n *expr.Node, rewrite func(*expr.Node) *expr.Node) *expr.Node {
		if !multiplied(n) {
			return nil
		}
		base, exponent := rewrite(n.Args[0]), n.Args[1].Value
		power := g.Const(1)
		if exponent != math.Trunc(exponent) {
			power = g.Call("sqrt", base)
		}
		for k := int(math.Abs(exponent)); k > 0; k, base = k/2, g.Square(base) {
			if k%2 == 1 {
				power = g.Mul(power, base)
			}
		}
		if exponent < 0 {
			return g.Inv(power)
		}
		return power
	})
}

// product is a coefficient, the same on every row, times factors that are not.
type product struct {
	coefficient *expr.Node
	factors     []*expr.Node // sorted by ID
}

// mostFactors bounds a product, and with it the search for shared parts.
const mostFactors = 6

// arranger rewrites products so that what is the same on every row is multiplied
// once, each divisor is inverted once, and partial products are shared.
type arranger struct {
	g             *expr.Graph
	plain, lookUp func(*expr.Node) *expr.Node
	products      map[*expr.Node]product
	built         map[string]*expr.Node
}

func (p *Plan) newArranger() *arranger {
	return &arranger{p.g, powers(p.g), p.lookUp, map[*expr.Node]product{}, map[string]*expr.Node{}}
}

// arrange returns a formula equal to n.
func (a *arranger) arrange(n *expr.Node) *expr.Node {
	p := a.split(n)
	return a.g.Mul(p.coefficient, a.multiply(p.factors))
}

// split returns n as a product.
func (a *arranger) split(n *expr.Node) product {
	p, ok := a.products[n]
	if !ok {
		p = a.splitAfresh(a.lookUp(n))
		a.products[n] = p
	}
	return p
}

func (a *arranger) splitAfresh(n *expr.Node) product {
	g := a.g
	switch {
	case !n.On(expr.OnRows), jumps(n):
		return a.single(a.plain(n))
	case n.Op == expr.Neg:
		return a.times(product{coefficient: g.Const(-1)}, a.split(n.Args[0]))
	case n.Op == expr.Mul, n.Op == expr.Chain:
		return a.times(a.split(n.Args[0]), a.split(n.Args[1]))
	case n.Op == expr.Div:
		return a.times(a.split(n.Args[0]), a.inverse(a.split(n.Args[1])))
	case multiplied(n):
		return a.power(n.Args[0], n.Args[1].Value)
	}
	args := make([]*expr.Node, len(n.Args))
	for i, arg := range n.Args {
		args[i] = a.arrange(arg)
	}
	return a.single(g.Rebuild(n, args))
}

// single returns an arranged formula as a product.
func (a *arranger) single(n *expr.Node) product {
	switch {
	case !n.On(expr.OnRows):
		return product{coefficient: n}
	case n.Op == expr.Neg:
		return product{a.g.Const(-1), []*expr.Node{n.Args[0]}}
	}
	return product{a.g.Const(1), []*expr.Node{n}}
}

func (a *arranger) times(p, q product) product {
	if len(p.factors) < len(q.factors) {
		p, q = q, p
	}
	for _, long := range []*product{&p, &q} {
		if len(p.factors)+len(q.factors) > mostFactors {
			long.factors = []*expr.Node{a.multiply(long.factors)}
		}
	}
	factors := slices.Concat(p.factors, q.factors)
	slices.SortFunc(factors, func(m, n *expr.Node) int { return m.ID - n.ID })
	return product{a.g.Mul(p.coefficient, q.coefficient), factors}
}

func (a *arranger) inverse(p product) product {
	return a.times(product{coefficient: a.g.Inv(p.coefficient)}, a.single(a.g.Inv(a.multiply(p.factors))))
}

func (a *arranger) power(base *expr.Node, exponent float64) product {
	unit, power := a.split(base), product{coefficient: a.g.Const(1)}
	whole := math.Floor(exponent)
	if whole != exponent {
		power = a.single(a.g.Call("sqrt", a.arrange(base)))
		if exponent < 0 {
			power, whole = a.inverse(power), whole+1
		}
	}
	if whole < 0 {
		unit = a.inverse(unit)
	}
	for range int(math.Abs(whole)) {
		power = a.times(power, unit)
	}
	return power
}

// multiply returns the product of sorted factors, built on the largest part that is already there.
func (a *arranger) multiply(factors []*expr.Node) *expr.Node {
	switch len(factors) {
	case 0:
		return a.g.Const(1)
	case 1:
		return factors[0]
	}
	key := keyOf(factors)
	if a.built[key] == nil {
		first, rest := a.partition(factors)
		a.built[key] = a.g.Mul(a.multiply(first), a.multiply(rest))
	}
	return a.built[key]
}

// partition picks the factors to multiply first: the most that are already
// multiplied, or else those of data alone, or else all but the last.
func (a *arranger) partition(factors []*expr.Node) (first, rest []*expr.Node) {
	pick := func(chosen func(i int) bool) (in, out []*expr.Node) {
		for i, f := range factors {
			if chosen(i) {
				in = append(in, f)
			} else {
				out = append(out, f)
			}
		}
		return in, out
	}
	for subset := 1; subset < 1<<len(factors)-1; subset++ {
		in, out := pick(func(i int) bool { return subset>>i&1 == 1 })
		if len(in) > len(first) && a.built[keyOf(in)] != nil {
			first, rest = in, out
		}
	}
	if first != nil {
		return first, rest
	}
	if in, out := pick(func(i int) bool { return !factors[i].On(expr.OnParams) }); len(in) > 1 && len(out) > 0 {
		return in, out
	}
	return factors[:len(factors)-1], factors[len(factors)-1:]
}

func keyOf(factors []*expr.Node) string {
	var key []byte
	for _, f := range factors {
		key = fmt.Appendf(key, "%d ", f.ID)
	}
	return string(key)
}
