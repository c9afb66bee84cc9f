package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
	"github.com/optgen/optgen/runtime/library/slot"
)

// vector has a number for each parameter.
type vector = [NumParams]float64

// mask marks some of the parameters.
type mask = [NumParams]bool

// lanes is a slot of the state. It has a number for each of the fits that go on side by side.
type lanes = [slotLanes]float64

// state is what the kernels work on.
type state [numSlots]lanes

// fit is one fit's data and work space. It lives on the stack: nothing in it may reach the heap.
type fit struct {
	d     *Data
	rows  int  // below zero if the columns differ in length
	held  mask // by the caller
	state *state
	lane  int
	cache *cache
	// prepared says that the cache and the tracks suit the data, and so may the lookups.
	prepared   bool //optgen:optional
	hasLookups bool //optgen:optional
	shared     sharedPass
	low, high  vector  //optgen:optional
	memory     *memory //optgen:optional
	// packed says that it is one of a stack's or a search's, whose integrations have a lane each.
	packed bool //optgen:optional
}

// newFit returns a fit of d in the Solver's work space.
func (s *Solver) newFit(d *Data) fit {
	f := fit{d: d, held: s.Fixed.array(), state: &s.state, cache: &s.cache}
	if needsMemory {
		f.memory = &s.memory
	}
	f.load()
	return f
}

// fit makes one fit. Most meet no trouble, and end here. Any other goes on in the library's loop.
func (s *Solver) fit(res *Result, d *Data, start *Params, shared sharedPass) {
	// A literal would be built aside and copied, and the copy would wait for all that the processor has in hand.
	var fits [1]fit
	fits[0].d, fits[0].state, fits[0].cache, fits[0].shared = d, &s.state, &s.cache, shared
	if needsMemory {
		fits[0].memory = &s.memory
	}
	f := &fits[0]
	if s.Fixed != (Mask{}) {
		f.held = s.Fixed.array()
	}
	f.load()
	usable, passes := f.begin(start), 0
	if iterates && !hasTracks && usable {
		most, tight := library.Begin(model, &s.Options, s.state[:])
		for ; passes < most && s.state[phaseAt][0] == slot.Undamped; passes++ {
			f.pass()
			if stepAlone(s.state[:], 0); tight {
				s.state.accelerate(1)
			}
		}
		if passes > 0 && s.state[phaseAt][0] == slot.Converged && !s.Options.StdErr {
			if f.report(res, passes); !rotates || library.IsPrincipal(model, library.ResultOf(res)) {
				return
			}
		}
		if passes > 0 {
			s.state.stepBack()
		}
	}
	run(library.Job{Options: &s.Options, Results: library.ResultOf(res), Hi: 1, Passes: passes, Load: func(int, int) bool { return usable }}, fits[:], nil)
}

// report fills the result of a fit that has converged in the first lane.
func (f *fit) report(res *Result, passes int) {
	var x vector
	for k := range x {
		x[k] = f.state[bestAt+k][0]
	}
	res.Params, res.Cost, res.RSS = paramsOf(&x), f.state[costAt][0]/2, f.state[costAt][0]
	if hasLoss {
		res.RSS = f.state[rssAt][0]
	}
	res.Iterations, res.Evaluations, res.Status = max(passes-1, 1), passes, Converged
}

// run has the library make a job's fits, in those lanes of one state. If the fits are a stack's, its own lanes may take their place.
func run(job library.Job, fits []fit, curves *library.Stack) {
	job.Model = model
	job.Resume = func(lane, i int) { fits[lane].resume(&job, i) }
	if iterates {
		job.State, job.Width = fits[0].state[:], len(fits)
		job.Pass = func(set uint32) { makePasses(fits, set) }
		job.Step = func(set uint32) { fits[0].state.step(len(fits), set) }
	}
	if accelerates {
		job.Accelerate = fits[0].state.accelerate
	}
	if damps {
		job.Damp = fits[0].state.damp
	}
	if keepsErrors {
		job.Errors = func(set uint32) {
			for l := range vectorsOf(set) {
				stdErrors(job.State, l)
			}
		}
	}
	if stacks && looksUp {
		job.LookUp, job.Lookups = func() { fits[0].lookUp(fits[0].point(xAt)) }, &fits[0].memory.lookups
	}
	if stacks && curves != nil && job.RunInLanes(curves, func(i int, values []float64) { *(*[numShared]float64)(values) = sharedRow(fits[0].d, i) }) {
		return
	}
	job.Run()
}

// makePasses makes a pass in each lane of the set. They are independent, so the processor overlaps them.
func makePasses(fits []fit, set uint32) {
	if integrates {
		integrateLanes(fits, set)
	}
	for l := range fits {
		if set>>l&1 != 0 {
			fits[l].pass()
		}
	}
}

