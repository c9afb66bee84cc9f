package problem

import "math"

// Origin describes a smooth fit at its start, with the linear parameters at their best.
type Origin struct {
	X []float64
	// Norms has those of the Jacobian's columns, and InverseCondition is that of JᵀJ. Sum is +Inf outside the domain.
	Norms                 []float64
	Sum, InverseCondition float64
	// Sound says that the Jacobian has full rank, and that each parameter has an effect.
	Sound bool
}

// Origin returns that description. It makes a few passes the first time that it is asked about a start.
func (e *Evaluator) Origin() Origin {
	// A nonlinear parameter has an effect if a change by its typical size moves the residuals by this share of their own.
	const leastEffect = 1e-6
	// Under this reciprocal condition number Newton's step has no digits.
	const leastCondition = 1e-12

	o := &e.origin
	if e.knowsOrigin {
		return *o
	}
	defer e.Arena.Release(e.Arena.Mark())
	l := e.NewLinearisation()
	e.Linearise(&l, e.Start, false)
	copy(o.Norms, l.Norms)
	if !e.Projected().Empty() {
		e.Project(&l, false)
	}
	copy(o.X, l.X)
	o.Sum, o.InverseCondition, e.knowsOrigin = l.Sum, l.Factor.InverseCondition(e.Active(&l)), !e.Refused
	o.Sound = l.Defined() && o.InverseCondition > leastCondition
	for k, norm := range l.Norms {
		// A bound may have stopped an amplitude at zero.
		if norm > 0 {
			o.Norms[k] = norm
		}
		o.Sound = o.Sound && (e.Fixed.Has(k) || e.Linear.Has(k) || o.Norms[k]*e.Typical[k] > leastEffect*math.Sqrt(l.Sum))
	}
	return *o
}
