package gen_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/amd64"
	"github.com/optgen/optgen/gen/internal/arm64"
	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/gocode"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/shake"
	"github.com/optgen/optgen/gen/internal/spec"
	"github.com/optgen/optgen/gen/internal/vector"
	rt "github.com/optgen/optgen/runtime"
)

var (
	kernelSeed  = flag.Uint64("kernels.seed", 1, "the seed of the random formulas")
	kernelCount = flag.Int("kernels.count", 32, "the number of random formulas")
)

// TestKernels builds kernels without their solvers, and runs testdata/kernels
// on them: with each extension that this processor has, and under an emulator.
func TestKernels(t *testing.T) {
	t.Parallel()
	m := newModule(t, "")
	if err := os.CopyFS(m.dir, os.DirFS("../testdata/kernels")); err != nil {
		t.Fatal(err)
	}
	writeFunctionKernels(t, m, ".", "kernels", vector.Float64)
	writeFunctionKernels(t, m, "single", "single", vector.Float32)
	random := rand.New(rand.NewPCG(*kernelSeed, 0))
	var imports, entries string
	for i := range *kernelCount {
		src := randomSpec(random, i)
		writeModelKernels(t, m, fmt.Sprint("m", i), src)
		imports += fmt.Sprintf("import m%d \"suites/m%[1]d\"\n", i)
		entries += fmt.Sprintf("{%q, m%d.Run},\n", src, i)
	}
	m.write(t, "models.go", "package kernels\n"+imports+
		"var models = []struct{formula string; run func([][]float64, []float64) (_, _ []float64, _ bool)}{\n"+entries+"}\n")
	for _, backEnd := range backEnds {
		t.Run(backEnd.GOARCH, func(t *testing.T) {
			m := m.with("GOARCH=" + backEnd.GOARCH)
			m.run(t, "vet", "-asmdecl", "-framepointer", "./...")
			test := []string{"test", "-vet=off", "-count=1", "-v", ".", "./single"}
			if backEnd.GOARCH != runtime.GOARCH {
				emulator, err := exec.LookPath("qemu-aarch64")
				if err != nil || backEnd != arm64.BackEnd {
					t.Skip("no emulator")
				}
				test = append(test, "-exec", emulator)
			}
			if m.run(t, test...); rt.AVX512() && backEnd == amd64.BackEnd {
				m.with("GODEBUG=cpu.avx512f=off").run(t, test...)
			}
		})
	}
}

var backEnds = []*asm.BackEnd{amd64.BackEnd, arm64.BackEnd}

// writeAssembly writes the kernels, and their dispatch, for every architecture.
func writeAssembly(t *testing.T, m module, dir, name string, p *vector.Precision, layout vector.Layout, kernels []*kernel.Kernel) {
	for _, backEnd := range backEnds {
		path := dir + "/kernel_" + backEnd.GOARCH
		m.write(t, path+".s", backEnd.Assemble(p, layout, kernels...))
		m.write(t, path+".go", "package "+name+"\nimport \"runtime\"\nimport rt \"github.com/optgen/optgen/runtime\"\nvar _, _ = rt.AVX2, runtime.GOARCH\n"+
			gocode.Dispatch([]*asm.BackEnd{backEnd}, kernels, kernels, func(string) bool { return true }))
	}
}

// writeFunctionKernels writes, for each function, a kernel that caches its values.
func writeFunctionKernels(t *testing.T, m module, dir, name string, p *vector.Precision) {
	var (
		g             expr.Graph
		kernels       []*kernel.Kernel
		entries, inGo string
	)
	args := []*expr.Node{g.Column(0, "x"), g.Column(1, "y")}
	for _, name := range strings.Fields("exp expm1 log log2 log10 log1p sin cos tan sinc sinh cosh tanh logistic atan asin acos erf erfc atan2 hypot pow") {
		f := expr.Builtin(name)
		kernels = append(kernels, &kernel.Kernel{
			Name: name, OnRows: true,
			RowStores: []kernel.Store{{To: g.RowVar(0, "value"), Value: g.Apply(f, args[:f.Arity]...)}},
			Stores:    []kernel.Store{{To: g.Var(0, "gaveUp"), Value: g.Const(0)}},
		})
		entries += fmt.Sprintf("%q: %[1]s,\n", name)
		inGo += fmt.Sprintf("func %sGo(*state, *Data, *cache, int, int, int) { panic(\"the dispatch chose Go\") }\n", name)
	}
	writeAssembly(t, m, dir, name, p, vector.Layout{SlotBytes: p.Bytes, BlockRows: 48}, kernels)
	types := fmt.Sprintf("type (state [2]float%d; cache [1][48]float%[1]d; Data struct{X, Y []float%[1]d})\n", 8*p.Bytes)
	m.write(t, dir+"/functions.go", "package "+name+"\n"+types+
		inGo+"var functions = map[string]func(*state, *Data, *cache, int, int, int){\n"+entries+"}\n")
}

