package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// A fit has two tiers. Nearly all end in the generated iteration. What that
// cannot settle, and every fit of a model without it, goes to solve.

// vector has a number for each parameter.
type vector = [NumParams]float64

// mask marks some of the parameters.
type mask = [NumParams]bool

// fit is one fit in progress. It lives on the stack: nothing in it may reach the heap.
type fit struct {
	d         *Data
	rows      int // below zero if the columns differ in length
	options   *Options
	held      mask // by the caller
	fitted    int  //optgen:optional
	cache     *cache
	state     *state
	shared    sharedPass
	cancelled func() bool    // nil outside a batch
	progress  solve.Progress //optgen:optional
	end       vector         //optgen:optional
	memory    *memory        //optgen:optional
	rough     bool           //optgen:optional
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
	if f.begin(res, start, false) {
		if iterates {
			f.iterate()
		}
		f.conclude(res)
	}
}

// begin readies the state, or else fills res and returns false. cached says that the cache already suits the data.
func (f *fit) begin(res *Result, start *Params, cached bool) bool {
	s := f.state
	if (hasInputs || hasPrepare || selects || computesBounds || hasTracks) && f.rows > 0 {
		f.load(cached)
	}
	if selects && f.rows < 1 || hasInputs && !rt.AllFinite(s.inputs[:]) || computesBounds && !solve.UsableBounds(&model, f.held[:], s.lower[:], s.upper[:]) || f.fittedRows() < leastRows && f.d.check(f.held, false) != nil {
		f.refuse(res, *start, BadData)
		return false
	}
	start.copyTo(&s.start)
	if computesBounds {
		moveInside(&s.start, &s.lower, &s.upper)
	} else if hasBounds {
		moveInside(&s.start, &lower, &upper)
	}
	if iterates {
		f.progress.Begin()
		// A copy of the whole array would load pairs of numbers that were just stored singly, which stalls the processor.
		for k := range s.start {
			s.x[k], s.last[k], s.best[k] = s.start[k], s.start[k], s.start[k]
		}
		s.cost, s.predicted = math.Inf(1), 0
	}
	if iterates && computesBounds {
		f.setHold()
	}
	if iterates && damps {
		s.phase = undamped
	}
	if iterates && hasLoss {
		s.blend = 1
	}
	return true
}

// load gives the kernels the inputs, the bounds and the tracks, and the work on the data alone unless that is cached.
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
	if hasTracks {
		f.loadTracks(f.rows)
	}
}

func (f *fit) refuse(res *Result, start Params, status Status) {
	*res = Result{Params: start, Cost: math.NaN(), RSS: math.NaN(), Status: status}
	if f.options.StdErr {
		f.addStdErr(res)
	}
}

// conclude fills res: from the iteration if that has settled the fit, and otherwise by solving.
func (f *fit) conclude(res *Result) {
	// The iteration needs the checks only if its first pass fails, so good data cost it nothing.
	switch {
	case iterates && f.progress.Converged:
		f.reportConverged(res)
	case (!iterates || !f.progress.Accepted()) && f.d.check(f.held, false) != nil:
		f.refuse(res, paramsOf(&f.state.start), BadData)
	case (!iterates || !f.progress.Accepted()) && !rt.AllFinite(f.state.start[:]):
		f.refuse(res, paramsOf(&f.state.start), BadStart)
	case iterates:
		f.reportEnding(res)
	default:
		var stdErr vector
		x := f.state.start
		report(res, f.callLibrary(solve.Outcome{}, &x, &stdErr), &x, &stdErr)
	}
}

// reportEnding is for an iteration that has met trouble. The library may go on with the fit.
func (f *fit) reportEnding(res *Result) {
	var stdErr vector
	view := f.view()
	end, rescue := f.progress.Conclude(&view, func() bool {
		l := link{fit: f, out: new(results)}
		p := l.problem(l.eval)
		return solve.MissesSignal(&p, f.end[:])
	})
	if x := f.state.x; rescue {
		rescued := f.callLibrary(solve.Outcome{Iterations: end.Iterations, Evaluations: end.Evaluations}, &x, &stdErr)
		if !f.progress.Prevails(rescued) {
			report(res, rescued, &x, &stdErr)
			return
		}
		end.Iterations, end.Evaluations = rescued.Iterations, rescued.Evaluations
	}
	if report(res, end, &f.end, &vector{}); f.options.StdErr {
		f.addStdErr(res)
	}
}

// report fills res, or clears it if the fit was cancelled.
func report(res *Result, end solve.Outcome, x, stdErr *vector) {
	if *res = (Result{}); end.Status != NotRun {
		*res = Result{paramsOf(x), end.Cost, end.RSS, end.Iterations, end.Evaluations, end.Status, paramsOf(stdErr)}
	}
}
