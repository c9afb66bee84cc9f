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
}

// ResultsOf returns that view.
func ResultsOf[R Shape[Params], Params any](dst []R) Results {
	var params Params
	size := int(unsafe.Sizeof(dst[0]))
	return Results{unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), len(dst)*size), int(unsafe.Sizeof(params) / 8), size}
}

// Len returns the number of results.
func (r Results) Len() int { return len(r.bytes) / r.size }

// Clear zeroes the results from lo up to hi, which gives them the Status NotRun.
func (r Results) Clear(lo, hi int) { clear(r.bytes[lo*r.size : hi*r.size]) }

// Result is a view of one.
type Result struct {
	*Outcome
	Params, StdErr []float64
}

// At returns result i.
func (r Results) At(i int) Result {
	first := unsafe.Pointer(&r.bytes[i*r.size])
	outcome := unsafe.Add(first, 8*r.params)
	stdErr := unsafe.Add(outcome, unsafe.Sizeof(Outcome{}))
	return Result{(*Outcome)(outcome), unsafe.Slice((*float64)(first), r.params), unsafe.Slice((*float64)(stdErr), r.params)}
}

// Take sets the point and the sums from the lane's best point, with that status and after so many passes. The errors are zero.
func (r Result) Take(l Lane, hasLoss bool, status rt.Status, passes int) {
	best, i := l.Slots[VectorAt(int(l.params), slot.Best):][:len(r.Params)], uint(l.index)%slot.Lanes
	stdErr := r.StdErr[:len(best)]
	for k := range best {
		r.Params[k], stdErr[k] = best[k][i], 0
	}
	r.Cost, r.RSS = *l.Scalar(slot.Cost)/2, *l.Scalar(slot.Cost)
	if hasLoss {
		r.RSS = *l.Scalar(slot.RSS)
	}
	r.Status = status
	r.Count(passes)
}

// Count sets the counts of a fit that has made so many passes. Each pass but the first tries a step, and a fit that converges takes at least one.
func (r Result) Count(passes int) {
	r.Iterations, r.Evaluations = max(passes-1, 0), passes
	if r.Status == rt.Converged {
		r.Iterations = max(r.Iterations, 1)
	}
}

// TakeErrors copies the lane's standard errors, and reports whether they can be trusted.
func (r Result) TakeErrors(l Lane) bool {
	for k := range r.StdErr {
		r.StdErr[k] = *l.Element(slot.StdErr, k)
	}
	return *l.Scalar(slot.Doubtful) == 0
}

// LackErrors makes the standard errors NaN, if the options ask for them.
func (r Result) LackErrors(o *rt.Options) {
	for k := range r.StdErr {
		r.StdErr[k] = rt.If(o.StdErr, math.NaN(), 0)
	}
}
