package problem

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// This file gives each parameter a typical size, for the tests that cannot be relative to its present value.

// SetStart makes x the start, from which the parameters get their typical sizes.
func (e *Evaluator) SetStart(x []float64) {
	copy(e.Start, x)
	e.gauged, e.knowsOrigin = false, false
	for k, v := range x {
		if e.Typical[k] = math.Abs(v); v == 0 {
			e.Typical[k] = rt.If(e.Upper[k] > e.Lower[k], min(1, e.Upper[k]-e.Lower[k]), 1)
		}
	}
}

// Vanished reports whether parameter k, at the value v, has shrunk to under the last digit of its typical size, if that is more than a guess.
func (e *Evaluator) Vanished(k int, v float64) bool {
	return math.Abs(v) <= dense.Epsilon*e.Typical[k] && (e.Start[k] != 0 || e.gauged)
}

// GaugeZeroStarts finds a typical size for each parameter that started at zero: the distance over which it changes the cost by its own size.
func (e *Evaluator) GaugeZeroStarts() {
	if e.gauged || !slices.Contains(e.Start, 0) {
		return
	}
	e.gauged = true
	defer e.Arena.Release(e.Arena.Mark())
	if e.Cost == Objective {
		start := e.NewPoint(e.Start)
		e.Value(&start)
		for k, x := range e.Start {
			if x == 0 && !e.Fixed.Has(k) && start.Defined() {
				e.gaugeObjective(&start, k)
			}
		}
		return
	}
	l := e.NewLinearisation()
	e.Linearise(&l, e.Start, false)
	for k, x := range e.Start {
		if size := math.Sqrt(l.Sum) / l.Norms[k]; x == 0 && size > 0 && rt.Finite(size) {
			e.Typical[k] = size
		}
	}
}

// gaugeObjective searches for that distance, and takes it if the first guess is far out.
func (e *Evaluator) gaugeObjective(start *Point, k int) {
	const (
		stride = 100   // of the search
		widest = 1e200 // leaves room for the parameter's powers
		farOut = 1e5   // a guess within this factor serves
	)
	defer e.Arena.Release(e.Arena.Mark())
	beside := e.NewPoint(start.X)
	matters := func(size float64) (found bool) {
		for _, to := range [...]float64{size, -size} {
			beside.X[k] = e.Clamp(k, to)
			e.Value(&beside)
			found = found || math.Abs(beside.Value-start.Value) >= rt.If(start.Value != 0, math.Abs(start.Value), 1)
		}
		return found
	}
	size := e.Typical[k]
	for size > 1/widest && matters(size/stride) {
		size /= stride
	}
	for size < widest && size < e.Upper[k]-e.Lower[k] && !matters(size) {
		size *= stride
	}
	if ratio := size / e.Typical[k]; 1/widest < size && size < widest && max(ratio, 1/ratio) > farOut {
		e.Typical[k] = size
	}
}
