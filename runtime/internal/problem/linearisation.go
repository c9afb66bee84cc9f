package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Linearisation is the Gauss-Newton model of the cost at a point. Its variables are
// the parameters' steps times the norms of the Jacobian's columns, so units never matter.
// Under a loss the equations are reweighted, so that the gradient is the loss's.
type Linearisation struct {
	X []float64
	// Sum is twice the cost, with the penalty, or +Inf outside the domain. RSS is the plain sum of squares.
	Sum, RSS float64
	// Noise is the sum of the residuals' squared rounding errors.
	Noise float64
	// Norms has the norm of each column. It is zero for a parameter that is fixed or has no effect.
	Norms []float64
	// Factor is the linear least-squares problem. Its columns have unit length, or none.
	Factor dense.Triangle
	// ByQR says that Factor comes from the rows themselves, and not from normal equations.
	ByQR bool
}

// NewLinearisation returns room for one in the arena.
func (e *Evaluator) NewLinearisation() Linearisation {
	return Linearisation{X: e.Arena.Vector(e.Params), Norms: e.Arena.Vector(e.Params), Factor: e.Arena.Triangle(e.Params)}
}

// Copy makes l a copy of from.
func (l *Linearisation) Copy(from *Linearisation) {
	l.Sum, l.RSS, l.Noise, l.ByQR = from.Sum, from.RSS, from.Noise, from.ByQR
	copy(l.X, from.X)
	copy(l.Norms, from.Norms)
	copy(l.Factor.Data, from.Factor.Data)
}

// Defined reports whether the point lies in the model's domain.
func (l *Linearisation) Defined() bool { return l.Sum <= math.MaxFloat64 }

// SumRounding is the relative error of a sum over the rows: a few hundred units in the last place.
const SumRounding = 1e-13

// Resolution returns the least change of Sum that cannot be rounding error. Errors ε in the
// residuals r change it by 2rᵀε + |ε|², and two sums are compared.
func (l *Linearisation) Resolution() float64 {
	return SumRounding*l.Sum + 4*math.Sqrt(l.Sum)*math.Sqrt(l.Noise) + l.Noise
}

// UndampedReduction returns the most by which Gauss-Newton's model lets Sum fall: the square of the residuals' part in the Jacobian's span.
func (l *Linearisation) UndampedReduction() (reduction float64) {
	for i := range l.Factor.Rows {
		part := l.Factor.At(i, l.Factor.Rows)
		reduction += part * part
	}
	return reduction
}

// Gradient sets g to the cost's gradient, in the parameters' own units.
func (l *Linearisation) Gradient(g []float64) {
	l.Factor.Gradient(g)
	for k, norm := range l.Norms {
		g[k] *= norm
	}
}

// ScaledGradient sets g to the cost's gradient by the parameters times the scales.
func (l *Linearisation) ScaledGradient(g, scales []float64) {
	l.Factor.Gradient(g)
	for k, norm := range l.Norms {
		g[k] *= norm / scales[k]
	}
}

// StepTo sets u to the step that leads to x.
func (l *Linearisation) StepTo(u, x []float64) {
	for k := range u {
		u[k] = (x[k] - l.X[k]) * l.Norms[k]
	}
}

// Linearise sets l to the model at x, which may be l.X. It takes one fused pass if the normal
// equations keep enough digits. Otherwise, or if byQR is set, it factorises the rows.
func (e *Evaluator) Linearise(l *Linearisation, x []float64, byQR bool) {
	e.lineariseIn(l, x, e.Free(), byQR)
}

