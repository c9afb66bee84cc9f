package gen_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
)

const decay = "data: [t, y]\nparameters: {a: 1, k: 1, c: 1}\nmodel: y ~ a*exp(-k*t) + c\n"

func load(t *testing.T, src string) *gen.Model {
	t.Helper()
	m, err := gen.Load("model.yaml", []byte(src), gen.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, src)
	}
	return m
}

func files(t *testing.T, src string) map[string]string {
	t.Helper()
	list, err := load(t, src).Files()
	if err != nil {
		t.Fatalf("%v\n%s", err, src)
	}
	byName := map[string]string{}
	for _, f := range list {
		byName[f.Name] = string(f.Content)
	}
	return byName
}

func TestPlansThatAreRefused(t *testing.T) {
	const product = "data: [x, y]\nparameters: {a: 1, b: 1}\nmodel: y ~ a*b*x\n"
	for src, want := range map[string]string{
		decay + "linear: [a, k]":                     "4:13: k is listed as linear, but",
		product + "linear: [a, b]":                   "4:13: a and b are not jointly linear",
		decay + "linear: none\nmethod: varpro":       "5:9: method varpro cannot be used, because no parameter is linear",
		decay + "loss: poisson\nmethod: varpro":      "5:9: method varpro cannot be used, because under loss poisson",
		decay + "loss: l1\nmethod: lm":               "5:9: method lm needs a smooth cost",
		decay + "line_search: exact":                 "4:14: line_search has no effect",
		decay + "search: global":                     "2:20: search: global needs both min and max for k",
		decay + "covariance: true\nloss: {huber: 1}": "4:13: covariance mixes the rows",
		decay + "sigma_x: {y: 1}":                    "sigma_x is given for y",
		"data: [t, y]\nparameters: {k: 1}\nmodel: y ~ expconv(1, t, k)\nsigma_x: {t: 1}": "sigma_x moves t row by row",
		decay + "sigma_x: {t: 1}\nmethod: secant-lm":                                     "sigma_x needs the model's derivatives",

		decay + "loss: l1\nconstraints: [a == 1]\nconstraint_method: penalty": "6:20: constraint_method has no effect",
		"parameters: {x: 1}\nobjective: x^2\nmethod: lm":                      "3:9: method lm is for least squares",
	} {
		if _, err := gen.Load("model.yaml", []byte(src), gen.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %q", src, err, want)
		}
	}
}

func TestFunctionsAreChecked(t *testing.T) {
	for function, want := range map[string]string{
		"{import: math, name: Gamma}":                     "",
		"{import: math, name: Gama}":                      "3:13: the package math has no Gama; did you mean Gamma?",
		"{import: math, name: Pow}":                       "math.Pow must be a func(float64) float64",
		"{import: math, name: Pi}":                        "math.Pi must be a func",
		"{import: math, name: Sin, derivatives: [Frexp]}": "math.Frexp must be a func",
		"{import: nowhere/at/all, name: F}":               "cannot load the package nowhere/at/all",
	} {
		src := "data: [x, y]\nparameters: {a: 1}\nfunctions: {f: " + function + "}\nmodel: y ~ f(a*x)\n"
		_, err := gen.Load(filepath.Join(".", "model.yaml"), []byte(src), gen.Options{})
		if (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %q", function, err, want)
		}
	}
}

func TestExplain(t *testing.T) {
	model := func(params, formula string) string {
		return "data: [x, z, y]\nparameters: {" + strings.ReplaceAll(params, ",", ": 1, ") + ": 1}\nmodel: y ~ " + formula + "\n"
	}
	for src, wants := range map[string][]string{
		// exp and its argument, the residual in three, one column, and nine sums.
		decay:                                    {"linear a, c", "nonlinear k", "method varpro", "vectorised with", "15 operations a row", "dr/dk = -a*($1*t)"},
		model("a,b", "a*b*x"):                    {"linear a nonlinear b"},
		model("a,b,c,d", "a*(b*x + c*z + d)"):    {"linear b, c, d nonlinear a"},
		model("a,b", "if(x > 0, a, b/z)"):        {"method direct"},
		model("a,b", "if(x > a, b, 0)"):          {"linear b nonlinear a"},
		model("a,b", "a*x^b"):                    {"once a fit finitelog(x)"},
		model("a", "lgamma(a*x)"):                {"not vectorised: lgamma has no vector form"},
		model("a", "exp(a*lgamma(x))"):           {"vectorised with", "once a fit lgamma(x)"},
		model("a,b", "(x + a)/(z + b) + x^0.25"): {"once a fit"},
	} {
		got := strings.Join(strings.Fields(load(t, src).Explain()), " ")
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s\nis explained without %q:\n%s", src, want, got)
			}
		}
	}
}

func TestGeneratingAgainChangesNothing(t *testing.T) {
	src := decay + "sigma: sqrt(y)\nloss: {cauchy: 2}\nderived: {life: 1/k}\n"
	m := load(t, src)
	first, _ := m.Files()
	second, _ := m.Files()
	if !reflect.DeepEqual(first, second) || !reflect.DeepEqual(files(t, src), files(t, src)) {
		t.Error("the files differ")
	}
}

func TestAModelPaysOnlyForWhatItUses(t *testing.T) {
	plain := files(t, decay)["solver.go"]
	for more, word := range map[string]string{
		"loss: {huber: 1}": "library.LossTerms", "loss: l1": "job.Polyhedral(", "constraints: [a <= 1]": "library.Constraints",
		"sigma_x: {t: 1}": "library.ShiftedEquation", "method: bfgs": "job.Minimise(",
	} {
		if strings.Contains(plain, word) || !strings.Contains(files(t, decay+more)["solver.go"], word) {
			t.Errorf("%s should come with %q, and only then", word, more)
		}
	}
}

func TestCodeGrowsLinearly(t *testing.T) {
	size := func(links int) (bytes int) {
		src := "data: [x, y]\nparameters: {a: 1, b: 1}\nlet:\n  v0: a*x\n"
		for i := range links {
			src += fmt.Sprintf("  v%d: v%d + sin(b*v%[2]d)*v%[2]d\n", i+1, i)
		}
		for _, content := range files(t, src+fmt.Sprintf("model: y ~ v%d\n", links)) {
			bytes += len(content)
		}
		return bytes
	}
	if short, long := size(100), size(400); long > 5*short {
		t.Errorf("%d bytes for 100 links, and %d for 400", short, long)
	}
}

// A spec that was written before a built-in function existed may have used its name.
func TestASpecsOwnFunctionWinsOverANewBuiltIn(t *testing.T) {
	for _, name := range strings.Fields("voigt erfcx lambertw j0 j1 i0 i1 real imag conj arg total expconv median peak_at step_at wave_frequency decay_fast") {
		for declaration, want := range map[string]string{
			"functions: {" + name + ": {import: math, name: Cbrt}}": ".Cbrt(",
			"let:\n  " + name + "(u): tanh(u)":                      "math.Tanh(",
		} {
			model, err := gen.Load("own.yaml", []byte("data: [x, y]\nparameters: {k: 1}\nmodel: y ~ "+name+"(k*x)\n"+declaration), gen.Options{})
			if err != nil {
				t.Errorf("%s: %v", declaration, err)
				continue
			}
			files, err := model.Files()
			if err != nil || !slices.ContainsFunc(files, func(f gen.File) bool { return strings.Contains(string(f.Content), want) }) {
				t.Errorf("%s: the package does not call %s (error %v)", declaration, want, err)
			}
		}
	}
}
