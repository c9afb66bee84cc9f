package squares

import (
	"math"
	"strings"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The secant methods evaluate no derivative. They keep an estimate of the Jacobian in memory,
// and correct it by Broyden's update with the residuals at each trial point, so that a step
// costs one or two evaluations of the model. Once they stop gaining, central differences
// finish the fit. Use them when a function has no derivative and is dear to call.

// MemorySize returns the length that the Evaluator's Memory must have.
func MemorySize(p *problem.Problem) int {
	if !strings.HasPrefix(p.Model.Method, "secant-") {
		return 0
	}
	return p.Rows * p.Model.PerRow * (p.Model.Params + 3)
}

// secants holds each residual's estimated equation at the descent's point, and its value at a trial point.
type secants struct {
	equations dense.Matrix
	trial     []float64
}

// approachBySecants moves the descent towards the minimum while the estimate keeps its predictions.
func (d *descent) approachBySecants() {
	const (
		spareFailures = 5     // beyond one for each column, which may need correcting
		leastShare    = 1e-10 // of the sum: an estimate cannot predict a smaller reduction
		dominant      = 0.8   // a step with this share of its length in one parameter corrects that column
	)
	e, here, n := d.e, &d.here, d.e.Params
	if !e.BeginEquations() {
		return
	}
	defer e.Arena.Release(e.Arena.Mark())
	count := e.Rows * e.PerRow
	s := secants{dense.Matrix{Rows: count, Cols: n + 2, Data: e.Memory[:count*(n+2)]}, e.Memory[count*(n+2):][:count]}
	x, u, aside, block := e.Arena.Vector(n), e.Arena.Vector(n), e.Arena.Vector(n), e.NewBlock()
	for lo := 0; lo < e.Rows; {
		equations := e.PlainEquations(block, here.X, lo)
		copy(s.equations.Data[lo*e.PerRow*(n+2):], equations.Data)
		lo += equations.Rows / e.PerRow
	}
	for failures, next := 0, 0; failures < n+spareFailures && !e.Done(d.end); next = (next + 1) % n {
		d.trace()
		if d.solveModel(); d.full.Reduction <= max(d.tolerance(), leastShare)*here.Sum+here.Resolution() {
			break
		}
		d.rescale()
		predicted := d.dampedStep(x)
		// Steps that ignore a parameter never correct its column, so each gets a step of its own in turn.
		if here.StepTo(u, x); !e.Fixed.Has(next) && math.Abs(u[next]) < dominant*dense.Norm(u) {
			copy(aside, here.X)
			aside[next] = e.Clamp(next, aside[next]+e.DifferenceStep(next, here.X)/10)
			s.update(e, here, aside)
		}
		if e.Iterations++; !s.update(e, here, x) {
			break
		}
		s.fold(e, &d.trial, x, true)
		gainRatio := (here.Sum - d.trial.Sum) / max(predicted, here.Resolution())
		if d.region.resize(gainRatio, d.region.length(u)); gainRatio > leastGainRatio {
			here.Copy(&d.trial)
			for i, r := range s.trial {
				s.equations.Set(i, n, r)
			}
			failures = 0
		} else {
			s.fold(e, here, here.X, false)
			failures++
		}
	}
	if e.Linearise(&d.trial, here.X, true); d.trial.Defined() {
		here.Copy(&d.trial)
	}
}

// update evaluates the residuals at x, and reports whether the budget allowed that. If they are finite,
// it makes the least change to the estimate, in l's variables, with which it would have predicted them.
func (s secants) update(e *problem.Evaluator, l *problem.Linearisation, x []float64) bool {
	if !e.BeginPasses(1) {
		return false
	}
	for lo := 0; lo < e.Rows; {
		lo += len(e.Residuals(s.trial[lo*e.PerRow:], x, lo)) / e.PerRow
	}
	defer e.Arena.Release(e.Arena.Mark())
	step, direction := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	dense.Sub(step, x, l.X)
	l.StepTo(direction, x)
	length := dense.Norm(direction)
	if length == 0 || !rt.Finite(dense.Dot(s.trial, s.trial)) {
		return true
	}
	for k, norm := range l.Norms {
		direction[k] = direction[k] / length * norm
	}
	for i, r := range s.trial {
		equation := s.equations.Row(i)
		missed := r - equation[e.Params] - dense.Dot(step, equation)
		dense.AddScaled(equation[:e.Params], missed/length, direction)
	}
	return true
}

// fold sets l to the estimated problem at x, which is the trial point or the estimate's own.
func (s secants) fold(e *problem.Evaluator, l *problem.Linearisation, x []float64, isTrial bool) {
	defer e.Arena.Release(e.Arena.Mark())
	copy(l.X, x)
	n, stream, row := e.Params, e.NewStream(l, false), e.Arena.Matrix(e.PerRow, e.Params+2)
	for i := range e.Rows {
		copy(row.Data, s.equations.Data[i*len(row.Data):])
		for j := range row.Rows {
			equation := row.Row(j)
			if equation[n+1] = 0; isTrial {
				equation[n] = s.trial[i*e.PerRow+j]
			}
			for k, v := range x {
				equation[n+1] += problem.ParameterRounding(equation[k], v)
			}
			if e.Correlated {
				e.Whiten(i, equation)
			}
		}
		stream.AddRows(row, i)
	}
	stream.AddPriors()
	stream.End()
}
