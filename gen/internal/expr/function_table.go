package expr

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/formula"
)

// functionTable returns an entry for each function of the formula language, and
// for those that only derivatives and kernels call.
func functionTable() []Func {
	return []Func{
		// Exponentials and logarithms.
		unary(Func{Name: "exp", complex: ofComplex((*Graph).exp), Guess: Guess{Postfix: "exp", Inverse: "abs log"}, Go: "math.Exp", Vector: "exp", Fast: FastExp, wide: wideForm{own: "WideExp"}},
			math.Exp, func(_ *Graph, _, f *Node) *Node { return f }),
		unary(Func{Name: "expm1", Guess: Guess{Postfix: "exp 1 -"}, Go: "math.Expm1", Vector: "expm1", wide: wideForm{atZero: 1, far: farExpm1}},
			math.Expm1, func(g *Graph, x, _ *Node) *Node { return g.Call("exp", x) }),
		unary(Func{Name: "log", complex: ofComplex((*Graph).log), Guess: Guess{Postfix: "log", Inverse: "exp"}, Go: "rt.Log", Vector: "log", Propagates: true, wide: wideForm{own: "WideLog"},
			aliases: []string{"ln"}, usageWithTwo: "write log(x)/log(base)"},
			rt.Log, func(g *Graph, x, _ *Node) *Node { return g.Inv(x) }),
		unary(Func{Name: "finitelog", Go: "rt.FiniteLog", Vector: "finitelog", Propagates: true, hidden: true},
			rt.FiniteLog, func(g *Graph, x, _ *Node) *Node { return g.Inv(x) }),
		unary(Func{Name: "log1p", Guess: Guess{Postfix: "1 + log"}, Go: "math.Log1p", Vector: "log1p", Propagates: true, wide: wideForm{atZero: 1, far: farLog1p}},
			math.Log1p, func(g *Graph, x, _ *Node) *Node { return g.Inv(g.Add(g.Const(1), x)) }),
		// The losses' passes know that their arguments are above -1, or not below 0.
		unary(Func{Name: "finitelog1p", Go: "math.Log1p", Vector: "finitelog1p", Propagates: true, hidden: true},
			math.Log1p, func(g *Graph, x, _ *Node) *Node { return g.Inv(g.Add(g.Const(1), x)) }),
		unary(Func{Name: "positivelog1p", Go: "math.Log1p", Vector: "finitelog1p", Propagates: true, Compounds: true, hidden: true},
			math.Log1p, func(g *Graph, x, _ *Node) *Node { return g.Inv(g.Add(g.Const(1), x)) }),
		unary(Func{Name: "log2", complex: logTo(math.Log2E), Guess: Guess{Postfix: "log 1.4427 *", Inverse: "1.4427 / exp"}, Go: "rt.Log2", Vector: "log2", Propagates: true, wide: wideForm{same: byLog(rt.Log2)}},
			rt.Log2, func(g *Graph, x, _ *Node) *Node { return g.Div(g.Const(math.Log2E), x) }),
		unary(Func{Name: "log10", complex: logTo(math.Log10E), Guess: Guess{Postfix: "log 0.434294 *", Inverse: "0.434294 / exp"}, Go: "rt.Log10", Vector: "log10", Propagates: true, wide: wideForm{same: byLog(rt.Log10)}, aliases: []string{"lg"}},
			rt.Log10, func(g *Graph, x, _ *Node) *Node { return g.Div(g.Const(math.Log10E), x) }),
		unary(Func{Name: "sinh", complex: ofComplex((*Graph).sinh), Go: "math.Sinh", Vector: "sinh", Propagates: true, wide: wideForm{atZero: 1, far: sinhByExp}},
			math.Sinh, func(g *Graph, x, _ *Node) *Node { return g.Call("cosh", x) }),
		unary(Func{Name: "cosh", complex: ofComplex((*Graph).cosh), Go: "math.Cosh", Vector: "cosh", Propagates: true, wide: wideForm{same: coshByExp}},
			math.Cosh, func(g *Graph, x, _ *Node) *Node { return g.Call("sinh", x) }),
		// As derivatives, 1 - f*f and f*(1 - f) would lose every digit in the tails.
		unary(Func{Name: "tanh", complex: ofComplex((*Graph).tanh), Go: "math.Tanh", Vector: "tanh", wide: wideForm{atZero: 1}},
			math.Tanh, func(g *Graph, x, _ *Node) *Node { return g.Square(g.Inv(g.Call("cosh", x))) }),
		unary(Func{Name: "logistic", Go: "rt.Logistic", Vector: "logistic", aliases: []string{"sigmoid", "expit"}},
			rt.Logistic, func(g *Graph, x, f *Node) *Node { return g.Mul(f, g.Call("logistic", g.Neg(x))) }),

		// Powers and roots.
		{Name: "pow", Arity: 2, aliases: []string{"power"}, rewrite: func(g *Graph, a []*Node) *Node { return g.Pow(a[0], a[1]) },
			complex: func(g *Graph, a []number) number { return g.power(a[0], a[1]) }},
		unary(Func{Name: "sqrt", complex: ofComplex((*Graph).sqrt), Guess: Guess{Postfix: "0.5 ^", Power: 0.5}, Go: "math.Sqrt", Vector: "sqrt", Cost: DivisionCost, Propagates: true, wide: wideForm{same: sqrtByPow}},
			math.Sqrt, func(g *Graph, _, f *Node) *Node { return g.Div(g.Const(0.5), f) }),
		unary(Func{Name: "cbrt", Guess: Guess{Power: 1.0 / 3}, Go: "math.Cbrt"},
			math.Cbrt, func(g *Graph, _, f *Node) *Node { return g.Div(g.Const(1.0/3), g.Square(f)) }),
		binary(Func{Name: "hypot", Guess: Guess{Postfix: "hypot", Compares: true}, Go: "math.Hypot", Vector: "hypot"},
			math.Hypot, func(g *Graph, f *Node, i int) *Node { return g.Chain(f.Args[i], g.Inv(f)) }),

		// Trigonometry.
		unary(Func{Name: "sin", complex: ofComplex((*Graph).sin), Guess: Guess{Postfix: "sin", Periodic: true}, Go: "math.Sin", Vector: "sin", Fast: FastSin, Propagates: true, wide: wideForm{atZero: 1}},
			math.Sin, func(g *Graph, x, _ *Node) *Node { return g.Call("cos", x) }),
		unary(Func{Name: "cos", absorb: ofSquare("cosroot"), complex: ofComplex((*Graph).cos), Guess: Guess{Postfix: "1.5708 + sin", Periodic: true}, Go: "math.Cos", Vector: "cos", Fast: FastCos, Propagates: true},
			math.Cos, func(g *Graph, x, _ *Node) *Node { return g.Neg(g.Call("sin", x)) }),
		unary(Func{Name: "tan", complex: ofComplex((*Graph).tan), Guess: Guess{Periodic: true}, Go: "math.Tan", Vector: "tan", wide: wideForm{atZero: 1}},
			math.Tan, func(g *Graph, _, f *Node) *Node { return g.Add(g.Const(1), g.Square(f)) }),
		unary(Func{Name: "asin", complex: ofComplex((*Graph).asin), Go: "math.Asin", Vector: "asin", wide: wideForm{atZero: 1}, aliases: []string{"arcsin"}},
			math.Asin, func(g *Graph, x, _ *Node) *Node { return asinDerivative(g, x) }),
		unary(Func{Name: "acos", complex: ofComplex((*Graph).acos), Go: "math.Acos", Vector: "acos", aliases: []string{"arccos"}},
			math.Acos, func(g *Graph, x, _ *Node) *Node { return g.Neg(asinDerivative(g, x)) }),
		unary(Func{Name: "atan", complex: ofComplex((*Graph).atan), Go: "math.Atan", Vector: "atan", wide: wideForm{atZero: 1}, aliases: []string{"arctan"}, usageWithTwo: "write atan2(y, x)"},
			math.Atan, func(g *Graph, x, _ *Node) *Node { return g.Inv(g.Add(g.Const(1), g.Square(x))) }),
		binary(Func{Name: "atan2", Guess: Guess{Compares: true}, Go: "math.Atan2", Vector: "atan2", aliases: []string{"arctan2"}}, math.Atan2, atan2Partial),

		// Special functions.
		unary(Func{Name: "bell", Go: "rt.Bell", Vector: "bell", wide: wideForm{same: bellByExp}, hidden: true},
			rt.Bell, func(g *Graph, x, f *Node) *Node { return g.Chain(g.Mul(g.Const(-2), x), f) }),
		unary(Func{Name: "erf", Go: "math.Erf", Vector: "erf", wide: wideForm{atZero: 2 / math.SqrtPi}},
			math.Erf, func(g *Graph, x, _ *Node) *Node { return erfDerivative(g, x) }),
		unary(Func{Name: "erfc", Go: "math.Erfc", Vector: "erfc", wide: wideForm{own: "WideErfc"}},
			math.Erfc, func(g *Graph, x, _ *Node) *Node { return g.Neg(erfDerivative(g, x)) }),
		{Name: "normcdf", Arity: 1, yields: true, aliases: []string{"pnorm", "ndtr"}, rewrite: func(g *Graph, a []*Node) *Node {
			return g.Mul(g.Const(0.5), g.Call("erfc", g.Mul(g.Const(-1/math.Sqrt2), a[0])))
		}},
		unary(Func{Name: "sinc", absorb: ofSquare("sincroot"), Go: "rt.Sinc", Vector: "sinc"},
			rt.Sinc, func(g *Graph, x, _ *Node) *Node { return g.Call("dsinc", x, g.Const(1)) }),
		binary(Func{Name: "dsinc", Go: "rt.SincDerivative", Vector: "dsinc", derivativeOf: "sinc", hidden: true}, rt.SincDerivative, nextOrder),
		unary(Func{Name: "lgamma", Go: "rt.Lgamma", aliases: []string{"gammaln"}},
			rt.Lgamma, func(g *Graph, x, _ *Node) *Node { return g.Call("dlgamma", x, g.Const(1)) }),
		binary(Func{Name: "dlgamma", Go: "rt.LgammaDerivative", derivativeOf: "lgamma", hidden: true}, rt.LgammaDerivative, nextOrder),

		// Piecewise functions.
		unary(Func{Name: "abs", complex: ofComplex((*Graph).abs), Guess: Guess{Postfix: "abs", Power: 1}, Go: "math.Abs", Vector: "abs", Cost: ProductCost, Smoothness: Kinked, Propagates: true, exact: true,
			wide: wideForm{own: "WideAbs"}, aliases: []string{"fabs"}},
			math.Abs, func(g *Graph, x, _ *Node) *Node { return g.Call("sign", x) }),
		unary(Func{Name: "sign", Go: "rt.Sign", Vector: "sign", Cost: ProductCost, Smoothness: Discontinuous, aliases: []string{"sgn"}},
			rt.Sign, func(g *Graph, _, _ *Node) *Node { return g.Const(0) }),
		selector(Func{Name: "min", Guess: Guess{Postfix: "min", Compares: true}, Go: "min", Vector: "min", Summary: &Summariser{Arity: 1, Result: "Min"}, aliases: []string{"minimum"}},
			func(a, b float64) float64 { return min(a, b) }, (*Graph).LessEq),
		selector(Func{Name: "max", Guess: Guess{Postfix: "max", Compares: true}, Go: "max", Vector: "max", Summary: &Summariser{Arity: 1, Result: "Max"}, aliases: []string{"maximum"}},
			func(a, b float64) float64 { return max(a, b) }, func(g *Graph, a, b *Node) *Node { return g.LessEq(b, a) }),
		selector(Func{Name: "least", Go: "rt.Least", Vector: "least", hidden: true}, rt.Least, (*Graph).LessEq),

		// The iteration's kernels call these, and never differentiate them.
		unary(Func{Name: "roughlog", Go: "formula.RoughLog", Vector: "roughlog", Cost: ProductCost, hidden: true},
			formula.RoughLog, func(g *Graph, x, _ *Node) *Node { return g.Div(g.Const(math.Log2E), x) }),
		unary(Func{Name: "roughroot", Go: "formula.RoughRoot", Vector: "roughroot", Cost: ProductCost, hidden: true},
			formula.RoughRoot, func(g *Graph, _, f *Node) *Node { return g.Div(g.Const(0.5), f) }),

		// The parts of a complex number.
		takesApart("real", realPart, "re", "Re"),
		takesApart("imag", imaginaryPart, "im", "Im"),
		takesApart("conj", (*Graph).conj, "conjugate"),
		takesApart("arg", (*Graph).arg, "angle", "phase"),

		// Functions with a syntax of their own.
		{Name: "if", read: (*reading).choice, aliases: []string{"where", "ifelse"}, usage: "write if(condition, a, b)"},
		{Name: "total", read: (*reading).total, yields: true},
		{Name: "poly", read: (*reading).poly},
		{Name: "spline", read: splineReader(0)},
		{Name: "spline_d1", read: splineReader(1)},
		{Name: "spline_d2", read: splineReader(2)},

		// Functions of whole vectors and matrices.
		{Name: "dot", read: ofShapes(2, (*reading).dot), yields: true},
		{Name: "cross", read: ofShapes(2, (*reading).cross), yields: true},
		{Name: "norm", read: ofShapes(1, (*reading).norm), yields: true, usage: "put the numbers in a vector, as in norm([x, y])"},
		{Name: "transpose", read: ofShapes(1, (*reading).transpose), yields: true},
		{Name: "rotation", read: ofShapes(1, (*reading).rotation), yields: true, usage: "put the numbers in a vector, as in rotation([a, b, c])"},

		// Functions of the earlier rows.
		{Name: "expconv", read: (*reading).convolution, yields: true},
		{Name: "held", read: (*reading).held, yields: true},

		// Summaries of the rows, besides min and max.
		{Name: "mean", Summary: &Summariser{Arity: 1, Result: "Mean"}, aliases: []string{"avg", "average"}},
		{Name: "median", Summary: &Summariser{Arity: 1, Ranks: true}, yields: true},
		{Name: "sum", Summary: &Summariser{Arity: 1, Result: "Sum"}},
		{Name: "std", Summary: &Summariser{Arity: 1, Result: "Std", Add: "AddForStd"}, aliases: []string{"sd"}},
		{Name: "first", Summary: &Summariser{Arity: 1, Result: "First"}},
		{Name: "last", Summary: &Summariser{Arity: 1, Result: "Last"}},
		{Name: "argmax", Summary: &Summariser{Arity: 2, Result: "Argmax"}, usage: "argmax(x, y) is the x at the extreme of y"},
		{Name: "argmin", Summary: &Summariser{Arity: 2, Result: "Argmin"}, usage: "argmin(x, y) is the x at the extreme of y"},
		feature("peak_at", "FindPeak", "FindPeak2D", "At"),
		feature("peak_width", "FindPeak", "FindPeak2D", "Width"),
		feature("peak_base", "FindPeak", "FindPeak2D", "Base"),
		feature("peak_height", "FindPeak", "FindPeak2D", "Height"),
		feature("step_at", "FindStep", "", "At"),
		feature("decay_fast", "FindDecays", "", "Fast"),
		feature("decay_slow", "FindDecays", "", "Slow"),
		feature("wave_frequency", "FindWave", "", "Frequency"),
		feature("wave_damping", "FindWave", "", "Damping"),
	}
}

