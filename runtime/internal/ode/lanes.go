package ode

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library/scheme"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Group is up to slot.Lanes integrations of one System that go on side by side, so that a kernel can take their steps at once.
type Group struct {
	system *System
	// The first count of the members have been given an integration.
	members []*integrator
	count   int
	// Each method has slots of its own.
	explicit, implicit []slot.Slot
}

// Group returns an empty one. It must be ended by Finish.
func (s *System) Group() *Group {
	g, ok := s.spare.Get().(*Group)
	if !ok {
		g = &Group{system: s}
	}
	return g
}

// next returns the member that takes the next integration.
func (g *Group) next() *integrator {
	if s := g.system; g.count == len(g.members) {
		in := newIntegrator(s)
		in.lane = lane{Group: g, Layout: scheme.LayoutOf(s.States, s.Params, len(s.Observed)), index: uint(g.count)}
		if size := in.lane.Arguments + len(in.arguments); g.count == 0 && s.Lanes > 0 {
			g.explicit, g.implicit = slotsFor(s.Explicit, size), slotsFor(s.Implicit, size)
		}
		g.members = append(g.members, in)
	}
	return g.members[g.count]
}

func slotsFor(kernel Step, size int) []slot.Slot {
	if kernel == nil {
		return nil
	}
	return make([]slot.Slot, size)
}

// Add gives an Addition to the integration that is begun next.
func (g *Group) Add(a *Addition) { g.next().additions.list(a) }

// Begin adds an integration from the start to each row, forwards or backwards, with that relative tolerance in each
// step. A row that it cannot reach gets NaN: the solution has blown up, or left the rates' domain, or takes too many steps.
//
// Each observed state has 2 + Params tracks: its value, its derivative by each parameter, and an estimate of the value's error
// in units of the roundoff. The last is written only if estimates is set.
func (g *Group) Begin(schedule *Schedule, start *Start, tolerance float64, estimates bool, tracks [][]float64) {
	in := g.next()
	in.tolerance, in.estimates = tolerance, estimates
	in.load(schedule, start, tracks)
	g.count++
}

// Finish completes the integrations. The Group must not be used again.
func (g *Group) Finish() {
	s, members := g.system, g.members[:g.count]
	for {
		var explicit, implicit uint
		for l, in := range members {
			if in.lane.waiting {
				in.takeFromLane()
			}
			if in.lane.waiting = in.proceed(); in.lane.waiting && in.stiff {
				implicit |= 1 << l
			} else if in.lane.waiting {
				explicit |= 1 << l
			}
		}
		if explicit|implicit == 0 {
			break
		}
		g.run(s.Explicit, g.explicit, explicit)
		g.run(s.Implicit, g.implicit, implicit)
	}
	for _, in := range members {
		in.additions.clear()
	}
	g.count = 0
	s.spare.Put(g)
}

// run calls a kernel for each vector that has one of those lanes.
func (g *Group) run(kernel Step, slots []slot.Slot, lanes uint) {
	for first, width := 0, g.system.Lanes; lanes != 0; first, lanes = first+width, lanes>>width {
		if lanes&(1<<width-1) != 0 {
			kernel(slots, first)
		}
	}
}

// Integrate makes one integration, as Group.Begin describes, with the estimates.
func (s *System) Integrate(schedule *Schedule, start *Start, tolerance float64, tracks [][]float64) {
	g := s.Group()
	g.Begin(schedule, start, tolerance, true, tracks)
	g.Finish()
}

// lane is an integrator's place in its Group.
type lane struct {
	*Group
	scheme.Layout
	index uint
	// slots are those that hold the solution, its peaks and its rises, or nil while the integrator does.
	slots []slot.Slot
	// waiting says that an attempt is with the kernel, stiff that the slots are the implicit method's, and advanced that their last attempt was accepted.
	waiting, stiff, advanced bool
}

func (l *lane) at(i int) *float64 { return &l.slots[i][l.index%slot.Lanes] }

func (l *lane) write(first int, values []float64) {
	slots, i := l.slots[first:][:len(values)], l.index%slot.Lanes
	for j, v := range values {
		slots[j][i] = v
	}
}

func (l *lane) read(first int, values []float64) {
	slots, i := l.slots[first:][:len(values)], l.index%slot.Lanes
	for j := range values {
		values[j] = slots[j][i]
	}
}

func (l *lane) readPolynomials(polynomials []polynomial) {
	for j := range polynomials {
		l.read(l.Polynomials+j*scheme.Coefficients, polynomials[j][:])
	}
}

// vacate gives up the slots. The kernel may still run on them for the other lanes' sake, but no longer moves them.
func (l *lane) vacate() {
	if l.slots != nil {
		*l.at(scheme.Advance), l.slots = 0, nil
	}
}

// enterLane hands the attempt to its method's kernel, and reports whether there is one.
func (in *integrator) enterLane() bool {
	l := &in.lane
	if l.slots == nil || l.stiff != in.stiff {
		slots := l.explicit
		if in.stiff {
			slots = l.implicit
		}
		if slots == nil {
			return false
		}
		in.leaveLane()
		l.slots, l.stiff, l.advanced = slots, in.stiff, false
		l.write(l.Solution, in.y)
		l.write(l.Peaks, in.peaks)
		l.write(l.Floors, in.floors)
		l.write(l.Rises, in.rises)
		l.write(l.PerParam, in.perParam)
		l.write(l.Arguments, in.arguments)
		*l.at(scheme.Tolerance) = in.tolerance
	}
	*l.at(scheme.Length), *l.at(l.Arguments + elapsedAt) = in.direction*in.step.length, in.direction*in.elapsed
	*l.at(scheme.Advance), *l.at(scheme.Excuse) = rt.If(l.advanced, 1, 0), rt.If(in.excusesZeros, 1, 0)
	return true
}

// takeFromLane follows the kernel. An attempt that is of no use is made again by the loops, which take the limits of derivatives.
func (in *integrator) takeFromLane() {
	l := &in.lane
	l.advanced = false
	factor, watches := *l.at(scheme.Factor), in.Switches > 0 || in.Pace != nil
	if math.IsNaN(factor) {
		if !in.tryInLoops() {
			in.endWalk()
		}
		return
	}
	if *l.at(scheme.Recovered) != 0 {
		l.read(l.Floors, in.floors)
		in.recovered = true
		return
	}
	// The routines that watch for switches and pulses need the solution after every step.
	if watches {
		l.read(l.Next, in.next)
	}
	if in.passes(factor) {
		if l.advanced = true; watches {
			in.y, in.next = in.next, in.y
		}
		in.accept(*l.at(scheme.Radius))
	}
}

// leaveLane takes the solution back from the slots, if they have it.
func (in *integrator) leaveLane() {
	l := &in.lane
	if l.slots == nil {
		return
	}
	l.read(l.Peaks, in.peaks)
	l.read(l.Rises, in.rises)
	if l.advanced {
		l.read(l.Solution, in.next)
		l.read(l.Next, in.y)
		in.notePeaks()
	} else {
		l.read(l.Solution, in.y)
	}
	l.vacate()
	in.stale = true
}

// present returns one part of the solution.
func (in *integrator) present(i int) float64 {
	switch l := &in.lane; {
	case l.slots == nil:
		return in.y[i]
	case l.advanced:
		return *l.at(l.Next + i)
	default:
		return *l.at(l.Solution + i)
	}
}

// peak returns a state's greatest size so far.
func (in *integrator) peak(state int) float64 {
	if l := &in.lane; l.slots != nil {
		return larger(*l.at(l.Peaks + state), math.Abs(in.present(state)))
	}
	return in.peaks[state]
}
