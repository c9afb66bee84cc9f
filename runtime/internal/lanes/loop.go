// Package lanes has the loop that steers the generated iteration, for one fit or for several side by side.
//
// The iteration is Levenberg-Marquardt with variable projection. Its arithmetic is in a model's kernels, which have no
// branch and serve a fit in each lane of a vector. No lane reads another, so a result does not depend on the fits beside it.
// The loop decides what is rare: when a descent has ended, whether a second is made, and what is left to the library.
package lanes

import (
	"math"
	"math/bits"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Set has a bit for each lane.
type Set = uint32

// Loop is a run of fits. Its functions take only integers, so that what they work on can stay on the caller's stack.
type Loop struct {
	Model   *problem.Model
	Options *rt.Options
	Results Results
	// State is the kernels', and Width is the number of its lanes that are used.
	State []slot.Slot
	Width int
	// Cancelled, unless it is nil, is asked before each pass whether to give up.
	Cancelled func() bool
	// KeepsBest says that the only fit then reports its best point. Otherwise the results of those in progress are cleared.
	KeepsBest bool

	// Take puts the next fit in a lane, and returns its index among the Results, or -1 if none is left.
	// A fit that has already made passes is as the last of them left it, and is Troubled only if it is the only fit. Any other is at its start, or Idle if it cannot begin.
	Take func(lane int) (fit, passes int)
	// Pass makes a pass in those lanes.
	Pass func(lanes Set)
	// These run the kernels of the same names on at least those lanes. All but Step are nil if the model lacks them.
	Step, Accelerate, Damp, Errors func(lanes Set)
	// Resume lets the library go on from the fit's Result.
	Resume func(lane, fit int)
}

// loop is a Loop in progress.
type loop struct {
	*Loop
	fits []fit // one for each lane
	busy Set
	// isPlain says that a minimum needs no more than to be reported.
	isPlain   bool
	tolerance float64
	limit     int // of a fit's passes
	// The first frees of free are the parameters that the spec does not fix.
	free  [MostFree]uint8
	frees int
	// These are parts of the State.
	scalars     *[slot.Scalars]slot.Slot
	best, norms []slot.Slot
}

// Run makes the fits.
func (l *Loop) Run() {
	if l.Width == 1 {
		l.run(make([]fit, 1))
	} else {
		l.run(make([]fit, slot.Lanes)[:l.Width])
	}
}

// begin returns the Loop in progress, with a lane for each of the fits.
func (l *Loop) begin(fits []fit, tolerance float64) loop {
	r := loop{Loop: l, fits: fits, tolerance: tolerance, limit: Limit(l.Options)}
	r.isPlain = !l.Options.StdErr && !l.Model.Integrated && l.Options.Effort != rt.Thorough && l.Options.Trace == nil
	first := r.lane(0)
	r.scalars, r.best, r.norms = first.scalars(), first.vector(slot.Best), first.vector(slot.Norms)
	for k := range l.Model.Params {
		if !l.Model.AlwaysFixed.Has(k) {
			r.free[r.frees], r.frees = uint8(k), r.frees+1
		}
	}
	return r
}

func (l *Loop) run(fits []fit) {
	r := l.begin(fits, Tolerance(l.Model, l.Options))
	for i := range fits {
		r.reset(i)
	}
	for r.refill(); r.busy != 0; r.refill() {
		if r.Cancelled != nil && r.Cancelled() && r.giveUp() {
			return
		}
		r.Pass(r.busy)
		if undamped := r.busy & r.undamped(); undamped != 0 {
			if r.Step(undamped); r.Accelerate != nil && IsTight(r.tolerance) {
				r.Accelerate(undamped)
			}
		}
		onItsWay := r.undamped() &^ r.countPass()
		r.attend(r.busy &^ onItsWay)
	}
}

func (r *loop) lane(i int) Lane { return LaneOf(r.State, r.Model.Params, i) }

// undamped returns the lanes in that phase. It has no branch, which the processor could not foresee.
func (r *loop) undamped() (lanes Set) {
	for i := len(r.fits) - 1; i >= 0; i-- {
		lanes = lanes<<1 | bit(math.Float64bits(r.scalars[slot.Phase][uint(i)%slot.Lanes]) == math.Float64bits(slot.Undamped))
	}
	return lanes
}

// countPass credits each fit with a pass, and returns the lanes of those that are then due for review.
func (r *loop) countPass() (due Set) {
	for i := len(r.fits) - 1; i >= 0; i-- {
		f := &r.fits[i]
		f.passes++
		due = due<<1 | bit(f.passes >= f.due)
	}
	return due
}

func bit(truth bool) Set {
	if truth {
		return 1
	}
	return 0
}

// refill gives each idle lane a fit that needs a pass, while there is one.
func (r *loop) refill() {
	for idle := (1<<r.Width - 1) &^ r.busy; idle != 0; idle &^= r.busy {
		i := bits.TrailingZeros32(idle)
		f := &r.fits[i]
		if f.index, f.passes = r.Take(i); f.index < 0 {
			return
		}
		r.busy |= 1 << i
		if phase := r.scalars[slot.Phase][i%slot.Lanes]; phase != slot.Undamped || f.passes > 0 && f.passes >= f.due {
			r.attend(1 << i)
		}
	}
}

// attend follows a pass in those lanes. It reports the plain minima, has the troubled fits damped, and reviews all but the former.
func (r *loop) attend(lanes Set) {
	var damped, ended Set
	for rest := lanes; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros32(rest) % slot.Lanes
		switch phase, f := r.scalars[slot.Phase][i], &r.fits[i]; {
		case phase == slot.Converged && r.isPlain && !f.second && !f.watched:
			// No review has changed the fit, so the lane needs no reset.
			r.Results.At(f.index).Take(r.lane(i), r.hasLoss(), rt.Converged, f.passes)
			r.scalars[slot.Phase][i] = slot.Idle
			lanes, r.busy = lanes&^(1<<i), r.busy&^(1<<i)
		case slot.Undamped < phase && phase < slot.Converged:
			damped |= 1 << i
		}
	}
	if damped != 0 && r.Damp != nil {
		r.Damp(damped)
	}
	for ; lanes != 0; lanes &= lanes - 1 {
		if i := bits.TrailingZeros32(lanes); r.review(i) {
			ended |= 1 << i
		}
	}
	if ended != 0 {
		r.finish(ended)
	}
}

// giveUp ends the fits in progress, and reports whether it has. One that keeps its best point may need a last pass, for its cost or its errors.
func (r *loop) giveUp() bool {
	if !r.KeepsBest {
		for ; r.busy != 0; r.busy &= r.busy - 1 {
			index := r.fits[bits.TrailingZeros32(r.busy)].index
			r.Results.Clear(index, index+1)
		}
		return true
	}
	f, l := &r.fits[0], r.lane(0)
	result, cost := r.Results.At(f.index), *l.Scalar(slot.Cost)/2
	if f.weighing || !f.second && cost > math.MaxFloat64 {
		return false
	}
	if !f.second || cost < result.Cost {
		result.Take(l, r.hasLoss(), rt.IterationLimit, f.passes)
	}
	result.Status = rt.IterationLimit
	result.Count(f.passes)
	result.LackErrors(r.Options)
	return true
}
