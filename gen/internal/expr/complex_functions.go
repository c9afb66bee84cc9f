package expr

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// This file has the functions of a complex number. Most are short formulas in real functions. The others
// need care to avoid overflow or to keep to the principal value, so each of their parts is a hidden function.

// analyticParts returns the table's entries for the hidden functions.
func analyticParts() (parts []Func) {
	add := func(name, goName string, re, im func(a, b float64) float64, guess Guess, change func(g *Graph, z, dz number) number) {
		parts = append(parts,
			part(Func{Name: name + "_re", Go: goName + "Re", Guess: guess}, re, func(g *Graph, z, dz number) *Node { return change(g, z, dz).re }),
			part(Func{Name: name + "_im", Go: goName + "Im", Guess: guess}, im, func(g *Graph, z, dz number) *Node { return change(g, z, dz).im }))
	}
	// Multiplying by 1/z twice in turn keeps the products near the scale of the result.
	add("reciprocal", "rt.Reciprocal", rt.ReciprocalRe, rt.ReciprocalIm, Guess{Postfix: "hypot -1 ^", Compares: true, Power: -1},
		func(g *Graph, z, dz number) number {
			inverse := g.analytic("reciprocal", z)
			return g.negated(g.chain(inverse, g.chain(inverse, dz)))
		})
	parts[0].wide.ofParts = func(g *Graph, a, b *Node) *Node { return g.Div(a, g.Add(g.Square(a), g.Square(b))) }
	parts[1].wide.ofParts = func(g *Graph, a, b *Node) *Node { return g.Neg(parts[0].wide.ofParts(g, b, a)) }
	add("sqrt", "rt.Sqrt", rt.SqrtRe, rt.SqrtIm, Guess{Postfix: "hypot 0.5 ^", Compares: true, Power: 0.5},
		func(g *Graph, z, dz number) number {
			return g.chain(g.scaled(0.5, g.analytic("reciprocal", g.analytic("sqrt", z))), dz)
		})
	add("log", "rt.Log", rt.LogRe, rt.LogIm, Guess{Compares: true},
		func(g *Graph, z, dz number) number { return g.chain(g.over(number{re: g.Const(1)}, z), dz) })
	add("tanh", "rt.Tanh", rt.TanhRe, rt.TanhIm, Guess{},
		func(g *Graph, z, dz number) number { return g.chain(g.analytic("sech2", z), dz) })
	add("sech2", "rt.Sech2", rt.Sech2Re, rt.Sech2Im, Guess{},
		func(g *Graph, z, dz number) number {
			return g.chain(g.scaled(-2, g.times(g.analytic("sech2", z), g.analytic("tanh", z))), dz)
		})
	return parts
}

// part completes the entry of one part of an analytic function. Its arguments are the parts of z.
func part(f Func, eval func(a, b float64) float64, change func(g *Graph, z, dz number) *Node) Func {
	f.Vector, f.hidden, f.change = VectorForm(f.Name), true, change
	return binary(f, eval, nil)
}

// analytic returns both parts of a hidden function of z.
func (g *Graph) analytic(name string, z number) number {
	return number{g.Call(name+"_re", z.re, g.imag(z)), g.Call(name+"_im", z.re, g.imag(z))}
}

// ofComplex makes a function of one number into the complex form of an entry.
func ofComplex(f func(g *Graph, z number) number) func(*Graph, []number) number {
	return func(g *Graph, args []number) number { return f(g, args[0]) }
}

// takesApart returns the entry of a function that exists for the sake of complex numbers.
func takesApart(name string, f func(g *Graph, z number) number, aliases ...string) Func {
	return Func{
		Name: name, Arity: 1, yields: true, aliases: aliases, complex: ofComplex(f),
		rewrite: func(g *Graph, args []*Node) *Node { return f(g, number{re: args[0]}).re },
	}
}

func realPart(_ *Graph, z number) number      { return number{re: z.re} }
func imaginaryPart(g *Graph, z number) number { return number{re: g.imag(z)} }

func (g *Graph) abs(z number) number {
	switch {
	case z.isReal():
		return number{re: g.Call("abs", z.re)}
	case z.isImaginary():
		return number{re: g.Call("abs", z.im)}
	}
	return number{re: g.Call("hypot", z.re, z.im)}
}

// arg returns the angle of z, which is above -π and up to π.
func (g *Graph) arg(z number) number {
	switch zero := g.Const(0); {
	case z.isReal():
		return number{re: g.If(g.Less(z.re, zero), g.Const(math.Pi), zero)}
	case z.isImaginary():
		return number{re: g.Mul(g.Const(math.Pi/2), g.Call("sign", z.im))}
	}
	return number{re: g.Call("log_im", z.re, z.im)}
}

