package expr

import (
	"maps"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// Func is a function that formulas can call.
type Func struct {
	Name  string
	Arity int
	// Go is the function's name in generated code: in package Import if that is
	// set, and otherwise qualified by math or rt, or built into the language.
	Go, Import string

	eval func(args []float64) float64
	// partial returns the derivative of the call f by its argument i.
	partial func(g *Graph, f *Node, i int) *Node
	// rewrite, if set, defines the function by others.
	rewrite func(g *Graph, args []*Node) *Node
	hidden  bool // made by derivatives and kernels, not offered to formulas
}

// Builtin returns the function that formulas know by that name, or nil.
func Builtin(name string) *Func {
	if f := builtins[name]; f != nil && !f.hidden {
		return f
	}
	return nil
}

// BuiltinNames returns the names that Builtin knows, sorted.
func BuiltinNames() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(builtins)), func(name string) bool { return builtins[name].hidden })
}

var builtins = map[string]*Func{}

// unary defines a function of x. slope gives its derivative from x and its value f.
func unary(name, goName string, eval func(float64) float64, slope func(g *Graph, x, f *Node) *Node) *Func {
	builtins[name] = &Func{
		Name: name, Arity: 1, Go: goName,
		eval:    func(a []float64) float64 { return eval(a[0]) },
		partial: func(g *Graph, f *Node, _ int) *Node { return slope(g, f.Args[0], f) },
	}
	return builtins[name]
}

func binary(name, goName string, eval func(a, b float64) float64, partial func(g *Graph, f *Node, i int) *Node) *Func {
	builtins[name] = &Func{
		Name: name, Arity: 2, Go: goName, partial: partial,
		eval: func(a []float64) float64 { return eval(a[0], a[1]) },
	}
	return builtins[name]
}

// The table is filled by init because its entries refer to each other.
func init() {
	defineExponentials()
	defineTrigonometry()
	defineSpecial()
	definePiecewise()
}

func defineExponentials() {
	unary("exp", "math.Exp", math.Exp, func(_ *Graph, _, f *Node) *Node { return f })
	unary("expm1", "math.Expm1", math.Expm1, func(g *Graph, x, _ *Node) *Node { return g.Call("exp", x) })
	unary("log", "rt.Log", rt.Log, func(g *Graph, x, _ *Node) *Node { return g.Inv(x) })
	unary("finitelog", "rt.FiniteLog", rt.FiniteLog, func(g *Graph, x, _ *Node) *Node { return g.Inv(x) }).hidden = true
	unary("log1p", "math.Log1p", math.Log1p, func(g *Graph, x, _ *Node) *Node { return g.Inv(g.Add(g.Const(1), x)) })
	unary("log2", "rt.Log2", rt.Log2, func(g *Graph, x, _ *Node) *Node { return g.Div(g.Const(math.Log2E), x) })
	unary("log10", "rt.Log10", rt.Log10, func(g *Graph, x, _ *Node) *Node { return g.Div(g.Const(math.Log10E), x) })
	unary("sqrt", "math.Sqrt", math.Sqrt, func(g *Graph, _, f *Node) *Node { return g.Div(g.Const(0.5), f) })
	unary("cbrt", "math.Cbrt", math.Cbrt, func(g *Graph, _, f *Node) *Node { return g.Div(g.Const(1.0/3), g.Square(f)) })
	unary("sinh", "math.Sinh", math.Sinh, func(g *Graph, x, _ *Node) *Node { return g.Call("cosh", x) })
	unary("cosh", "math.Cosh", math.Cosh, func(g *Graph, x, _ *Node) *Node { return g.Call("sinh", x) })
	// 1 - f*f and f*(1 - f) would lose every digit in the tails.
	unary("tanh", "math.Tanh", math.Tanh, func(g *Graph, x, _ *Node) *Node { return g.Square(g.Inv(g.Call("cosh", x))) })
	unary("logistic", "rt.Logistic", rt.Logistic, func(g *Graph, x, f *Node) *Node { return g.Mul(f, g.Call("logistic", g.Neg(x))) })
	builtins["pow"] = &Func{Name: "pow", Arity: 2, rewrite: func(g *Graph, a []*Node) *Node { return g.Pow(a[0], a[1]) }}
}

