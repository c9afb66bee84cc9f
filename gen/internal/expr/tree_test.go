package expr

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"pgregory.net/rapid"

	rt "github.com/optgen/optgen/runtime"
)

// tree is a formula as written. It shares no code with the graph, which is tested against it.
type tree struct {
	op   string // a key of operations, or else a name or a number
	args []*tree
}

type operation struct {
	format string
	arity  int
	value  func(a []float64) float64
	branch func(a []float64) float64 // if set, its sign picks the smooth piece
}

var operations = func() map[string]operation {
	first := func(a []float64) float64 { return a[0] }
	gap := func(a []float64) float64 { return a[0] - a[1] }
	pick := func(b bool, x, y float64) float64 {
		if b {
			return x
		}
		return y
	}
	all := map[string]operation{
		"+":     {"(%v + %v)", 2, func(a []float64) float64 { return a[0] + a[1] }, nil},
		"-":     {"(%v - %v)", 2, gap, nil},
		"*":     {"(%v*%v)", 2, func(a []float64) float64 { return a[0] * a[1] }, nil},
		"/":     {"(%v/%v)", 2, func(a []float64) float64 { return a[0] / a[1] }, nil},
		"^":     {"(%v^%v)", 2, func(a []float64) float64 { return math.Pow(a[0], a[1]) }, first},
		"minus": {"(-%v)", 1, func(a []float64) float64 { return -a[0] }, nil},
		"pow":   {"pow(%v, %v)", 2, func(a []float64) float64 { return math.Pow(a[0], a[1]) }, first},
		"atan2": {"atan2(%v, %v)", 2, func(a []float64) float64 { return math.Atan2(a[0]+0, a[1]+0) }, first},
		"hypot": {"hypot(%v, %v)", 2, func(a []float64) float64 { return math.Hypot(a[0], a[1]) }, first},
		"min":   {"min(%v, %v)", 2, func(a []float64) float64 { return math.Min(a[0], a[1]) }, gap},
		"max":   {"max(%v, %v)", 2, func(a []float64) float64 { return math.Max(a[0], a[1]) }, gap},
		"voigt": {"voigt(%v, exp(%v), exp(%v))", 3, func(a []float64) float64 { return rt.Voigt(a[0], math.Exp(a[1]), math.Exp(a[2])) }, nil},
		"abs":   {"abs(%v)", 1, func(a []float64) float64 { return math.Abs(a[0]) }, first},
		"arg":   {"arg(%v)", 1, func(a []float64) float64 { return pick(a[0] < 0, math.Pi, 0) }, first},
		"sign":  {"sign(%v)", 1, func(a []float64) float64 { return pick(a[0] == 0, 0, math.Copysign(1, a[0])) }, first},
		"if":    {"if(%v > %v, %v, %v)", 4, func(a []float64) float64 { return pick(a[0] > a[1], a[2], a[3]) }, gap},
	}
	for name, f := range map[string]func(float64) float64{
		"exp": math.Exp, "expm1": math.Expm1, "log": math.Log, "log1p": math.Log1p, "log2": math.Log2, "log10": math.Log10,
		"sqrt": math.Sqrt, "cbrt": math.Cbrt, "sin": math.Sin, "cos": math.Cos, "tan": math.Tan,
		"asin": math.Asin, "acos": math.Acos, "atan": math.Atan, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"real": func(x float64) float64 { return x }, "conj": func(x float64) float64 { return x }, "imag": func(float64) float64 { return 0 },
		"erf": math.Erf, "erfc": math.Erfc, "j0": math.J0, "j1": math.J1,
		"erfcx": rt.Erfcx, "lambertw": rt.LambertW, "i0": rt.I0, "i1": rt.I1, // vector's tests hold these to mpmath's values
		"lgamma":   func(x float64) float64 { return math.Log(math.Abs(math.Gamma(x))) },
		"normcdf":  func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 },
		"logistic": func(x float64) float64 { return 1 / (1 + math.Exp(-x)) },
		"sinc":     func(x float64) float64 { return pick(x == 0, 1, math.Sin(x)/x) },
	} {
		all[name] = operation{name + "(%v)", 1, func(a []float64) float64 { return f(a[0]) }, nil}
	}
	return all
}()

var operationNames = slices.Sorted(maps.Keys(operations))

// drawTree favours arithmetic, and the numbers and repeated parts on which simplification acts.
func drawTree(t *rapid.T, depth int) *tree {
	kind := rapid.IntRange(0, 6).Draw(t, "kind")
	if depth == 0 || kind == 6 {
		return &tree{op: rapid.SampledFrom([]string{"a", "b", "x", "2", "0.3", "1", "0", "3"}).Draw(t, "leaf")}
	}
	names := operationNames
	if kind%2 == 1 {
		names = []string{"*", "+", "-", "/", "minus", "^"}
	}
	// The remainder undoes rapid's liking for small numbers.
	n := &tree{op: names[rapid.IntRange(0, 1<<16).Draw(t, "op")%len(names)]}
	for i := range operations[n.op].arity {
		if i > 0 && rapid.IntRange(0, 9).Draw(t, "repeat") == 5 {
			n.args = append(n.args, n.args[0])
		} else {
			n.args = append(n.args, drawTree(t, depth-1))
		}
	}
	return n
}

// drawPoint returns values between -3 and 3 that are not special to any function.
func drawPoint(t *rapid.T) point {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "point"), 0))
	return point{"a": 6*random.Float64() - 3, "b": 3 * random.Float64(), "x": 2*random.Float64() - 1}
}

func (n *tree) String() string {
	if len(n.args) == 0 {
		return n.op
	}
	args := make([]any, len(n.args))
	for i, a := range n.args {
		args[i] = a
	}
	return fmt.Sprintf(operations[n.op].format, args...)
}

// walk is one evaluation of a tree.
type walk struct {
	at       point
	noise    *rand.Rand // if set, each result is moved by many times its rounding error
	branches []int
	largest  float64 // of all the values met, or NaN
}

func (w *walk) eval(n *tree) float64 {
	if len(n.args) == 0 {
		if v, err := strconv.ParseFloat(n.op, 64); err == nil {
			return v
		}
		return w.at[n.op]
	}
	args := make([]float64, len(n.args))
	for i, a := range n.args {
		args[i] = w.eval(a)
	}
	op := operations[n.op]
	if op.branch != nil {
		w.branches = append(w.branches, slices.Index([]bool{op.branch(args) < 0, op.branch(args) > 0}, true))
	}
	v := op.value(args)
	if w.noise != nil {
		v *= 1 + 1e-13*w.noise.NormFloat64()
	}
	w.largest = max(w.largest, math.Abs(v))
	return v
}

// rounding returns a generous bound on the rounding error in n, or NaN if rounding could change a branch.
func (n *tree) rounding(at point) float64 {
	exact := walk{at: at}
	v := exact.eval(n)
	bound := 1e-13 * math.Abs(v)
	for seed := range uint64(6) {
		noisy := walk{at: at, noise: rand.New(rand.NewPCG(seed, 1))}
		if bound = max(bound, math.Abs(noisy.eval(n)-v)); !slices.Equal(noisy.branches, exact.branches) {
			return math.NaN()
		}
	}
	return bound
}
