package expr

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

// parts returns a complex formula that has to be valid, in which z is a + b·i.
func (f *fixture) parts(t *testing.T, text string) number {
	t.Helper()
	parsed := f.Definition(strings.ReplaceAll(text, "z", "(a + 1i*b)"), f.scope(false))
	if parsed.Node == nil {
		t.Fatalf("%s: %v", text, parsed.Faults)
	}
	return number{parsed.Node, f.Graph.imag(number{im: parsed.Value.Imag[0]})}
}

func (f *fixture) derivative(z number, name string) number {
	return number{f.Graph.Derivative(z.re, f.leaf(name)), f.Graph.Derivative(z.im, f.leaf(name))}
}

func valueAt(w number, z complex128) complex128 {
	p := point{"a": real(z), "b": imag(z), "rate": 0.7, "x": -1.3}
	return complex(p.eval(w.re), p.eval(w.im))
}

func isNear(got, want complex128, tolerance float64) bool {
	return cmplx.Abs(got-want) <= tolerance*cmplx.Abs(want)
}

// cauchy returns a derivative of an analytic function, by the trapezoidal rule on a small circle.
func cauchy(f func(complex128) complex128, z complex128, order int) (sum complex128) {
	const points, radius = 32, 0.05
	for k := range points {
		step := cmplx.Rect(radius, 2*math.Pi*float64(k)/points)
		sum += f(z+step) / cmplx.Pow(step, complex(float64(order), 0))
	}
	return sum * complex(math.Gamma(float64(order+1))/points, 0)
}

func TestAnalyticFunctionsAndTheirDerivatives(t *testing.T) {
	power := func(p complex128) func(complex128) complex128 {
		return func(z complex128) complex128 { return cmplx.Pow(z, p) }
	}
	for text, want := range map[string]func(z complex128) complex128{
		"exp(z)": cmplx.Exp, "log(z)": cmplx.Log, "log10(z)": cmplx.Log10, "sqrt(z)": cmplx.Sqrt,
		"sin(z)": cmplx.Sin, "cos(z)": cmplx.Cos, "tan(z)": cmplx.Tan, "sinh(z)": cmplx.Sinh, "cosh(z)": cmplx.Cosh, "tanh(z)": cmplx.Tanh,
		"asin(z)": cmplx.Asin, "acos(z)": cmplx.Acos, "atan(z)": cmplx.Atan,
		"z^5": power(5), "z^-3": power(-3), "z^2.5": power(2.5), "z^-1.5": power(-1.5), "z^rate": power(0.7), "pow(z, 2 - 1i)": power(2 - 1i),
		"x^z":                       func(z complex128) complex128 { return cmplx.Pow(-1.3, z) },
		"(1i*x*rate)^z":             func(z complex128) complex128 { return cmplx.Pow(-1.3i*0.7, z) },
		"z^z*(1i*x*rate)^rate":      func(z complex128) complex128 { return cmplx.Pow(z, z) * cmplx.Pow(-1.3i*0.7, 0.7) },
		"z^3/sqrt(1i*x/rate)":       func(z complex128) complex128 { return z * z * z / cmplx.Sqrt(-1.3i/0.7) },
		"(z - 2i)/(3 + z^2)/(1i*x)": func(z complex128) complex128 { return (z - 2i) / (3 + z*z) / -1.3i },
		"if(x < 0, -1/z, 2)":        func(z complex128) complex128 { return -1 / z },
	} {
		f := newFixture(0)
		w := f.parts(t, text)
		for _, z := range []complex128{0.4 + 0.3i, -0.6 + 1.5i, -2 - 0.5i, 1.2 - 2.5i} {
			first, second := cauchy(want, z, 1), cauchy(want, z, 2)
			for name, pair := range map[string][2]complex128{
				"value": {valueAt(w, z), want(z)}, "d/da": {valueAt(f.derivative(w, "a"), z), first}, "d/db": {valueAt(f.derivative(w, "b"), z), 1i * first},
				"d²/da db": {valueAt(f.derivative(f.derivative(w, "a"), "b"), z), 1i * second},
			} {
				if !isNear(pair[0], pair[1], 1e-10) {
					t.Errorf("%s at %v: %s is %v, want %v", text, z, name, pair[0], pair[1])
				}
			}
		}
	}
}

