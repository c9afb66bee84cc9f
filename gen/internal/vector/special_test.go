package vector

import (
	"cmp"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// specialBounds has the greatest errors that docs/special-functions.md states, of each function and
// of its first and second derivatives. The unit is the precision's epsilon times the table's size.
var specialBounds = map[string][3]float64{
	"voigt": {12, 5e4, 1e8}, "erfcx": {6, 20, 60}, "lambertw": {2, 4, 6}, "lambertwexp": {3, 4},
	"j0": {6, 6, 6}, "j1": {6, 6, 6}, "i0": {6, 6, 6}, "i1": {6, 6, 6},
}

// mostInFloat32 is the most that any of those bounds is in float32.
const mostInFloat32 = 40

// specialFormula returns what a name such as voigt_01 stands for, as a formula of the State's numbers 2 to 4.
func specialFormula(g *expr.Graph, name string) *expr.Node {
	function, by, _ := strings.Cut(name, "_")
	args := []*expr.Node{g.Var(2, "x"), g.Var(3, "y"), g.Var(4, "z")}
	f := g.Call("lambertw", g.Mul(args[0], g.Call("exp", args[1])))
	if builtin := expr.Builtin(function); builtin != nil {
		f = g.Apply(builtin, args[:builtin.Arity]...)
	}
	for _, digit := range by {
		f = g.Derivative(f, args[digit-'0'])
	}
	return f
}

// specialForm computes a formula. gaveUp says that it left the value to the Go code.
type specialForm func(args [3]float64) (value float64, gaveUp bool)

// newSpecialForm returns the named formula as the target computes it, or as Go does for no target. It is nil if there is no vector form.
func newSpecialForm(name string, t *Target) specialForm {
	var g expr.Graph
	f := specialFormula(&g, name)
	switch {
	case t == nil:
		return func(args [3]float64) (float64, bool) {
			return expr.Eval(f, func(n *expr.Node) float64 { return args[n.Index-2] }), false
		}
	case Lacks(f) != "":
		return nil
	}
	k := &kernel.Kernel{OnRows: true, Stores: []kernel.Store{{To: g.Var(0, "gaveUp"), Value: g.Const(0)}, {To: g.Var(1, "value"), Value: f}}}
	compiled := Compile(k, Alone, t, Layout{SlotBytes: t.Precision.Bytes})
	return func(args [3]float64) (float64, bool) {
		m := machine{Function: compiled, state: append([]float64{0, 0}, args[:]...)}
		m.run()
		return m.state[1], math.IsNaN(m.state[0])
	}
}

// specialTargets returns Go, as nil, and in each precision one target with the instructions that shorten exp and log, and one without.
func specialTargets() map[string]*Target {
	doubles, singles := targets(Float64), targets(Float32)
	return map[string]*Target{"Go": nil, "plain": doubles["plain"], "masks": doubles["masks"], "float32 cramped": singles["cramped"], "float32 masks": singles["masks"]}
}

// The table was computed by mpmath.
func TestSpecialFunctionsAreWithinTheirBounds(t *testing.T) {
	for style, target := range specialTargets() {
		var (
			name       string
			args       [3]float64
			want, size float64
		)
		epsilon, largest, floor := 0x1p-52, 1e287, 0.0
		single := target != nil && target.Precision == Float32
		if single {
			epsilon, largest, floor = 0x1p-23, 1e28, 1e-20
		}
		forms, worst, where := map[string]specialForm{}, map[string]float64{}, map[string][3]float64{}
		scanLines(t, cmp.Or(os.Getenv("OPTGEN_SPECIAL_TABLE"), "special.txt"), func() {
			function, by, _ := strings.Cut(name, "_")
			if _, made := forms[name]; !made {
				forms[name] = newSpecialForm(name, target)
			}
			if forms[name] == nil && len(by) < 2 {
				t.Fatalf("%s has no vector form", name)
			}
			// Only FitStack's first steps are in float32, and they take no second derivatives.
			if forms[name] == nil || single && (len(by) > 1 || slices.ContainsFunc(args[:], func(a float64) bool { return float64(float32(a)) != a })) {
				return
			}
			// The cube of the reciprocal of such a width overflows.
			if single && name == "voigt_1" && args[1] < 1e-12 {
				return
			}
			got, gaveUp := forms[name](args)
			if math.Abs(want) > largest && (gaveUp || math.IsInf(got, 0)) || gaveUp && single && function != "voigt" && math.Abs(args[0]) > 0x1p15 {
				return
			}
			miss := math.Abs(got-want) / (epsilon * max(size, floor))
			if gaveUp || math.IsNaN(miss) {
				miss = math.Inf(1)
			}
			if miss >= worst[name] {
				worst[name], where[name] = miss, args
			}
		}, &name, &args[0], &args[1], &args[2], &want, &size)
		for name, miss := range worst {
			function, by, _ := strings.Cut(name, "_")
			if bound := specialBounds[function][len(by)]; miss > bound || single && miss > mostInFloat32 {
				t.Errorf("%s: %s at %v has an error of %.3g", style, name, where[name], miss)
			}
		}
		for function := range specialBounds {
			if _, tested := worst[function]; !tested {
				t.Errorf("%s: the table does not test %s", style, function)
			}
		}
	}
}

// Each vector form gives what Go does at the ends of the numbers and of its domain, or gives up.
func TestSpecialFunctionsAgreeWithGoAtTheEdges(t *testing.T) {
	edges := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, 1, -1, 1e-310, -1 / math.E, -0.4, -27, 713, -720, 1e30, math.MaxFloat64, -math.MaxFloat64}
	for _, style := range []string{"cramped", "masks"} {
		for name := range specialBounds {
			vector, inGo := newSpecialForm(name, targets(Float64)[style]), newSpecialForm(name, nil)
			choices := [3][]float64{edges, {0}, {0}}
			switch name {
			case "voigt":
				choices = [3][]float64{edges[:7], edges[:7], edges[:7]}
			case "lambertwexp":
				choices[1] = edges
			}
			for _, x := range choices[0] {
				for _, y := range choices[1] {
					for _, z := range choices[2] {
						got, gaveUp := vector([3]float64{x, y, z})
						want, _ := inGo([3]float64{x, y, z})
						if !gaveUp && got != want && !(math.IsNaN(got) && math.IsNaN(want)) && !(math.Abs(got-want) <= 1e-12*math.Abs(want)+1e-300) {
							t.Errorf("%s: %s(%v, %v, %v) = %v, want %v", style, name, x, y, z, got, want)
						}
					}
				}
			}
		}
	}
}
