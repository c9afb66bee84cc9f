package gen_test

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"math/rand/v2"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/optgen/optgen/gen"
)

var combinations = flag.Int("combinations", 120, "the number of random combinations of features to type-check")

type loadedPackages map[string]*types.Package

func (l loadedPackages) Import(path string) (*types.Package, error) { return l[path], nil }

// Folding the templates for an untried mix of features could leave a variable unused or a name undefined.
func TestEveryCombinationIsRefusedOrCompiles(t *testing.T) {
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes},
		"cmp", "context", "math", "slices", "strconv", "sync", "sync/atomic",
		"github.com/optgen/optgen/runtime", "github.com/optgen/optgen/runtime/formula", "github.com/optgen/optgen/runtime/library/...")
	if err != nil {
		t.Fatal(err)
	}
	importer := loadedPackages{"unsafe": types.Unsafe}
	for _, p := range loaded {
		importer[p.PkgPath] = p.Types
	}
	random := rand.New(rand.NewPCG(3, 4))
	for checked := 0; checked < *combinations; {
		src := randomCombination(random)
		m, err := gen.Load("model.yaml", []byte(src), gen.Options{})
		if err != nil {
			continue
		}
		checked++
		generated, err := m.Files()
		if err != nil {
			t.Fatalf("%v\n%s", err, src)
		}
		set := token.NewFileSet()
		var syntax []*ast.File
		for _, f := range generated {
			if f.Name == "model.go" || f.Name == "solver.go" || f.Name == "kernel_other.go" {
				parsed, err := parser.ParseFile(set, f.Name, f.Content, parser.SkipObjectResolution)
				if err != nil {
					t.Fatalf("%v\n%s", err, src)
				}
				syntax = append(syntax, parsed)
			}
		}
		if _, err := (&types.Config{Importer: importer}).Check("model", set, syntax, nil); err != nil {
			t.Errorf("%v\n%s", err, src)
		}
	}
}

func randomCombination(random *rand.Rand) string {
	oneOf := func(options ...string) string { return options[random.IntN(len(options))] }
	maybe := func(oneIn int, options ...string) string {
		if random.IntN(oneIn) > 0 {
			return ""
		}
		return oneOf(options...) + "\n"
	}
	param := func() string {
		return oneOf("{}", "1", "{min: 0}", "{min: -1, max: 2}", "{min: -1, max: 2}", "{fixed: true}",
			"{min: -exp(1), max: 2*median(y)}", "{start: median(t) + mean(t), min: min(t)}")
	}
	formula := oneOf("a*exp(-b*t)", "a*t + b", "exp(a*t)/(b + t)", "a*lgamma(b*t)", "a + b", "cbrt(t)*a + t^b", "a*expconv(t^2, t, b)", "expconv(t, t, a, b)")
	body := "data: [t, y]\n" + oneOf("model: y ~ "+formula, "model: y ~ "+formula, "model: y ~ "+formula,
		"residual: y - "+formula, "residuals: ["+formula+", a - y]", "objective: (y - "+formula+")^4")
	if random.IntN(5) == 0 {
		body = "constants: {t: 2}\n" + oneOf("residuals: ["+formula+", a - 1]", "residual: "+formula, "objective: a^2 + "+formula)
	}
	return "parameters: {a: " + param() + ", b: " + param() + "}\n" + body + "\n" +
		maybe(2, "method: "+oneOf(gen.Methods()...)) +
		maybe(3, "loss: l1", "loss: linf", "loss: poisson", "loss: {huber: 1}", "loss: {tukey: 1, side: below}") +
		maybe(4, "sigma: 2", "sigma: sqrt(y)") + maybe(8, "absolute_sigma: true") +
		maybe(8, "sigma_x: {t: 0.1}") + maybe(8, "covariance: true") + maybe(6, "search: global") +
		maybe(4, "constraints: [a*b <= 1]", "constraints: [a == b, a >= 0]\nconstraint_method: penalty") +
		maybe(8, "line_search: exact", "line_search: backtracking") + maybe(8, "linear: none") +
		maybe(4, "where: y < 9", "where: t^2 < 2*y", "where: lgamma(t) > 0 || sin(y) < 0") + maybe(4, "missing: skip") +
		maybe(4, "inputs: [u]\nderived: {d: a*u}", "derived: {d: 1}", "inputs: [u]")
}
