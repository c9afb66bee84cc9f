package expr

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// specialFunctions returns the table's entries for Voigt's profile, erfcx, Lambert's W and the Bessel functions.
func specialFunctions() []Func {
	return []Func{
		{
			Name: "voigt", Arity: 3, Guess: Guess{Postfix: "hypot hypot -1 ^", Profile: true}, Go: "rt.Voigt", Vector: "voigt", Cost: voigtCost, Family: voigtMoments,
			eval: func(a []float64) float64 { return rt.Voigt(a[0], a[1], a[2]) }, partial: voigtPartial, rounding: roundoffs(8),
			yields: true, aliases: []string{"voigt_profile"}, usage: "write voigt(x, sigma, gamma)",
		},
		{
			Name: "voigtmoment", Arity: 4, Go: "rt.VoigtMoment", Vector: "voigt", Cost: ProductCost + PolynomialCost, Family: voigtMoments,
			eval: func(a []float64) float64 { return rt.VoigtMoment(a[0], a[1], a[2], a[3]) }, partial: voigtPartial, rounding: roundoffs(64),
			derivativeOf: "voigt", hidden: true,
		},

		unary(Func{Name: "erfcx", Go: "rt.Erfcx", Vector: "erfcx", wide: wideDerivative("WideErfcxDerivative", 0), rounding: roundoffs(2), yields: true},
			rt.Erfcx, firstOrder("derfcx")),
		binary(Func{Name: "derfcx", Go: "rt.ErfcxDerivative", Vector: "derfcx", wide: wideDerivative("WideErfcxDerivative", 0), derivativeOf: "erfcx", hidden: true},
			rt.ErfcxDerivative, nextOrder),

		unary(Func{Name: "lambertw", Guess: Guess{Postfix: "1 + log", Inverse: "exp 1 -"}, Go: "rt.LambertW", Vector: "lambertw", Cost: lambertCost, Propagates: true,
			wide: wideForm{call: wideLambert}, absorb: absorbExponential, yields: true, aliases: []string{"lambert_w", "lambertW", "LambertW", "productlog"}},
			rt.LambertW, lambertDerivative),
		binary(Func{Name: "lambertwexp", standsFor: "lambertw(%s*exp(%s))", Guess: Guess{Postfix: "exp * 1 + log"}, Go: "rt.LambertWExp", Vector: "lambertwexp", Cost: lambertCost, wide: wideForm{call: wideLambert}, hidden: true},
			rt.LambertWExp, lambertExpPartial),

		unary(Func{Name: "j0", Guess: Guess{Postfix: "1.5708 + sin", Periodic: true}, Go: "math.J0", Vector: "j0", Cost: besselCost, rounding: besselRounding, yields: true, aliases: []string{"besselj0", "J0"}},
			math.J0, func(g *Graph, x, _ *Node) *Node { return g.Neg(g.Call("j1", x)) }),
		unary(Func{Name: "j1", Guess: Guess{Postfix: "sin", Periodic: true}, Go: "rt.J1", Vector: "j1", Cost: besselCost, rounding: besselRounding, wide: wideForm{atZero: 0.5}, yields: true, aliases: []string{"besselj1", "J1"}},
			rt.J1, firstOrder("dj1")),
		binary(Func{Name: "dj1", Go: "rt.J1Derivative", Vector: "dj1", derivativeOf: "j1", hidden: true}, rt.J1Derivative, nextOrder),
		unary(Func{Name: "i0", Guess: Guess{Postfix: "abs exp", Inverse: "abs log"}, Go: "rt.I0", Vector: "i0", Cost: besselCost, Propagates: true, rounding: roundoffs(4),
			wide: wideDerivative("WideI1Derivative", -1), yields: true, aliases: []string{"besseli0", "I0"}},
			rt.I0, func(g *Graph, x, _ *Node) *Node { return g.Call("i1", x) }),
		unary(Func{Name: "i1", Guess: Guess{Postfix: "exp 1 -"}, Go: "rt.I1", Vector: "i1", Cost: besselCost, Propagates: true, rounding: roundoffs(4),
			wide: wideDerivative("WideI1Derivative", 0), yields: true, aliases: []string{"besseli1", "I1"}},
			rt.I1, firstOrder("di1")),
		binary(Func{Name: "di1", Go: "rt.I1Derivative", Vector: "di1", wide: wideDerivative("WideI1Derivative", 0), derivativeOf: "i1", hidden: true},
			rt.I1Derivative, nextOrder),
	}
}

// The costs of the longer functions.
const (
	voigtCost   = 6 * PolynomialCost
	lambertCost = 4 * PolynomialCost
	besselCost  = 3 * PolynomialCost
)