func defineTrigonometry() {
	arcSlope := func(g *Graph, x *Node) *Node {
		return g.Inv(g.Call("sqrt", g.Mul(g.Sub(g.Const(1), x), g.Add(g.Const(1), x))))
	}
	unary("sin", "math.Sin", math.Sin, func(g *Graph, x, _ *Node) *Node { return g.Call("cos", x) })
	unary("cos", "math.Cos", math.Cos, func(g *Graph, x, _ *Node) *Node { return g.Neg(g.Call("sin", x)) })
	unary("tan", "math.Tan", math.Tan, func(g *Graph, _, f *Node) *Node { return g.Add(g.Const(1), g.Square(f)) })
	unary("asin", "math.Asin", math.Asin, func(g *Graph, x, _ *Node) *Node { return arcSlope(g, x) })
	unary("acos", "math.Acos", math.Acos, func(g *Graph, x, _ *Node) *Node { return g.Neg(arcSlope(g, x)) })
	unary("atan", "math.Atan", math.Atan, func(g *Graph, x, _ *Node) *Node { return g.Inv(g.Add(g.Const(1), g.Square(x))) })
	binary("atan2", "math.Atan2", math.Atan2, func(g *Graph, f *Node, i int) *Node {
		inv := g.Inv(g.Call("hypot", f.Args...))
		slope := g.Chain(g.Chain(f.Args[1-i], inv), inv)
		if i == 1 {
			return g.Neg(slope)
		}
		return slope
	})
	binary("hypot", "math.Hypot", math.Hypot, func(g *Graph, f *Node, i int) *Node { return g.Chain(f.Args[i], g.Inv(f)) })
}

func defineSpecial() {
	unary("bell", "rt.Bell", rt.Bell, func(g *Graph, x, f *Node) *Node { return g.Chain(g.Mul(g.Const(-2), x), f) }).hidden = true
	bell := func(g *Graph, x *Node) *Node { return g.Mul(g.Const(2/math.SqrtPi), g.Call("bell", x)) }
	unary("erf", "math.Erf", math.Erf, func(g *Graph, x, _ *Node) *Node { return bell(g, x) })
	unary("erfc", "math.Erfc", math.Erfc, func(g *Graph, x, _ *Node) *Node { return g.Neg(bell(g, x)) })

	// In these two families the second argument is the order of the derivative.
	family := func(name, first, goName string, eval func(x, order float64) float64) {
		binary(name, goName, eval, func(g *Graph, f *Node, _ int) *Node {
			return g.Call(name, f.Args[0], g.Const(f.Args[1].Value+1))
		}).hidden = true
		builtins[first].partial = func(g *Graph, f *Node, _ int) *Node { return g.Call(name, f.Args[0], g.Const(1)) }
	}
	unary("sinc", "rt.Sinc", rt.Sinc, nil)
	family("dsinc", "sinc", "rt.SincDerivative", rt.SincDerivative)
	unary("lgamma", "rt.Lgamma", rt.Lgamma, nil)
	family("dlgamma", "lgamma", "rt.LgammaDerivative", rt.LgammaDerivative)
}

func definePiecewise() {
	unary("abs", "math.Abs", math.Abs, func(g *Graph, x, _ *Node) *Node { return g.Call("sign", x) })
	unary("sign", "rt.Sign", rt.Sign, func(g *Graph, _, _ *Node) *Node { return g.Const(0) })
	// Derivative differentiates these as a choice between their arguments.
	binary("min", "min", func(a, b float64) float64 { return min(a, b) }, nil)
	binary("max", "max", func(a, b float64) float64 { return max(a, b) }, nil)
	binary("least", "rt.Least", rt.Least, nil).hidden = true
}