// lineariseIn is Linearise for a caller that needs only some columns. The others may be left out.
func (e *Evaluator) lineariseIn(l *Linearisation, x []float64, needed dense.Set, byQR bool) {
	copy(l.X, x)
	// Only the rows tell an integrator's error, and they cost little beside the integration.
	fused := e.Pass == NormalPass && !byQR && (e.Rough || !e.Integrated) && e.fromNormalEquations(l, needed)
	if fused && !e.Penalty.On {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	qr := e.NewStream(l, fused)
	if !fused {
		qr.failed = !e.BeginEquations()
		block := e.NewBlock()
		for lo := 0; lo < e.Rows && !qr.failed; {
			equations := e.Equations(block, l.X, lo)
			qr.AddRows(equations, lo)
			lo += equations.Rows / e.PerRow
		}
	}
	qr.End()
}

// leastNormalCondition is the reciprocal condition number above which normal equations leave a step six digits.
const leastNormalCondition = 1e-10

// roughRidge is added to the unit diagonal of rough normal equations, which keeps them positive definite despite their rounding.
const roughRidge = SumRounding

// fromNormalEquations fills l from a fused pass, and reports whether the result can be trusted.
func (e *Evaluator) fromNormalEquations(l *Linearisation, needed dense.Set) bool {
	// A column whose terms cancel to under this share of their squares has lost too many digits.
	const leastUncancelled = 1e-4

	p, n := &e.problem, e.Params
	if !e.BeginPasses(1) {
		return false
	}
	copy(p.X, l.X)
	p.Eval(Pass, 0, p.Rows)
	p.Eval(Coefficients, 0, 0)
	gram := p.Sums[1+e.Basis:]
	l.Sum, l.RSS, l.Noise, l.ByQR = p.Sums[0], p.Sums[0], 0, false
	if e.HasLoss() {
		l.RSS = gram[e.Basis*(e.Basis+1)/2]
	}

	defer e.Arena.Release(e.Arena.Mark())
	normal, gradient, gross := e.Arena.Matrix(n, n), e.Arena.Vector(n), e.Arena.Vector(n)
	var present dense.Set // the parameters with a coefficient that is not zero
	for i, a := range e.Terms {
		if p.Out[i] == 0 || e.Fixed.Has(a.Param) {
			continue
		}
		present.Put(a.Param, true)
		gradient[a.Param] += p.Out[i] * p.Sums[1+a.Basis]
		row := normal.Row(a.Param)
		for j, b := range e.Terms {
			high, low := max(a.Basis, b.Basis), min(a.Basis, b.Basis)
			row[b.Param] += p.Out[i] * gram[high*(high+1)/2+low] * p.Out[j]
		}
		square := gram[a.Basis*(a.Basis+3)/2]
		if gross[a.Param] += p.Out[i] * square * p.Out[i]; square < dense.Tiny {
			gross[a.Param] = math.Inf(1) // the squares have underflowed
		}
	}
	needed = needed.Intersect(present)
	for k := range n {
		square := normal.At(k, k)
		if rounding := ParameterRounding(math.Sqrt(square), l.X[k]); rt.Finite(rounding) {
			l.Noise += rounding * rounding
		}
		if l.Norms[k] = 0; !needed.Has(k) {
			continue
		}
		if e.Rough && square <= dense.Tiny {
			needed.Put(k, false)
			continue
		}
		if !((e.Rough || dense.Tiny+leastUncancelled*gross[k] < square) && square < dense.Huge) {
			return false
		}
		l.Norms[k] = math.Sqrt(square)
		gradient[k] /= l.Norms[k]
		for j := range k + 1 {
			normal.Set(k, j, normal.At(k, j)/l.Norms[k]/l.Norms[j])
		}
		if e.Rough {
			normal.Add(k, k, roughRidge)
		}
	}
	return dense.Tiny < l.Sum+l.Noise && l.Sum+l.Noise < dense.Huge &&
		l.Factor.Cholesky(normal, gradient, needed, rt.If(e.Rough, 0, leastNormalCondition)) &&
		(e.Rough || l.Factor.InverseCondition(needed) > leastNormalCondition)
}

// SumAt returns twice the cost at x, or +Inf outside the domain, and its resolution. It needs no factorisation.
func (e *Evaluator) SumAt(x []float64) (sum, resolution float64) {
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	e.lineariseIn(&l, x, dense.Set{}, false)
	return l.Sum, l.Resolution()
}