// vectorsOf yields the first lane of each vector that has one of the set.
func vectorsOf(set uint32) func(yield func(lane int) bool) {
	return func(yield func(int) bool) {
		for l, width := 0, max(vectorLanes(), 1); set>>l != 0; l += width {
			if set>>l&(1<<width-1) != 0 && !yield(l) {
				return
			}
		}
	}
}

// step runs the form of that kernel which suits so many lanes, on those of the set.
func (s *state) step(width int, set uint32) {
	if width == 1 {
		stepAlone(s[:], 0)
		s.stepBack()
		return
	}
	for l := range vectorsOf(set) {
		step(s[:], l)
	}
}

// accelerate runs that kernel, if there is one, on the lanes of the set.
func (s *state) accelerate(set uint32) {
	if accelerates {
		for l := range vectorsOf(set) {
			accelerate(s[:], l)
		}
	}
}

// damp runs that kernel on the lanes of the set.
func (s *state) damp(set uint32) {
	for l := range vectorsOf(set) {
		damp(s[:], l)
	}
}

// stepAloneGo is stepAlone without assembly of its own. It may also step the lane beside it, which must not be in use.
//
//optgen:if iterates
func stepAloneGo(slots []lanes, lane int) {
	for k := range NumParams {
		slots[normsAt+k][lane] = slots[xAt+k][lane]
	}
	step(slots, lane)
}

// stepBack follows stepAlone. It returns a fit that is not to move on to the point of its last pass.
func (s *state) stepBack() {
	for k := 0; k < NumParams && s[phaseAt][0] != slot.Undamped; k++ {
		s[xAt+k][0] = s[normsAt+k][0]
	}
}

// load notes what follows from the data alone.
func (f *fit) load() {
	f.rows = f.d.rows()
	if computesScale {
		f.d.scale = scaleOf(f.d, f.d.shortest())
	}
	if hasInputs {
		for j, v := range f.d.inputs() {
			f.state[inputsAt+j][f.lane] = v
		}
	}
	if computesBounds {
		f.low, f.high = boundsOf(f.d, f.d.shortest())
	}
}

// bounds returns the parameters' bounds for the fit's data.
func (f *fit) bounds() (low, high *vector) {
	if computesBounds {
		return &f.low, &f.high
	}
	return &lower, &upper
}

// begin gives the kernels the start, and what the fit may move and how far. It reports whether a pass can be made.
func (f *fit) begin(start *Params) (usable bool) {
	var x vector
	start.copyTo(&x)
	usable = f.rows > 0
	if hasInputs {
		inputs := f.d.inputs()
		usable = usable && rt.AllFinite(inputs[:])
	}
	if computesScale {
		usable = usable && f.d.scale > 0
	}
	s, l := f.state, uint(f.lane)%slotLanes
	for k, v := range &x {
		if hasBounds {
			low, high := f.bounds()
			v = within(v, low[k], high[k])
		}
		s[startAt+k][l] = v
		if iterates && computesBounds {
			s[lowerAt+k][l], s[upperAt+k][l], usable = f.low[k], f.high[k], usable && f.low[k] <= f.high[k]
		}
		if iterates {
			s[holdAt+k][l] = rt.If(f.held[k] || computesBounds && f.low[k] == f.high[k], math.Inf(1), 0)
		}
	}
	return usable
}

// within returns v, moved inside the bounds.
func within(v, low, high float64) float64 {
	if v > high {
		v = high
	}
	if v < low {
		v = low
	}
	return v
}

// point returns the vector that the state has from that slot on.
func (f *fit) point(first int) (x vector) {
	for k := range x {
		x[k] = f.state[first+k][f.lane]
	}
	return x
}

// resume has the library complete result i of the job.
func (f *fit) resume(job *library.Job, i int) {
	var total sums
	l := link{fit: f, columns: f.d.columns(), sums: &total, out: new(results)}
	p, start := l.problem(l.eval), f.point(startAt)
	if needsMemory {
		p.Memory = f.reserve(&p)
	}
	if fitsSubsets && job.Options.Effort == Thorough {
		f.resumeWithSubsets(job, p, i, start[:])
		return
	}
	if integrates && damps && job.Options.Effort == Thorough {
		f.resumeWithStretches(job, p, i, start[:])
		return
	}
	switch {
	case isPolyhedral:
		job.Polyhedral(&p, i, start[:])
	case minimises:
		job.Minimise(&p, i, start[:])
	default:
		job.Squares(&p, i, start[:])
	}
}

// reserve returns the memory that the library needs for each row.
func (f *fit) reserve(p *library.Problem) []float64 {
	f.memory.library = p.Reserve(f.memory.library)
	return f.memory.library
}