// odd and even call a function of that parity without a leading minus, so that z and its conjugate share the call.
func (g *Graph) odd(name string, x *Node) *Node {
	if size, minus := g.unsigned(x); minus {
		return g.Neg(g.Call(name, size))
	}
	return g.Call(name, x)
}

func (g *Graph) even(name string, x *Node) *Node {
	size, _ := g.unsigned(x)
	return g.Call(name, size)
}

func (g *Graph) exp(z number) number {
	size := g.Call("exp", z.re)
	return number{g.Mul(size, g.even("cos", z.im)), g.Mul(size, g.odd("sin", z.im))}
}

func (g *Graph) log(z number) number {
	if z.isReal() || z.isImaginary() {
		return number{g.Call("log", g.abs(z).re), g.arg(z).re}
	}
	return g.analytic("log", z)
}

// logTo returns the complex form of the logarithm to a base, given that of e.
func logTo(logOfE float64) func(*Graph, []number) number {
	return ofComplex(func(g *Graph, z number) number { return g.scaled(logOfE, g.log(z)) })
}

func (g *Graph) sqrt(z number) number {
	if !z.isImaginary() {
		return g.analytic("sqrt", z)
	}
	// The root of b·i is (1 ± i)·sqrt(|b|/2).
	rows, rest := g.splitByRows(z.im)
	root := func(n *Node) *Node { return g.Call("sqrt", g.Call("abs", n)) }
	size := g.Mul(g.Mul(g.Const(math.Sqrt2/2), root(rest)), root(rows))
	return number{size, g.Mul(size, g.Mul(g.Call("sign", rows), g.Call("sign", rest)))}
}

func (g *Graph) sinh(z number) number {
	return number{g.Mul(g.odd("sinh", z.re), g.even("cos", z.im)), g.Mul(g.even("cosh", z.re), g.odd("sin", z.im))}
}

func (g *Graph) cosh(z number) number {
	return number{g.Mul(g.even("cosh", z.re), g.even("cos", z.im)), g.Mul(g.odd("sinh", z.re), g.odd("sin", z.im))}
}

func (g *Graph) tanh(z number) number {
	if z.isReal() || z.isImaginary() {
		return number{g.odd("tanh", z.re), g.odd("tan", z.im)}
	}
	return g.analytic("tanh", z)
}

func (g *Graph) sin(z number) number { return g.overI(g.sinh(g.timesI(z))) }
func (g *Graph) cos(z number) number { return g.cosh(g.timesI(z)) }
func (g *Graph) tan(z number) number { return g.overI(g.tanh(g.timesI(z))) }

// asin and acos take Kahan's forms, in the roots of 1 - z and 1 + z, which cancel nothing.
func (g *Graph) asin(z number) number {
	below, above := g.rootsAboutOne(z)
	return number{g.Call("atan2", z.re, g.times(below, above).re), g.asinh(g.times(g.conj(below), above).im)}
}

func (g *Graph) acos(z number) number {
	below, above := g.rootsAboutOne(z)
	return number{g.Mul(g.Const(2), g.Call("atan2", below.re, above.re)), g.asinh(g.times(g.conj(above), below).im)}
}

func (g *Graph) rootsAboutOne(z number) (below, above number) {
	one := number{re: g.Const(1)}
	return g.sqrt(g.minus(one, z)), g.sqrt(g.plus(one, z))
}

// asinh is log(1 + x + x²/(1 + sqrt(1 + x²))) for x from zero up, and odd.
func (g *Graph) asinh(x *Node) *Node {
	one := g.Const(1)
	sign := g.If(g.Less(x, g.Const(0)), g.Const(-1), one)
	size := g.Mul(sign, x)
	return g.Mul(sign, g.Call("log1p", g.Add(size, g.Mul(size, g.Div(size, g.Add(one, g.Call("hypot", one, size)))))))
}

// atan is (log(1 + iz) - log(1 - iz))/2i. Its imaginary part is written for |b|, in which it is odd, so that nothing cancels.
func (g *Graph) atan(z number) number {
	one := g.Const(1)
	angle := g.Sub(g.arg(g.plus(number{re: one}, g.timesI(z))).re, g.arg(g.minus(number{re: one}, g.timesI(z))).re)
	sign := g.If(g.Less(z.im, g.Const(0)), g.Const(-1), one)
	size := g.Mul(sign, z.im)
	distance := g.Call("hypot", z.re, g.Sub(one, size))
	log := g.Call("log1p", g.Div(g.Mul(g.Const(4), g.Div(size, distance)), distance))
	return number{g.Mul(g.Const(0.5), angle), g.Mul(g.Mul(g.Const(0.25), sign), log)}
}
