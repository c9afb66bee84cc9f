package plan_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

const decay = "data: [t, y]\nparameters: {a: {}, k: 1, c: {}}\nmodel: y ~ a*exp(-k*t) + c\n"

func planOf(t *testing.T, text string) *plan.Plan {
	t.Helper()
	p, err := planMinimiser(t, text)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAModelGetsOnlyTheKernelsThatItUses(t *testing.T) {
	for text, want := range map[string]string{
		decay:                  "varpro: pass step stepAlone accelerate damp stdErrors block, stack",
		decay + "stack: false": "varpro: pass step stepAlone accelerate damp stdErrors block",
		"data: [x, y]\nparameters: {a: {}, b: {}}\nmodel: y ~ a*x + b":                    "direct: pass step stepAlone stdErrors block, stack",
		"data: [x, y]\nparameters: {k: 1}\nmodel: log(y) ~ sin(k*log(x))":                 "lm: prepare pass step stepAlone accelerate damp stdErrors block, stack",
		"data: [x, y]\nparameters: {c: {size: 17, start: 1}}\nmodel: y ~ exp(poly(x, c))": "lm: prepare pass block",
	} {
		p := planOf(t, text)
		got := p.Method.Name + ":"
		for _, k := range p.Kernels() {
			got += " " + k.Name
		}
		if p.Stack != nil {
			got += ", stack"
		}
		if got != want {
			t.Errorf("%s\ngives %q, want %q", text, got, want)
		}
	}
}

func TestWorkOnTheDataAloneIsCached(t *testing.T) {
	p := planOf(t, "data: [x, y]\nparameters: {k: 1}\nmodel: y ~ sin(k*log(x))")
	if got := fmt.Sprint(p.Cached); got != "[log(x)]" {
		t.Errorf("the cache has %s", got)
	}
}

// No sum of a separable model has a linear parameter in its Jacobian's columns, so one pass serves any values of those.
func TestThePassLeavesLinearParametersOutOfItsColumns(t *testing.T) {
	p := planOf(t, decay)
	var gram []string
	for _, sum := range p.Pass.Sums {
		if !sum.A.Params.Union(sum.B.Params).Meets(p.Linear) {
			gram = append(gram, fmt.Sprint(sum.A, " by ", sum.B))
		}
	}
	// The three columns are exp(-k*t), t times that, and 1. The last one's square is the count of rows.
	if len(gram) != 5 || len(p.Pass.Sums) != 9 || p.Linear != (expr.ParamSet{}).With(0).With(2) {
		t.Errorf("%d sums, of which these have no linear parameter: %q", len(p.Pass.Sums), gram)
	}
}

func TestAGridsAxesAreSeparated(t *testing.T) {
	const head = "data: [x, y, z]\nparameters: {h: {}, u: 3, v: 3, w: 1}\nmodel: z ~ h*"
	for formula, want := range map[string]int{"exp(-((x - u)^2 + (y - v)^2)/w)": 2, "erf((x - u)/w)*erf((y - v)/w)": 2, "exp(-hypot(x - u, y - v)/w)": 0} {
		if got := len(planOf(t, head+formula).Stack.Axes); got != want {
			t.Errorf("%s has %d axes, want %d", formula, got, want)
		}
	}
}

func TestAThresholdHasOneValue(t *testing.T) {
	values := map[string]float64{}
	for _, k := range planOf(t, strings.Replace(decay, "k: 1", "k: {start: 1, min: 0}", 1)+"loss: {huber: 1}").Kernels() {
		for _, n := range expr.Sorted(k.Roots()...) {
			if old, seen := values[n.Name]; n.Op == expr.Const && n.Name != "" {
				if values[n.Name] = n.Value; seen && old != n.Value || math.IsNaN(n.Value) {
					t.Errorf("%s is %g and %g", n.Name, old, n.Value)
				}
			}
		}
	}
	if len(values) < 40 {
		t.Errorf("only these are named: %v", values)
	}
}
