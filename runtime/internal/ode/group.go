package ode

import (
	"sync"

	"github.com/optgen/optgen/runtime/library/scheme"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Group is several integrations of one System that go on side by side, so that a kernel can take their steps at once.
type Group struct {
	system *System
	pool   *sync.Pool
	form
	// The first count of the members have been given an integration.
	members []*integrator
	count   int
	// Each method has slots of its own, in as many blocks as the members' lanes fill.
	explicit, implicit []block
}

// form is that of the kernels in use.
type form struct {
	Kernels
	scheme.Layout
	// An integration takes width lanes, each with the sensitivities to so many params.
	width, params int
	isSpread      bool
}

// block is the slots of slot.Lanes lanes. The kernels are yet to be run on those in stepping and in interpolating, which have a bit for each.
type block struct {
	slots                   []slot.Slot
	stepping, interpolating uint
}

// Group returns an empty one, which must be ended by Finish. It uses the packed kernels if that is asked for and there are any. The two forms round differently.
func (s *System) Group(packed bool) *Group {
	pool := &s.spareSpread
	if packed = packed && s.Packed.Explicit != nil; packed {
		pool = &s.sparePacked
	}
	if g, ok := pool.Get().(*Group); ok {
		return g
	}
	f := form{Kernels: s.Spread, width: max(s.Params, 1), params: min(s.Params, 1), isSpread: true}
	if packed {
		f = form{Kernels: s.Packed, width: 1, params: s.Params}
	}
	if f.Layout = scheme.LayoutOf(s.States, f.params, len(s.Observed)); s.Lanes == 0 {
		f.Kernels = Kernels{}
	}
	return &Group{system: s, pool: pool, form: f}
}

// next returns the member that takes the next integration.
func (g *Group) next() *integrator {
	if g.count == len(g.members) {
		in := newIntegrator(g.system)
		in.lanes = lanes{Group: g, first: g.count * g.width}
		g.members = append(g.members, in)
		for size := g.Arguments + len(in.arguments) + in.Params; g.Explicit != nil && len(g.explicit)*slot.Lanes < len(g.members)*g.width; {
			g.explicit, g.implicit = append(g.explicit, block{slots: make([]slot.Slot, size)}), append(g.implicit, block{slots: make([]slot.Slot, size)})
		}
		if g.Explicit != nil {
			in.lanes.findPolynomials()
		}
	}
	return g.members[g.count]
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
	members := g.members[:g.count]
	for waiting := true; waiting; {
		waiting = false
		for _, in := range members {
			if in.lanes.waiting {
				in.takeFromLanes()
			}
			in.lanes.waiting = in.proceed()
			waiting = waiting || in.lanes.waiting
		}
		for b := range g.explicit {
			g.run(g.Explicit, g.explicit[b].slots, &g.explicit[b].stepping)
			g.run(g.Interpolate, g.explicit[b].slots, &g.explicit[b].interpolating)
			g.run(g.Implicit, g.implicit[b].slots, &g.implicit[b].stepping)
		}
	}
	for _, in := range members {
		in.additions.clear()
	}
	g.count = 0
	g.pool.Put(g)
}

// run calls a kernel for each vector that has one of those lanes, and empties the set.
func (g *Group) run(kernel Step, slots []slot.Slot, lanes *uint) {
	for first, width := 0, g.system.Lanes; *lanes != 0; first, *lanes = first+width, *lanes>>width {
		if *lanes&(1<<width-1) != 0 {
			kernel(slots, first)
		}
	}
}

// Integrate makes one integration, as Group.Begin describes, with the estimates.
func (s *System) Integrate(schedule *Schedule, start *Start, tolerance float64, tracks [][]float64) {
	g := s.Group(false)
	g.Begin(schedule, start, tolerance, true, tracks)
	g.Finish()
}
