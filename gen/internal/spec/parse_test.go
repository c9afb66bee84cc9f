package spec

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
)

// describe writes out what a model holds, leaving out defaults and places.
func describe(m *Model) string {
	var lines []string
	add := func(present bool, format string, args ...any) {
		if present {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	add(m.Name != "spec", "name %s", m.Name)
	add(m.Description != "", "description %q", m.Description)
	for i, s := range m.Columns {
		add(s.Node == m.Graph.Column(i, s.Name), "column %s", s.Name)
	}
	for i, s := range m.Inputs {
		add(s.Node == m.Graph.Input(i, s.Name), "input %s", s.Name)
	}
	for i, p := range m.Params {
		add(p.Node == m.Graph.Param(i, p.Name), "param %s", p.Name)
		add(p.Vector != "", "of %s", p.Vector)
		add(p.Start != nil, "from %v", p.Start)
		add(!math.IsInf(p.Min, -1) || !math.IsInf(p.Max, 1), "in %v..%v", p.Min, p.Max)
		add(p.Fixed, "fixed")
	}
	for _, f := range m.Lets {
		add(true, "let %s = %v", f.Name, f.Node)
	}
	for _, o := range m.Outputs {
		add(o.Left != nil, "model %v ~ %v", o.Left, o.Right)
	}
	add(m.Residuals != nil, "residuals %v", m.Residuals)
	add(m.Objective != nil, "objective %v", m.Objective)
	for _, o := range m.Outputs {
		add(o.Sigma != nil, "sigma %v", o.Sigma)
	}
	for _, s := range m.SigmaX {
		add(true, "sigma_x %d %v", s.Column, s.Sigma)
	}
	add(m.AbsoluteSigma, "absolute")
	add(m.Covariance, "covariance")
	add(!m.Loss.IsSquares(), "loss {%s %v %s}", m.Loss.Name, m.Loss.Scale, m.Loss.Side)
	add(!m.Linear.Auto, "linear %v", m.Linear.Listed)
	add(m.Method.Name != "auto", "method %s", m.Method)
	add(m.LineSearch != "", "line search %s", m.LineSearch)
	add(m.GlobalSearch, "global")
	for _, c := range m.Constraints {
		add(c.Equality, "%v == %v", c.Left, c.Right)
		add(!c.Equality, "%v <= %v (%s)", c.Left, c.Right, c.Text)
	}
	add(m.ConstraintMethod != "lagrangian", "by %s", m.ConstraintMethod)
	for _, f := range m.Functions {
		add(true, "func %s/%d %s.%s %v", f.Func.Name, f.Func.Arity, f.Func.Import, f.Func.Go, f.Derivatives)
	}
	for _, f := range m.Derived {
		add(true, "derived %s = %v", f.Name, f.Node)
	}
	return strings.Join(lines, "; ")
}

// validSpecs are read the same way by any YAML tool, unless they are lenient.
var validSpecs = []struct {
	name, text, want string
	lenient          bool
}{
	{name: "model", text: `
derived: {half: n/k, rate: 1/half}
model: log(y) ~ a*exp(u) + level
let:
  u: -k*t
name: decay
description: |
  Two
  lines.
data: [t, y, s]
inputs: [level]
constants: {m: 3, n: 2*m}
parameters:
  a:
  k: {start: 3/max(t), min: 0, max: n}
sigma: s*level
absolute_sigma: true
sigma_x: {t: 0.5}
linear: [a]
method: cg-pr
line_search: exact
search: global
loss: {huber: m/2, side: above}
`, want: `name decay; description "Two\nlines."; column t; column y; column s; input level; param a; param k; from 3/max(t); in 0..6; ` +
		`let u = -k*t; model log(y) ~ a*exp(-k*t) + level; residuals [a*exp(-k*t) + level - log(y)]; sigma s*level; sigma_x 0 0.5; ` +
		`absolute; loss {huber 1.5 above}; linear [{0 {19 10}}]; method cg-pr; line search exact; global; derived half = 6/k; derived rate = 1/(6/k)`},
	{name: "constraints", text: `
parameters: {a: 1, slack: 2, unit: {fixed: true}}
objective: a^2
constraints:
  - a + slack == 1
  - slack >=
      0
constraint_method: penalty
derived: {scaled: a*unit}
`, want: `param a; from 1; param slack; from 2; param unit; fixed; objective a^2; a + slack == 1; 0 <= slack (slack >= 0); by penalty; derived scaled = a*unit`},
	{name: "empty values", text: `
name:
data:
inputs: []
constants: ~
let: {}
constraints: null
parameters: {a: {}, b: ~, c: null, d: , f: {start: , min: null}, g}
residuals: [a + b + c, d + f + g]
linear: none
covariance: false
`, want: `param a; param b; param c; param d; param f; param g; residuals [a + b + c d + f + g]; linear []`},
	{name: "vectors", text: `
data: [x, y]
constants: {degree: 1}
parameters:
  c: {size: degree + 1, start: [1, mean(y)], min: [0, -inf], fixed: [true, false]}
  d: {size: 1, start: "poly(2, c)", max: .inf}
model: y ~ poly(x, c)*d[0]
linear: ["c[1]", d]
covariance: true
`, want: `column x; column y; param c[0]; of c; from 1; in 0..+Inf; fixed; param c[1]; of c; from mean(y); param d[0]; of d; from 1 + 2*mean(y); ` +
		`model y ~ (c[0] + c[1]*x)*d[0]; residuals [(c[0] + c[1]*x)*d[0] - y]; covariance; linear [{1 {8 10}} {2 {8 18}}]`},
	{name: "starts", text: `
data: [x]
inputs: [n]
let: {u: log(x), twice: 2*n}
parameters:
  a: min(u)/twice
  b: sum(x*(u - a))
residual: a + b - b
`, want: `column x; input n; param a; from min(log(x))/(2*n); param b; from sum(x*(log(x) - min(log(x))/(2*n))); ` +
		`let u = log(x); let twice = 2*n; residuals [a + b - b]`},
	{name: "functions", text: `
functions:
  j0: {import: math, name: J0}
  a: {import: example.com/special/v2, name: Voigt, args: 2, derivatives: [VoigtX, VoigtY]}
parameters: {a: 1}
residual: a(a, j0(a))
`, want: `param a; from 1; residuals [a(a, j0(a))]; func j0/1 math.J0 []; func a/2 example.com/special/v2.Voigt [VoigtX VoigtY]`},
	{name: "aliases", text: `
parameters:
  a: &positive {start: &one 1, min: 0}
  b: *positive
  c: {start: 2, <<: *positive}
  d:
    <<: [{max: 9, min: -1}, *positive]
    fixed: true
residuals:
  - &r a*b
  - *r
  - c*d
  - *one
`, want: `param a; from 1; in 0..+Inf; param b; from 1; in 0..+Inf; param c; from 2; in 0..+Inf; param d; from 1; in -1..9; fixed; residuals [a*b a*b c*d 1]`},
	{name: "JSON", text: `{"data":["n"],"parameters":{"τ":{"start":1e-3}},"model":"n ~ \u03c4","loss":"poisson"}`,
		want: `column n; param τ; from 0.001; model n ~ τ; residuals [τ - n]; loss {poisson <nil> }`},
	{name: "a list level with its key", text: "parameters: {a: 1}\nresiduals: # two\n- a\n  - 1\n- -a\n", want: `param a; from 1; residuals [a - 1 -a]`},
	{name: "scalars are text", lenient: true, text: `
name: on
description: 1e3
data: [y, n, on, No, true]
inputs: [null]
parameters:
  pi: 010
  e: 1_000
  exp: null
  inf: {start: 1e3, min: -.inf, max: +.INF}
  if: 12345678901234567890
model: true ~ exp(exp) + pi + e + inf + if
`, want: `name on; description "1e3"; column y; column n; column on; column No; column true; input null; param pi; from 10; param e; from 1000; ` +
		`param exp; from null; param inf; from 1000; param if; from 1.2345678901234567e+19; ` +
		`model true ~ exp(exp) + pi + e + inf + if; residuals [exp(exp) + pi + e + inf + if - true]`},
	{name: "formulas in brackets", lenient: true, text: `
data: [x, y]
parameters: {a: {start: argmax(x, y), min: 0}, c: {size: 2, start: [max(1, 2), 3]}}
residuals: [c[0] * x
  - y, if(x > 0, c[1], -a)]
constraints: [c[0] >= 1]
linear: [c[1]]
`, want: `column x; column y; param a; from argmax(x, y); in 0..+Inf; param c[0]; of c; from 2; param c[1]; of c; from 3; ` +
		`residuals [c[0]*x - y if(0 < x, c[1], -a)]; linear [{2 {7 10}}]; 1 <= c[0] (c[0] >= 1)`},
	{name: "continuation lines", lenient: true, text: `%YAML 1.2
---
parameters: {a: 1, b: 2}
residual: a
        - b
    * 2
  - 1  # minus one
...
`, want: `param a; from 1; param b; from 2; residuals [a - 2*b - 1]`},
}

func TestValidSpecs(t *testing.T) {
	for _, c := range validSpecs {
		m, err := Parse("spec.yaml", []byte(c.text), "")
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := describe(m); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

const smallSpec = "parameters: {a: 1}\nresidual: a\n"

func TestMethodOverride(t *testing.T) {
	src := []byte(smallSpec + "method: gn\n")
	if m, err := Parse("spec.yaml", src, ""); err != nil || m.Method.Name != "gn" || m.Keys["method"] != (Pos{3, 9}) {
		t.Errorf("without an override: got %+v, %v", m, err)
	}
	if m, err := Parse("spec.yaml", src, "bfgs"); err != nil || m.Method.Name != "bfgs" || m.Keys["method"] != (Pos{}) {
		t.Errorf("with an override: got %+v, %v", m, err)
	}
	if _, err := Parse("spec.yaml", src, "bgfs"); err == nil || !strings.Contains(err.Error(), `did you mean "bfgs"`) {
		t.Errorf("with a misspelt override: got %v", err)
	}
}

func TestDefaultName(t *testing.T) {
	for file, want := range map[string]string{
		"decay.yaml": "decay", "some/dir/Two-Peaks.yml": "twopeaks", "my_model.v2.yaml": "my_modelv2", "Ångström.yaml": "angstrom",
		"4pl.yaml": "model4pl", "func.yaml": "funcmodel", "main.yaml": "mainmodel", "aux.yaml": "auxmodel", "_a_test.yaml": "a_testmodel",
		"速度.yaml": "model", "-": "model", "": "model", strings.Repeat("x", 99): strings.Repeat("x", maxPackageName),
	} {
		if m, err := Parse(file, []byte(smallSpec), ""); err != nil || m.Name != want {
			t.Errorf("%q: got %+v, %v; want %s", file, m, err, want)
		}
	}
}

func TestUnusableNames(t *testing.T) {
	for _, name := range []string{"main", "init", "type", "_", "_x", "2d", "a.b", "a/b", "..", "τ", "NUL", "com1", "internal", "a_test", `""`} {
		_, err := Parse("spec.yaml", []byte("name: "+name+"\n"+smallSpec), "")
		if err == nil || !strings.HasPrefix(err.Error(), "spec.yaml:1:7: ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// FuzzParse checks that any file gives either errors or a complete model.
func FuzzParse(f *testing.F) {
	for _, c := range validSpecs {
		f.Add([]byte(c.text))
	}
	for _, path := range errorCases(f) {
		f.Add(read(f, path))
	}
	f.Fuzz(func(t *testing.T, src []byte) {
		m, err := Parse("spec.yaml", src, "")
		if err != nil {
			for line := range strings.SplitSeq(err.Error(), "\n") {
				if !strings.HasPrefix(line, "spec.yaml:") || strings.Contains(line, "%!") && !strings.Contains(string(src), "%") {
					t.Fatalf("malformed message %q", line)
				}
			}
			return
		}
		nodes := append([]*expr.Node{}, m.Residuals...)
		if len(nodes) == 0 {
			nodes = append(nodes, m.Objective)
		}
		for _, formula := range append(m.Lets, m.Derived...) {
			nodes = append(nodes, formula.Node)
		}
		for _, c := range m.Constraints {
			nodes = append(nodes, c.Left, c.Right)
		}
		for _, n := range nodes {
			if n == nil || n.On(expr.OnVars|expr.OnSummary) {
				t.Fatalf("a formula is %v", n)
			}
		}
		for _, p := range m.Params {
			if !(p.Min < p.Max) || p.Start != nil && p.Start.On(expr.OnParams|expr.OnRows|expr.OnVars) {
				t.Fatalf("a parameter is %+v", p)
			}
		}
		if len(m.Params) == 0 || nameProblem(m.Name) != "" {
			t.Fatalf("the model is %+v", m)
		}
	})
}