func writeModelKernels(t *testing.T, m module, dir, src string) {
	must := func(err error) {
		if err != nil {
			t.Fatalf("%v\n%s", err, src)
		}
	}
	checked, err := spec.Parse("model.yaml", []byte(src), "")
	must(err)
	p, err := plan.New(checked)
	must(err)
	shim, err := os.ReadFile("../testdata/kernels/shim.go.txt")
	must(err)
	folded, err := shake.Fold([]shake.Source{{Name: "shim.go", Text: string(shim)}}, gocode.Literals(p.Constants))
	must(err)
	model := shake.Source{Name: "model.go", Text: "package model\n" + gocode.Model(p, func(string) bool { return false })}
	var inGo []string
	for _, k := range p.Kernels() {
		inGo = append(inGo, k.Name+"Go")
	}
	bodies, _, err := shake.Prune(append(folded, model), append(inGo, "results", "lanes")...)
	must(err)
	m.write(t, dir+"/model.go", "package model\nimport (\"math\"; \"unsafe\"; rt \"github.com/optgen/optgen/runtime\"; \"github.com/optgen/optgen/runtime/formula\"; \"github.com/optgen/optgen/runtime/library/slot\")\n"+
		"var _, _, _, _ = math.Pi, rt.If, formula.RoughLog, slot.Idle\n"+
		bodies[0].Text+bodies[1].Text)
	writeAssembly(t, m, dir, "model", vector.Float64, vector.Layout{SlotBytes: 8 * p.State.Lanes, BlockRows: p.BlockRows()}, p.Kernels())
}

// forms are smooth for most arguments, so that rounding is not much magnified.
var forms = []string{
	"(A + A)", "(A - A)", "A*A", "(A + A)", "(A - A)", "A*A", "(-A)", "A/(1 + (A)^2)", "(A)^2", "(A)^3", "(2 + sin(A))^(-1.5)",
	"exp(-(A)^2)", "expm1(tanh(A))", "log(1 + (A)^2)", "log1p(abs(A))", "log2(2 + cos(A))", "log10(1 + abs(A))", "sqrt(1 + (A)^2)",
	"sin(A)", "cos(A)", "tan(sin(A))", "atan(A)", "atan2(A, 2 + sin(A))", "asin(0.9*sin(A))", "acos(0.9*cos(A))", "sinh(cos(A))",
	"cosh(atan(A))", "erf(A)", "erfc(A)", "logistic(A)", "sinc(A)", "hypot(A, 1 + abs(A))", "(1 + abs(A))^sin(A)", "sign(A + 0.123)",
	"min(A, A)", "max(A, 0.7)", "if(A < A + 0.123, A, A)", "if(x0 > 0.9 && x1 <= 1.2 || x0 == x1, A, 0)",
	"real(1/(2 + sin(A) + 1i*A))", "imag(sqrt(A + 1i*x0))", "real(tanh(x1 + 1i*A))", "imag(tan(A - 1i*x0))", "imag((A + 1i*x1)^0.3)",
}

// randomSpec returns a spec of one of several kinds. Every eighth is large enough
// to spill and to have tiles, and has more columns than there are registers for.
func randomSpec(random *rand.Rand, index int) string {
	params, columns, depth := 1+random.IntN(5), 2+random.IntN(2), 2+random.IntN(2)
	if index%8 == 7 {
		params, columns = 6+random.IntN(14), []int{8, 14}[index/8%2]
	}
	var formula func(depth int) string
	formula = func(depth int) string {
		if depth == 0 {
			return []string{fmt.Sprint("p", random.IntN(params)), fmt.Sprint("x", random.IntN(columns))}[random.IntN(2)]
		}
		parts := strings.Split(forms[random.IntN(len(forms))], "A")
		for i := range parts[1:] {
			parts[i] += formula(random.IntN(depth))
		}
		return strings.Join(parts, "")
	}
	var data, names, terms []string
	for c := range columns {
		data = append(data, fmt.Sprint("x", c))
	}
	for k := range params {
		names = append(names, fmt.Sprintf("p%d: {%s}", k, []string{"", "", "min: 0.6", "min: 0, max: 1.2"}[random.IntN(4)]))
		terms = append(terms, fmt.Sprintf([]string{"p%d*%s", "sin(p%d*x0 + %s)"}[random.IntN(2)], k, formula(depth)))
	}
	sum := strings.Join(terms, " + ")
	return fmt.Sprintf("data: [%s, y]\nparameters: {%s}\n%s\n", strings.Join(data, ", "), strings.Join(names, ", "), []string{
		"model: y ~ " + sum,
		"model: log(y) ~ " + sum + "\nsigma: sqrt(x1)",
		"model: y ~ " + sum + "\nmethod: lm",
		"residuals:\n  - " + sum + "\n  - y - " + formula(depth),
		"model: y ~ " + sum + "\nloss: {" + []string{"huber", "soft_l1", "cauchy", "tukey"}[random.IntN(4)] + ": 3}",
	}[index%5])
}