// The values are mpmath's.
func TestCutsAndExtremes(t *testing.T) {
	minusZero := math.Copysign(0, -1)
	for _, c := range []struct {
		text    string
		z, want complex128
	}{
		{"sqrt(z)", -4, 2i}, {"sqrt(z)", complex(-4, minusZero), 2i}, {"sqrt(-z)", 4, 2i}, {"sqrt(conj(z))", -4, 2i}, {"sqrt(a + 0i)", -4, 2i},
		{"log(z)", complex(-1, minusZero), math.Pi * 1i}, {"log(a + 0i)", -1, math.Pi * 1i}, {"arg(a)", -3, math.Pi}, {"arg(z)", 0, 0},
		{"arg(z)", -1e300 - 1e-300i, -math.Pi}, {"z^(1/3)", -8, 1 + 1.7320508075688772i}, {"z^rate", 0, 0}, {"z^(1 + 1i)", 0, 0}, {"sqrt(z)", 0, 0},
		{"asin(z)", 2, 1.5707963267948966 - 1.3169578969248166i}, {"acos(z)", -2, math.Pi - 1.3169578969248166i},
		{"atan(z)", 2i, 1.5707963267948966 + 0.5493061443340549i}, {"atan(z)", -2i, -1.5707963267948966 - 0.5493061443340549i},
		{"1/z", 3e300 + 4e300i, 1.2e-301 - 1.6e-301i}, {"1/z", 3e-300 + 4e-300i, 1.2e299 - 1.6e299i}, {"(1e300 + 2e300i)/z", 3e300 + 4e300i, 0.44 + 0.08i},
		{"z^-2", 1e150 + 1e150i, -5e-301i}, {"abs(z)", 3e300 + 4e300i, 5e300}, {"abs(z)", 3e-300 + 4e-300i, 5e-300},
		{"sqrt(z)", 1.5e308 + 1.5e308i, 1.345607733249115e154 + 5.5736897274590134e153i}, {"sqrt(z)", -3e-300 - 4e-300i, 1e-150 - 2e-150i},
		{"log(z)", 1.5e308 + 1.5e308i, 709.9482473405542 + 0.7853981633974483i},
		{"tanh(z)", 1e300 + 2i, 1}, {"tanh(z)", -800 + 2i, -1}, {"tan(z)", 2 - 800i, -1i}, {"tanh(z)", 1e-200 + 2e-200i, 1e-200 + 2e-200i},
		{"imag(tanh(z))", 100 + 1i, 2.516747101509427e-87},
	} {
		if got := valueAt(newFixture(0).parts(t, c.text), c.z); !isNear(got, c.want, 1e-15) {
			t.Errorf("%s at %v is %v, want %v", c.text, c.z, got, c.want)
		}
	}
	for _, c := range []struct {
		text    string
		z, want complex128
	}{
		{"1/(1e200*z)", 3 + 4i, 1.12e-202 + 3.84e-202i}, {"sqrt(z)", -4, -0.25i}, {"tanh(z)", 800 + 1i, 0},
		{"tanh(z)", 100 + 1i, -2.3036166468402846e-87 - 5.033494203018854e-87i},
	} {
		f := newFixture(0)
		if got := valueAt(f.derivative(f.parts(t, c.text), "a"), c.z); !isNear(got, c.want, 1e-14) {
			t.Errorf("the derivative of %s at %v is %v, want %v", c.text, c.z, got, c.want)
		}
	}
}

func TestPartsThatAreZeroSimplifyAway(t *testing.T) {
	f := newFixture(2)
	for text, want := range map[string][2]string{
		"1i*x*1i": {"-x", "0"}, "1/(1i*x)": {"0", "-1/x"}, "z/x": {"a/x", "b/x"}, "z*conj(z)": {"a*a + b*b", "0"}, "(2i*x)^2": {"-(2*x)*(2*x)", "0"},
		"exp(1i*x)": {"cos(x)", "sin(x)"}, "sin(1i*x)": {"0", "sinh(x)"}, "tanh(1i*x)": {"0", "tan(x)"}, "abs(1i*x)": {"abs(x)", "0"},
		"real(z) + imag(x) + conj(y)": {"a + y", "0"}, "poly(1i*x, c)": {"c[0]", "c[1]*x"}, "(1 + 2i)*(3 - 1i)": {"5", "5"},
	} {
		if got := f.parts(t, text); got.re != f.must(t, want[0]) || got.im != f.must(t, want[1]) {
			t.Errorf("%s is %v and %v, want %q", text, got.re, got.im, want)
		}
	}
}