// feature returns the entry of a summary that is one field of what a search of the runtime finds in y against x.
func feature(name, search, search2D, field string) Func {
	usage := "write " + name + "(x, y)"
	if search2D != "" {
		usage += ", or " + name + "(x, y, z) for an image"
	}
	return Func{Name: name, Summary: &Summariser{Arity: 2, Search: search, Search2D: search2D, Result: field}, usage: usage, yields: true}
}

// unary completes the entry of a function of x. derivative is given x and the call itself.
func unary(f Func, eval func(float64) float64, derivative func(g *Graph, x, call *Node) *Node) Func {
	f.Arity = 1
	f.eval = func(a []float64) float64 { return eval(a[0]) }
	f.partial = func(g *Graph, call *Node, _ int) *Node { return derivative(g, call.Args[0], call) }
	return f
}

// binary completes the entry of a function of two arguments.
func binary(f Func, eval func(a, b float64) float64, partial func(g *Graph, call *Node, i int) *Node) Func {
	f.Arity, f.partial = 2, partial
	f.eval = func(a []float64) float64 { return eval(a[0], a[1]) }
	return f
}

// selector completes the entry of a function that returns one of its two arguments.
func selector(f Func, eval func(a, b float64) float64, picksFirst func(g *Graph, a, b *Node) *Node) Func {
	f.Cost, f.Smoothness, f.exact, f.picksFirst = ProductCost, Kinked, true, picksFirst
	return binary(f, eval, nil)
}

// nextOrder differentiates a function whose second argument is the order of a derivative.
func nextOrder(g *Graph, call *Node, _ int) *Node {
	return g.Apply(call.Func, call.Args[0], g.Const(call.Args[1].Value+1))
}

func asinDerivative(g *Graph, x *Node) *Node {
	return g.Inv(g.Call("sqrt", g.Mul(g.Sub(g.Const(1), x), g.Add(g.Const(1), x))))
}

func atan2Partial(g *Graph, call *Node, i int) *Node {
	inverse := g.Inv(g.Call("hypot", call.Args...))
	partial := g.Chain(g.Chain(call.Args[1-i], inverse), inverse)
	if i == 1 {
		return g.Neg(partial)
	}
	return partial
}

func erfDerivative(g *Graph, x *Node) *Node { return g.Mul(g.Const(2/math.SqrtPi), g.Call("bell", x)) }
