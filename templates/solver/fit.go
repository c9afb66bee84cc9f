package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A fit has two tiers. Nearly all end in the generated iteration. What that
// cannot settle, and every fit of a model without it, goes to solve.

// vector has a number for each parameter.
type vector = [NumParams]float64

// mask marks some of the parameters.
type mask = [NumParams]bool

// defaultTolerance leaves the parameters about 1e-12 standard errors from the
// minimum. Most fits meet the rounding errors of their residuals first.
const defaultTolerance = 1e-24

// loosestTolerance keeps a fit from calling its start a minimum.
const loosestTolerance = 0.1

// fit is one fit in progress. It lives on the stack: nothing in it may reach the heap.
type fit struct {
	d        *Data
	rows     int // below zero if the columns differ in length
	options  *Options
	held     mask // by the caller
	fitted   int  //optgen:optional
	cache    *cache
	state    *state
	shared   sharedPass
	progress progress   //optgen:optional
	memory   *[]float64 //optgen:optional

	iterations, evaluations int
}

func (s *Solver) fit(res *Result, d *Data, start *Params, shared sharedPass) {
	// A literal would be built aside and copied, and the copy would wait for all that the processor has in hand.
	var f fit
	f.d, f.rows, f.options, f.cache, f.state, f.shared = d, d.rows(), &s.Options, &s.cache, &s.state, shared
	if s.Fixed != (Mask{}) {
		f.held = s.Fixed.array()
	}
	if needsMemory {
		f.memory = &s.memory
	}
	if iterates {
		f.readOptions()
	}
	if !f.begin(res, start, false) {
		return
	}
	if iterates {
		f.iterate()
	}
	f.conclude(res)
}

// begin readies the state, or else fills res and returns false. cached says that the cache already suits the data.
func (f *fit) begin(res *Result, start *Params, cached bool) bool {
	s := f.state
	if f.rows < 1 {
		f.refuse(res, start, BadData)
		return false
	}
	start.copyTo(&s.start)
	f.load(cached)
	if hasInputs && !allFinite(s.inputs[:]) || computesBounds && !f.hasUsableBounds() || f.fittedRows() < leastRows && f.lacksRows() {
		f.refuse(res, start, BadData)
		return false
	}
	if computesBounds {
		moveInside(&s.start, &s.lower, &s.upper)
	} else if hasBounds {
		moveInside(&s.start, &lower, &upper)
	}
	if iterates {
		f.beginIteration()
	}
	return true
}

// load gives the kernels the inputs and the bounds, and the work on the data alone unless that is cached.
func (f *fit) load(cached bool) {
	if hasInputs {
		f.state.inputs = f.d.inputs()
	}
	if hasPrepare && !cached && f.rows <= blockRows {
		fillCache(f.state, f.d, f.cache, 0, f.rows)
	}
	if selects {
		f.fitted = f.countFitted()
	}
	if computesBounds {
		f.state.lower, f.state.upper = boundsOf(f.d, f.rows)
	}
}

func (f *fit) refuse(res *Result, start *Params, status Status) {
	*res = Result{Params: *start, Cost: math.NaN(), RSS: math.NaN(), Status: status}
	if f.options.StdErr {
		f.addStdErr(res)
	}
}

// conclude fills res: from the iteration if that has settled the fit, and otherwise by solving.
func (f *fit) conclude(res *Result) {
	s := f.state
	if iterates && f.progress.converged {
		f.reportConverged(res)
		return
	}
	start, resume := s.start, s.start
	if iterates {
		f.iterations, f.evaluations = f.progress.passes-1, f.progress.passes
	} else {
		f.iterations, f.evaluations = 0, 0
	}
	// A pass that the iteration accepted has shown the data and the start to be sound.
	if iterates && rt.Finite(f.progress.end.cost) {
		// Nothing is gained by resuming where a parameter has run off.
		if f.progress.end.status != Diverged {
			resume = f.progress.end.x
		}
	} else if status := f.objection(); status != NotRun {
		p := paramsOf(&start)
		f.refuse(res, &p, status)
		return
	}
	if iterates && !f.needsRescue() {
		f.reportEnding(res)
		return
	}
	f.callLibrary(res, resume, false)
	// From the start the library may have ended higher than the iteration did.
	if iterates && f.progress.end.status == Diverged && f.isBelow(f.progress.end.cost, 2*res.Cost) {
		f.iterations, f.evaluations = res.Iterations, res.Evaluations
		f.reportEnding(res)
	}
}

// objection returns why the fit cannot begin, or NotRun if it can.
func (f *fit) objection() Status {
	if _, found := f.d.flaw(f.rows); found {
		return BadData
	}
	if !allFinite(f.state.start[:]) {
		return BadStart
	}
	return NotRun
}

func (f *fit) tolerance() float64 {
	if t := f.options.Tolerance; t > 0 {
		return rt.Least(t, loosestTolerance)
	}
	if differences {
		return 1e6 * defaultTolerance
	}
	return defaultTolerance
}

// trace reports a point to Options.Trace, if there is one.
func (f *fit) trace(method string, cost float64, x *vector) {
	if f.options.Trace != nil {
		f.options.Trace(Iteration{Number: f.iterations, Method: method, Cost: cost, Params: append([]float64(nil), x[:]...)})
	}
}

func allFinite(values []float64) bool {
	for _, v := range values {
		if !rt.Finite(v) {
			return false
		}
	}
	return true
}
