package problem

import (
	"math"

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
	fused := !byQR && e.fromNormalEquations(l, needed)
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
		qr.AddPriors()
	}
	qr.End()
}

// SumAt returns twice the cost at x, or +Inf outside the domain, and its resolution. It needs no factorisation.
func (e *Evaluator) SumAt(x []float64) (sum, resolution float64) {
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	e.lineariseIn(&l, x, dense.Set{}, false)
	return l.Sum, l.Resolution()
}

// GradientAt sets g to the cost's gradient at x, by the parameters times the scales. It sets l too, but need not set its Factor.
func (e *Evaluator) GradientAt(g []float64, l *Linearisation, x, scales []float64) {
	defer e.Arena.Release(e.Arena.Mark())
	if copy(l.X, x); !e.Penalty.On && e.makeFusedPass(x) {
		if _, trusted := e.measureColumns(l, g, e.PriorsAt(e.NewPriors(), x), e.Free()); trusted {
			for k, norm := range l.Norms {
				g[k] *= norm / scales[k]
			}
			return
		}
	}
	e.Linearise(l, x, !e.Penalty.On)
	l.ScaledGradient(g, scales)
}
