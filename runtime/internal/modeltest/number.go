package modeltest

import "math"

// MaxParams is the most parameters that a test model may have.
const MaxParams = 10

// Num is a number with its gradient, its Hessian and a bound on its rounding error:
// forward-mode automatic differentiation to second order. It allocates nothing.
type Num struct {
	V        float64
	gradient [MaxParams]float64
	hessian  [MaxParams * (MaxParams + 1) / 2]float64
	rounding float64 // in units of half the machine epsilon
	n        int     // the parameters beyond this count have no part in it
}

// C returns a constant.
func C(v float64) Num { return Num{V: v} }

func variable(k int, v float64) Num {
	a := Num{V: v, rounding: math.Abs(v), n: k + 1}
	a.gradient[k] = 1
	return a
}

// chain multiplies as the limit forms do: zero times anything is zero.
func chain(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// compose returns f(a, b), given f's value, its first derivatives and its second.
func compose(a, b *Num, v, da, db, daa, dab, dbb float64) Num {
	c := Num{V: v, n: max(a.n, b.n)}
	c.rounding = math.Abs(v) + math.Abs(chain(da, a.rounding)) + math.Abs(chain(db, b.rounding))
	at := 0
	for j := range c.n {
		c.gradient[j] = chain(da, a.gradient[j]) + chain(db, b.gradient[j])
		for k := range j + 1 {
			c.hessian[at] = chain(da, a.hessian[at]) + chain(db, b.hessian[at]) +
				chain(daa, a.gradient[j]*a.gradient[k]) + chain(dbb, b.gradient[j]*b.gradient[k]) +
				chain(dab, a.gradient[j]*b.gradient[k]+a.gradient[k]*b.gradient[j])
			at++
		}
	}
	return c
}

func (a Num) apply(v, first, second float64) Num {
	return compose(&a, &Num{}, v, first, 0, second, 0, 0)
}

// Add returns a + b.
func (a Num) Add(b Num) Num { return compose(&a, &b, a.V+b.V, 1, 1, 0, 0, 0) }

// Sub returns a - b.
func (a Num) Sub(b Num) Num { return compose(&a, &b, a.V-b.V, 1, -1, 0, 0, 0) }

// Mul returns a*b.
func (a Num) Mul(b Num) Num { return compose(&a, &b, a.V*b.V, b.V, a.V, 0, 1, 0) }

// Div returns a/b.
func (a Num) Div(b Num) Num {
	v := a.V / b.V
	return compose(&a, &b, v, 1/b.V, -v/b.V, 0, -1/b.V/b.V, 2*v/b.V/b.V)
}

// Plus returns a + c.
func (a Num) Plus(c float64) Num { return a.apply(a.V+c, 1, 0) }

// Times returns c*a.
func (a Num) Times(c float64) Num { return a.apply(c*a.V, c, 0) }

// Square returns a².
func (a Num) Square() Num { return a.apply(a.V*a.V, 2*a.V, 2) }

// Pow returns a to the power p.
func (a Num) Pow(p float64) Num {
	return a.apply(math.Pow(a.V, p), p*math.Pow(a.V, p-1), chain(p*(p-1), math.Pow(a.V, p-2)))
}

// Exp returns exp(a).
func (a Num) Exp() Num { v := math.Exp(a.V); return a.apply(v, v, v) }

// Log returns log(a).
func (a Num) Log() Num { return a.apply(math.Log(a.V), 1/a.V, -1/a.V/a.V) }

// Sin returns sin(a).
func (a Num) Sin() Num { sin, cos := math.Sincos(a.V); return a.apply(sin, cos, -sin) }

// Cos returns cos(a).
func (a Num) Cos() Num { sin, cos := math.Sincos(a.V); return a.apply(cos, -sin, -cos) }

// Abs returns |a|, whose derivative at zero is zero.
func (a Num) Abs() Num {
	sign := math.Copysign(1, a.V)
	if a.V == 0 {
		sign = 0
	}
	b := a.apply(math.Abs(a.V), sign, 0)
	b.rounding = a.rounding
	return b
}

// Max returns the greater of a and b.
func (a Num) Max(b Num) Num {
	if b.V > a.V {
		return b
	}
	return a
}