// firstOrder gives the derivative of a function by the hidden one that takes an order.
func firstOrder(name string) func(g *Graph, x, call *Node) *Node {
	return func(g *Graph, x, _ *Node) *Node { return g.Call(name, x, g.Const(1)) }
}

// roundoffs gives the rounding error of a function that is usually within so many roundoffs of its value.
func roundoffs(count float64) func(g *Graph, call *Node) *Node {
	return func(g *Graph, call *Node) *Node { return g.Mul(g.Const(count), g.Call("abs", call)) }
}

// besselRounding does not vanish at the function's zeros, but for the origin: the error is a share of the oscillation's amplitude.
func besselRounding(g *Graph, call *Node) *Node {
	size := g.Call("abs", call.Args[0])
	amplitude := g.Call("min", size, g.Inv(g.Call("sqrt", g.Add(g.Const(1), size))))
	return g.Add(g.Call("abs", call), g.Mul(g.Const(2), amplitude))
}

var voigtMoments = &Family{Go: "rt.VoigtMoments", Arity: 3, Size: len(rt.VoigtMoments(0, 1, 1))}

// voigtPartial differentiates the real or the imaginary part of the moment M[n], whose index is 2n or 2n + 1.
// The derivatives by x, sigma and gamma are i·M[n+1], -sigma·M[n+2] and -M[n+1].
func voigtPartial(g *Graph, call *Node, i int) *Node {
	index, x, sigma, gamma := call.Member(), call.Args[0], call.Args[1], call.Args[2]
	part := func(index int) *Node { return g.Call("voigtmoment", x, sigma, gamma, g.Const(float64(index))) }
	switch {
	case i == 1:
		return g.Neg(g.Chain(sigma, part(index+4)))
	case i == 2:
		return g.Neg(part(index + 2))
	case index%2 == 0:
		return g.Neg(part(index + 3))
	}
	return part(index + 1)
}

// absorbExponential writes lambertw(c*exp(u)) as lambertwexp(c, u), which is finite where exp(u) overflows.
func absorbExponential(g *Graph, args []*Node) *Node {
	if factor, exponent := g.splitExponential(args[0], 0); !exponent.Is(0) {
		return g.Call("lambertwexp", factor, exponent)
	}
	return nil
}

// splitExponential writes a product as factor·exp(exponent).
func (g *Graph) splitExponential(n *Node, depth int) (factor, exponent *Node) {
	// A product that shares its parts can have exponentially many factors.
	const deepest = 8
	switch {
	case n.Func == Exp:
		return g.Const(1), n.Args[0]
	case depth == deepest:
	case n.Op == Neg:
		factor, exponent = g.splitExponential(n.Args[0], depth+1)
		return g.Neg(factor), exponent
	case n.Op == Mul, n.Op == Div:
		a, u := g.splitExponential(n.Args[0], depth+1)
		b, v := g.splitExponential(n.Args[1], depth+1)
		if n.Op == Div {
			return g.Div(a, b), g.Sub(u, v)
		}
		return g.Mul(a, b), g.Add(u, v)
	}
	return n, g.Const(0)
}

// lambertDerivative is exp(-w)/(1 + w). Unlike w/(x·(1 + w)), that is not 0/0 at zero.
func lambertDerivative(g *Graph, _, w *Node) *Node {
	return g.Mul(g.Call("exp", g.Neg(w)), g.Inv(g.Add(g.Const(1), w)))
}

// lambertExpPartial differentiates w = W(c·exp(u)).
func lambertExpPartial(g *Graph, w *Node, i int) *Node {
	if i == 0 {
		// For a large w, u - w would cancel.
		factor, one := w.Args[0], g.Const(1)
		return g.Mul(g.If(g.Less(one, w), g.Div(w, factor), g.Call("exp", g.Sub(w.Args[1], w))), g.Inv(g.Add(one, w)))
	}
	return g.Mul(w, g.Inv(g.Add(g.Const(1), w)))
}

func wideLambert(g *Graph, call *Node, wide func(*Node) *Node) (name string, args []*Node) {
	exponent := g.Const(0)
	if len(call.Args) > 1 {
		exponent = call.Args[1]
	}
	return "WideLambertWExp", []*Node{wide(call.Args[0]), wide(exponent)}
}

// wideDerivative is the form of a function whose wide version takes the order of a derivative: the call's own, or else this one.
func wideDerivative(name string, order float64) wideForm {
	return wideForm{call: func(g *Graph, call *Node, wide func(*Node) *Node) (string, []*Node) {
		if len(call.Args) > 1 {
			return name, []*Node{wide(call.Args[0]), call.Args[1]}
		}
		return name, []*Node{wide(call.Args[0]), g.Const(order)}
	}}
}
