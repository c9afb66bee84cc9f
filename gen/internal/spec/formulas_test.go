package spec

import "testing"

// Equal formulas of one graph are one node, so each spec has a formula and then what it should expand to.
func TestFunctionsAndTotalsExpand(t *testing.T) {
	const head = "data: [x, y]\nconstants: {j: 1i}\nparameters: {a: 1, h: {size: 2}, m: {size: 2}}\n"
	for _, c := range []struct{ let, short, long string }{
		{"f(x, k): k*x^2", "f(y, 3) + f(a, x)", "3*y^2 + x*a^2"},
		{"f(u): u + x, g(x): 2*f(x)", "g(a)", "2*(a + x)"},
		{"f(u): u*conj(u)", "f(x + j*y)", "x*x + y*y"},
		{"total(u): u + 1, real(u): 2*u", "total(real(x))", "2*x + 1"},
		{"u: x - m", "u[1] + poly(y, u)", "x - m[1] + (x - m[0] + (x - m[1])*y)"},
		{"", "total(if(x > m && y > 0, max(h, y, 1), 0))", "if(x > m[0] && y > 0, max(h[0], y, 1), 0) + if(x > m[1] && y > 0, max(h[1], y, 1), 0)"},
		{"", "total(m*h/total(h))", "m[0]*h[0]/(h[0] + h[1]) + m[1]*h[1]/(h[0] + h[1])"},
		{"f(v, k): total(v^2) + v[k]", "f(2*h, 1)", "(2*h[0])^2 + (2*h[1])^2 + 2*h[1]"},
		{"", "imag(total(h/(1 + 1i*x*m)))", "imag(h[0]/(1 + 1i*x*m[0])) + imag(h[1]/(1 + 1i*x*m[1]))"},
		{"", "total(expconv(y, x, m))", "expconv(y, x, m[0]) + expconv(y, x, m[1])"},
	} {
		text := head + "let: {" + c.let + "}\nresiduals:\n- " + c.short + "\n- " + c.long + "\n- a + h[0] + h[1] + m[0] + m[1]\n"
		if m, err := Parse("spec.yaml", []byte(text), ""); err != nil {
			t.Errorf("%s: %v", c.short, err)
		} else if len(m.Residuals) != 3 || m.Residuals[0] != m.Residuals[1] {
			t.Errorf("%s gives %v", c.short, m.Residuals)
		}
	}
}

func TestEachFormulaHasItsSigma(t *testing.T) {
	m, err := Parse("spec.yaml", []byte("data: [t, re, im, u]\nparameters: {a: 1}\nmodel: [re - 1i*im ~ a*exp(1i*t), u ~ a]\nsigma: [t, 2]\n"), "")
	if err != nil {
		t.Fatal(err)
	}
	want := []struct {
		left, right, sigma string
		part               Part
	}{{"re", "a*cos(t)", "t", RealPart}, {"-im", "a*sin(t)", "t", ImaginaryPart}, {"u", "a", "2", Whole}}
	if len(m.Outputs) != len(want) {
		t.Fatalf("got %v", m.Outputs)
	}
	for i, o := range m.Outputs {
		if w := want[i]; o.Left.String() != w.left || o.Right.String() != w.right || o.Sigma.String() != w.sigma || o.Part != w.part {
			t.Errorf("output %d is %v, want %v", i, o, w)
		}
	}
}
