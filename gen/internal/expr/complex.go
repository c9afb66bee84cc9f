package expr

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The graph has only real nodes. The parser holds a complex number as two of them, and this file has its
// arithmetic. A part that is known to be zero simplifies away, so it costs nothing in the model or its derivatives.

// number is a real formula, a truth, or the two parts of a complex formula.
type number struct {
	re *Node
	im *Node // nil unless the formula is complex, though it may be the constant zero: sqrt(x + 0i) exists for any x
}

// isReal reports whether z has no imaginary part, or one that has simplified to zero.
func (z number) isReal() bool { return z.im == nil || z.im.Is(0) }

func (z number) isImaginary() bool { return z.im != nil && z.re.Is(0) }

func (z number) variesByRow() bool { return z.re.On(OnRows) || z.im != nil && z.im.On(OnRows) }

func (g *Graph) imag(z number) *Node {
	if z.im == nil {
		return g.Const(0)
	}
	return z.im
}

// byParts applies an operation, such as a sum, that keeps the parts of z and w apart.
func (g *Graph) byParts(op func(a, b *Node) *Node, z, w number) number {
	if z.im == nil && w.im == nil {
		return number{re: op(z.re, w.re)}
	}
	return number{op(z.re, w.re), op(g.imag(z), g.imag(w))}
}

func (g *Graph) plus(z, w number) number  { return g.byParts(g.Add, z, w) }
func (g *Graph) minus(z, w number) number { return g.byParts(g.Sub, z, w) }

func (g *Graph) negated(z number) number {
	return g.byParts(func(a, _ *Node) *Node { return g.Neg(a) }, z, z)
}

func (g *Graph) conj(z number) number {
	if z.im == nil {
		return z
	}
	return number{z.re, g.Neg(z.im)}
}

func (g *Graph) timesI(z number) number { return number{g.Neg(g.imag(z)), z.re} }
func (g *Graph) overI(z number) number  { return number{g.imag(z), g.Neg(z.re)} }

func (g *Graph) scaled(factor float64, z number) number {
	return g.times(number{re: g.Const(factor)}, z)
}

func (g *Graph) times(z, w number) number { return g.multiply(g.Mul, z, w) }

// chain is times as the chain rule needs it. See Chain.
func (g *Graph) chain(z, w number) number { return g.multiply(g.Chain, z, w) }

func (g *Graph) multiply(mul func(a, b *Node) *Node, z, w number) number {
	if z.im == nil && w.im == nil {
		return number{re: mul(z.re, w.re)}
	}
	a, b, c, d := z.re, g.imag(z), w.re, g.imag(w)
	return number{g.Sub(mul(a, c), mul(b, d)), g.Add(mul(a, d), mul(b, c))}
}

// over returns z/w. It multiplies by 1/w, so it is linear in whatever z is linear in.
func (g *Graph) over(z, w number) number {
	switch {
	case z.im == nil && w.im == nil:
		return number{re: g.Div(z.re, w.re)}
	case w.isReal():
		return number{g.Div(z.re, w.re), g.Div(g.imag(z), w.re)}
	case w.isImaginary():
		return g.over(g.overI(z), number{re: w.im})
	}
	return g.times(z, g.analytic("reciprocal", w))
}

// largestProduct is the largest exponent of a complex number that becomes multiplications.
const largestProduct = 64

// power returns the principal value of z^w, which is exp(w*log(z)).
func (g *Graph) power(z, w number) number {
	switch p := w.re; {
	case z.im == nil && w.im == nil:
		return number{re: g.Pow(z.re, p)}
	case !w.isReal():
	case p.Op == Const && 2*p.Value == math.Trunc(2*p.Value) && math.Abs(p.Value) <= largestProduct:
		return g.repeated(number{z.re, g.imag(z)}, p.Value)
	case z.isImaginary():
		// The angle is ±π/2, so no sine or cosine depends on the row. A constant-phase element is of this kind.
		rows, rest := g.splitByRows(z.im)
		size, angle := g.Pow(g.Mul(g.Call("abs", rows), g.Call("abs", rest)), p), g.Mul(g.Const(math.Pi/2), p)
		sign := g.Mul(g.Call("sign", rows), g.Call("sign", rest))
		return number{g.Mul(size, g.Call("cos", angle)), g.Mul(g.Mul(size, sign), g.Call("sin", angle))}
	}
	log := g.log(z)
	if !w.isReal() {
		// With a finite logarithm of zero, the angle of 0^w is finite too, and so its parts are zero wherever its size is.
		log.re = g.Call("max", log.re, g.Const(rt.FiniteLog(0)))
	}
	return g.exp(g.times(w, log))
}

// repeated returns z to a multiple of one half, by squaring.
func (g *Graph) repeated(z number, exponent float64) number {
	one := number{g.Const(1), g.Const(0)}
	result, base := one, z
	if exponent != math.Trunc(exponent) {
		result = g.sqrt(z)
	}
	// Inverting first keeps a power that underflows from overflowing on the way.
	if exponent < 0 {
		result, base = g.over(one, result), g.over(one, z)
	}
	for k := int(math.Abs(exponent)); k > 0; k /= 2 {
		if k%2 == 1 {
			result = g.times(result, base)
		}
		if k > 1 {
			base = g.times(base, base)
		}
	}
	return result
}

// splitByRows writes n as a factor that depends on the row times one that does not. A function of a product
// that is taken factor by factor is then computed once for a pass, and once for a fit on the data alone.
func (g *Graph) splitByRows(n *Node) (rows, rest *Node) {
	// Products that share their parts can have exponentially many factors.
	const deepest = 8

	var split func(n *Node, depth int) (rows, rest *Node)
	split = func(n *Node, depth int) (rows, rest *Node) {
		switch {
		case !n.On(OnRows):
			return g.Const(1), n
		case !n.On(OnParams) || depth == deepest:
		case n.Op == Neg:
			rows, rest = split(n.Args[0], depth+1)
			return rows, g.Neg(rest)
		case n.Op == Mul || n.Op == Div:
			rows, rest = split(n.Args[0], depth+1)
			otherRows, otherRest := split(n.Args[1], depth+1)
			return g.Rebuild(n, []*Node{rows, otherRows}), g.Rebuild(n, []*Node{rest, otherRest})
		}
		return n, g.Const(1)
	}
	return split(n, 0)
}
