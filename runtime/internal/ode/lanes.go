package ode

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library/scheme"
	"github.com/optgen/optgen/runtime/library/slot"
)

// lanes is an integrator's place in its Group: the Group's width of lanes, from first on.
type lanes struct {
	*Group
	first int
	// blocks are those that hold the solution, its peaks and its rises, or nil while the integrator does.
	blocks []block
	// waiting says that an attempt is with the kernel, stiff that the blocks are the implicit method's, and advanced that their last attempt was accepted.
	waiting, stiff, advanced bool
	// polynomials has the interpolant of each observed state, followed by those of its sensitivities.
	polynomials []polynomial
}

// lane is the slots of one of them.
type lane struct {
	slots []slot.Slot
	index uint
}

func (l *lanes) lane(i int) lane {
	at := uint(l.first + i)
	return lane{l.blocks[at/slot.Lanes].slots, at % slot.Lanes}
}

func (l lane) at(i int) *float64 { return &l.slots[i][l.index%slot.Lanes] }

func (l lane) write(first int, values []float64) {
	slots := l.slots[first:][:len(values)]
	for j, v := range values {
		slots[j][l.index%slot.Lanes] = v
	}
}

func (l lane) read(first int, values []float64) {
	slots := l.slots[first:][:len(values)]
	for j := range values {
		values[j] = slots[j][l.index%slot.Lanes]
	}
}

// holder returns the lane that has part j of a state, which is the state itself or else its sensitivity to parameter j - 1. It also returns which part of that lane it is.
func (l *lanes) holder(j int) (_ lane, part int) {
	if l.isSpread && j > 0 {
		return l.lane(j - 1), 1
	}
	return l.lane(0), j
}

// readParts fills a whole solution, or its peaks, from that slot on.
func (l *lanes) readParts(first int, y []float64) {
	for j, n := 0, l.system.States; j*n < len(y); j++ {
		holder, part := l.holder(j)
		holder.read(first+part*n, y[j*n:][:n])
	}
}

// vacate gives up the lanes. A kernel may still run on them for the others' sake, but no longer moves them.
func (l *lanes) vacate() {
	for i := 0; l.blocks != nil && i < l.width; i++ {
		*l.lane(i).at(scheme.Advance) = 0
	}
	l.blocks = nil
}

// enterLanes hands the attempt to its method's kernel, and reports whether there is one.
func (in *integrator) enterLanes() bool {
	l := &in.lanes
	if l.blocks == nil || l.stiff != in.stiff {
		if l.Explicit == nil || in.stiff && l.Implicit == nil {
			return false
		}
		in.leaveLanes()
		in.fillLanes()
	}
	length, elapsed := in.direction*in.step.length, in.direction*in.elapsed
	advance, excuse := rt.If(l.advanced, 1, 0), rt.If(in.excusesZeros, 1, 0)
	passesRow := in.until(in.table.times[in.entry]) < in.step.end
	for at := uint(l.first); at < uint(l.first+l.width); at++ {
		b, i := &l.blocks[at/slot.Lanes], at%slot.Lanes
		scalars := (*[scheme.Scalars]slot.Slot)(b.slots)
		scalars[scheme.Length][i], scalars[scheme.Advance][i], scalars[scheme.Excuse][i], b.slots[l.Arguments+elapsedAt][i] = length, advance, excuse, elapsed
		if b.stepping |= 1 << i; passesRow {
			b.interpolating |= 1 << i
		}
	}
	return true
}

// fillLanes puts the integration in the lanes of the method that it is to use.
func (in *integrator) fillLanes() {
	l, n := &in.lanes, in.States
	if l.blocks, l.stiff, l.advanced = l.explicit, in.stiff, false; in.stiff {
		l.blocks = l.implicit
	}
	for i := range l.width {
		// The lane has the states, and the sensitivities from parameter i on.
		own, from, to := l.lane(i), (1+i)*n, (1+i+l.params)*n
		own.write(l.Solution, in.y[:n])
		own.write(l.Solution+n, in.y[from:to])
		own.write(l.Peaks, in.peaks[:n])
		own.write(l.Peaks+n, in.peaks[from:to])
		own.write(l.PerParam, in.perParam[i:][:l.params])
		own.write(l.Floors, in.floors)
		own.write(l.Rises, in.rises)
		own.write(l.Arguments, in.arguments)
		if *own.at(scheme.Tolerance) = in.tolerance; l.isSpread && l.params > 0 {
			*own.at(l.Arguments + len(in.arguments) + i) = 1
		}
	}
}

// takeFromLanes follows the kernel. An attempt that it could not make is made by the loops, which take the limits of derivatives.
func (in *integrator) takeFromLanes() {
	l := &in.lanes
	l.advanced = false
	first := l.lane(0)
	factor := *first.at(scheme.Factor)
	for i := 1; i < l.width; i++ {
		factor = min(factor, *l.lane(i).at(scheme.Factor))
	}
	switch {
	case math.IsNaN(factor):
		if !in.tryInLoops() {
			in.endWalk()
		}
		return
	case *first.at(scheme.Recovered) != 0:
		first.read(l.Floors, in.floors)
		in.recovered = true
		return
	}
	// The routines that watch for switches and pulses need the solution after every step.
	watches := in.Switches > 0 || in.Pace != nil
	if watches {
		l.readParts(l.Next, in.next)
	}
	if in.passes(rt.If(factor > 0, factor, math.NaN())) {
		if l.advanced = true; watches {
			in.y, in.next = in.next, in.y
		}
		in.accept(*first.at(scheme.Radius))
	}
}

// leaveLanes takes the solution back from the lanes, if they have it.
func (in *integrator) leaveLanes() {
	l := &in.lanes
	if l.blocks == nil {
		return
	}
	l.readParts(l.Peaks, in.peaks)
	l.lane(0).read(l.Rises, in.rises)
	if l.advanced {
		l.readParts(l.Solution, in.next)
		l.readParts(l.Next, in.y)
		in.notePeaks()
	} else {
		l.readParts(l.Solution, in.y)
	}
	l.vacate()
	in.stale = true
}

// present returns part j of a state.
func (in *integrator) present(state, j int) float64 {
	l := &in.lanes
	if l.blocks == nil {
		return in.y[j*in.States+state]
	}
	holder, part := l.holder(j)
	if l.advanced {
		return *holder.at(l.Next + part*in.States + state)
	}
	return *holder.at(l.Solution + part*in.States + state)
}

// peak returns a state's greatest size so far.
func (in *integrator) peak(state int) float64 {
	if l := &in.lanes; l.blocks != nil {
		return larger(*l.lane(0).at(l.Peaks + state), math.Abs(in.present(state, 0)))
	}
	return in.peaks[state]
}

// findPolynomials notes where the kernel leaves them.
func (l *lanes) findPolynomials() {
	l.blocks = l.explicit
	for o := range l.system.Observed {
		for j := range 1 + l.system.Params {
			holder, part := l.holder(j)
			first := l.Polynomials + (o*(1+l.params)+part)*scheme.Coefficients
			l.polynomials = append(l.polynomials, polynomial{(*[scheme.Coefficients]slot.Slot)(holder.slots[first:]), holder.index})
		}
	}
	l.blocks = nil
}
