package lanes

import (
	"math"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Shape is the shape of a generated Result, so the compiler checks what Results relies on. Params has only float64s.
type Shape[Params any] interface {
	~struct {
		Params                  Params
		Cost, RSS               float64
		Iterations, Evaluations int
		Status                  rt.Status
		StdErr                  Params `json:",omitzero"`
	}
}

// Outcome is what such a Result has between its Params and its StdErr.
type Outcome struct {
	Cost, RSS               float64
	Iterations, Evaluations int
	Status                  rt.Status
}

// Results is a view of a slice of generated Results.
type Results struct {
	bytes        []byte
	params, size int
	// Derived, unless it is nil, has room for what follows StdErr in the state, for each fit.
	Derived []float64
}

// ResultsOf returns that view.
func ResultsOf[R Shape[Params], Params any](dst []R) Results {
	var params Params
	size := int(unsafe.Sizeof(dst[0]))
	return Results{unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst)*size), int(unsafe.Sizeof(params) / 8), size, nil}
}

// Len returns the number of results.
func (r *Results) Len() int { return len(r.bytes) / r.size }

// Clear zeroes the results from lo up to hi, which gives them the Status NotRun.
func (r *Results) Clear(lo, hi int) { clear(r.bytes[lo*r.size : hi*r.size]) }

// Result is a view of one. It is small, so that the compiler keeps it in registers.
type Result struct {
	*Outcome
	params int
}

// At returns result i.
func (r *Results) At(i int) Result {
	return Result{(*Outcome)(unsafe.Pointer(&r.bytes[i*r.size+8*r.params])), r.params}
}

// Params returns the parameters, which precede the Outcome.
func (r Result) Params() []float64 {
	return unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(r.Outcome), -8*r.params)), r.params)
}

// StdErr returns their standard errors, which follow it.
func (r Result) StdErr() []float64 {
	return unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(r.Outcome), unsafe.Sizeof(Outcome{}))), r.params)
}

// Take sets the point and the sums from the lane's best point, with that status and after so many passes. The errors are zero.
func (r Result) Take(l Lane, hasLoss bool, status rt.Status, passes int) {
	params, scalars, i := r.Params(), l.scalars(), uint(l.index)%slot.Lanes
	best, stdErr := l.Slots[VectorAt(r.params, slot.Best):][:len(params)], r.StdErr()[:len(params)]
	for k := range params {
		params[k], stdErr[k] = best[k][i], 0
	}
	r.Cost, r.RSS, r.Status = scalars[slot.Cost][i]/2, scalars[slot.Cost][i], status
	if hasLoss {
		r.RSS = scalars[slot.RSS][i]
	}
	r.Count(passes)
}

// Count sets the counts of a fit that has made so many passes. Each pass but the first tries a step, and a fit that converges takes at least one.
func (r Result) Count(passes int) {
	r.Iterations, r.Evaluations = max(passes-1, 0), passes
	if r.Status == rt.Converged {
		r.Iterations = max(r.Iterations, 1)
	}
}

// TakeErrors copies the lane's standard errors to result i, and reports whether they can be trusted.
func (r *Results) TakeErrors(i int, l Lane) bool {
	to, from, index := r.At(i).StdErr(), l.Slots[VectorAt(r.params, slot.StdErr):], uint(l.index)%slot.Lanes
	for k := range to {
		to[k] = from[k][index]
	}
	trusted := *l.Scalar(slot.Doubtful) == 0
	if trusted && len(r.Derived) > 0 {
		each := len(r.Derived) / r.Len()
		for k := range each {
			r.Derived[i*each+k] = from[len(to)+k][index]
		}
	}
	return trusted
}

// ForgetDerived makes what the kernel has said of result i's derived values NaN.
func (r *Results) ForgetDerived(i int) {
	each := len(r.Derived) / r.Len()
	for k := range each {
		r.Derived[i*each+k] = math.NaN()
	}
}

// LackErrors makes the standard errors NaN, if the options ask for them.
func (r Result) LackErrors(o *rt.Options) {
	for k, stdErr := 0, r.StdErr(); k < len(stdErr); k++ {
		stdErr[k] = rt.If(o.StdErr, math.NaN(), 0)
	}
}
