package ode

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// A rate chooses its branches by the signs of functions g(t, y, p), the switches. Their sides are held during a step, so
// that the rates are smooth in it, and steps end where a switch is zero. The time τ of such a crossing moves with the
// parameters, as dτ/dp = -(dg/dp)/(dg/dt), so the sensitivities jump there by (f before - f after)·dτ/dp.

const (
	// A crossing has been reached if it is within this share of a step, or within the rounding error of the time.
	crossingShare = 1e-12
	// A switch within this share of its peak is not told apart from zero, so that a state which decays towards it causes no events.
	blurShare = 1e-12
	// At probeShare of a step, which is the golden section, a clock must be within mostMisfit of the cubic through the two ends.
	probeShare = 0.381966
	mostMisfit = 1e-3
)

// The places in a switch's row of results. The derivatives by the parameters follow.
const (
	valueAt = iota
	slopeAt
	gradientAt
)

// switches is the work space for them.
type switches struct {
	// here has a row for each at the solution, there at the end of the step that is tried, and between for the clocks at the probe.
	here, there, between dense.Matrix
	// blurs has the size under which each counts as zero, and flipped marks those that have changed side at this time.
	blurs   []float64
	flipped []bool
	// shift is dτ/dp of the latest crossing at this time.
	shift []float64
}

func newSwitches(s *System) switches {
	results := func() dense.Matrix {
		return dense.Matrix{Rows: s.Switches, Cols: gradientAt + s.Params, Data: make([]float64, s.Switches*(gradientAt+s.Params))}
	}
	return switches{results(), results(), results(), make([]float64, s.Switches), make([]bool, s.Switches), make([]float64, s.Params)}
}

func (in *integrator) sides() []float64 { return in.arguments[in.sidesAt():in.constantsAt()] }

// chooseSides sets the sides at the start.
func (in *integrator) chooseSides() {
	w, sides := &in.switches, in.sides()
	clear(sides)
	clear(w.blurs)
	clear(w.flipped)
	clear(w.shift)
	// One switch may depend on the side of another.
	for changed, round := in.Switches > 0, 0; changed && round <= in.Switches; round++ {
		in.evaluate(in.Switching, 0, in.y, w.here.Data)
		changed = false
		for k := range sides {
			side, crosses := in.sideOf(k)
			// A clock that strikes at the start is yet to be crossed, so that a lag of zero has a derivative.
			if crosses && k < in.Clocks {
				side = -side
			}
			changed, sides[k] = changed || side != sides[k], side
		}
	}
}

// clockError returns the length of time that is lost in rounding.
func (in *integrator) clockError() float64 {
	return 2*shortestStep*in.elapsed + dense.Epsilon*math.Abs(in.arguments[originAt])
}

// sideOf returns the side that switch k should be on, and whether that is because it passes through zero now.
func (in *integrator) sideOf(k int) (side float64, crosses bool) {
	w := &in.switches
	g, slope, side := w.here.At(k, valueAt), in.direction*w.here.At(k, slopeAt), in.sides()[k]
	near := crossingShare*min(in.proposed, in.elapsed) + in.clockError()
	switch {
	case slope != 0 && (g == 0 || math.Abs(g/slope) <= near && rt.Finite(slope)):
		return rt.Sign(slope), true
	case math.Abs(g) > w.blurs[k]:
		return rt.Sign(g), false
	case g == 0 && !w.flipped[k]:
		return 0, false
	}
	return side, false
}

// settle changes the side of each switch that calls for it. It reports false if one is sent straight
// back by the branch that it has entered, so that the equations have no solution, or if one is not a number.
func (in *integrator) settle() bool {
	w, sides := &in.switches, in.sides()
	defer clear(w.shift)
	for range 4*in.Switches + 1 {
		in.evaluate(in.Switching, 0, in.y, w.here.Data)
		settled := true
		for k := 0; k < len(sides) && settled; k++ {
			w.blurs[k] = larger(w.blurs[k], blurShare*math.Abs(w.here.At(k, valueAt)))
			if side, crosses := in.sideOf(k); side != sides[k] {
				in.flip(k, side, crosses)
				settled = false
			}
		}
		if settled {
			return true
		}
	}
	return false
}

// flip puts switch k on that side. One that does not cross has jumped, with a column, an addition or the last that did.
func (in *integrator) flip(k int, side float64, crosses bool) {
	in.leaveLanes()
	w, n, late := &in.switches, in.States, 0.0
	if row := w.here.Row(k); crosses {
		for p := range w.shift {
			w.shift[p] = -rt.Chain(row[gradientAt+p], 1/row[slopeAt])
		}
		w.blurs[k] = larger(w.blurs[k], 2*math.Abs(row[valueAt]))
		if k < in.Clocks && math.Abs(row[valueAt]/row[slopeAt]) < shortestStep*in.elapsed {
			late = -row[valueAt] / row[slopeAt]
		}
	}
	in.evaluate(in.Rates, 0, in.y, in.nextRate)
	// The origin goes exactly onto a clock's crossing, where a branch such as sqrt(t - lag) begins to be defined.
	in.moveOrigin(in.arguments[originAt] + in.direction*in.elapsed + late)
	in.sides()[k], w.flipped[k] = side, true
	in.evaluate(in.Rates, 0, in.y, in.rate)
	dense.Sub(in.nextRate[:n], in.nextRate[:n], in.rate[:n])
	in.shiftSensitivities(w.shift, in.nextRate[:n])
}

// crossGrazedSwitch follows a step that has left its branch's domain. It crosses a switch that has come within its blur of
// zero, and reports whether there was one. A state that runs out as y' = -√y does arrives with no slope, so no step can pass it.
func (in *integrator) crossGrazedSwitch() bool {
	w := &in.switches
	for k, side := range in.sides() {
		if math.Abs(w.here.At(k, valueAt)) <= w.blurs[k] && side*in.direction*w.here.At(k, slopeAt) < 0 {
			in.flip(k, -side, true)
			return true
		}
	}
	return false
}

// timeToSwitch returns the time until the first crossing, if each switch keeps its slope. Steps of that length are Newton's iteration for it.
func (in *integrator) timeToSwitch() float64 {
	w, soonest := &in.switches, math.Inf(1)
	for k, side := range in.sides() {
		margin, slope := side*w.here.At(k, valueAt), side*in.direction*w.here.At(k, slopeAt)
		if time := -margin / slope; margin > w.blurs[k] && time > 0 && time < soonest {
			soonest = time
		}
	}
	return soonest
}

// shareBeforeSwitch returns the share of the step to next that can be trusted to cross no switch. If that is zero, it has changed a side.
func (in *integrator) shareBeforeSwitch(h float64) float64 {
	w, share := &in.switches, 1.0
	in.evaluate(in.Switching, h, in.next, w.there.Data)
	in.evaluate(in.Switching, probeShare*h, in.y, w.between.Data)
	for k, side := range in.sides() {
		if end := w.there.At(k, valueAt); side == 0 && math.Abs(end) > 0 {
			in.flip(k, rt.Sign(end), false)
			return 0
		}
		before, after := side*w.here.At(k, valueAt), side*w.there.At(k, valueAt)
		leaving, arriving := side*in.direction*h*w.here.At(k, slopeAt), side*in.direction*h*w.there.At(k, slopeAt)
		// What is overshot by less than this is put right by the next settle.
		blur := w.blurs[k] + crossingShare/2*math.Abs(arriving)
		switch {
		case after < -blur && before > w.blurs[k]:
			share = min(share, before/(before-after))
		case after < -blur && leaving <= 0:
			in.flip(k, -side, leaving < 0)
			return 0
		case after < -blur, after > blur && min(before+leaving/3, after-arriving/3) < -blur:
			// The cubic through the two ends lies within the hull of these four points, so it may dip through zero and back.
			share = min(share, 0.5)
		case k < in.Clocks && (before > blur || leaving > 0):
			// The error control knows nothing of a clock, which may have gone round several times.
			change := after - before
			cubic := before + probeShare*(change+(1-probeShare)*((leaving-change)*(1-probeShare)+(change-arriving)*probeShare))
			if math.Abs(side*w.between.At(k, valueAt)-cubic) > mostMisfit*(before+after)+blur+in.clockError()*math.Abs(arriving)/h {
				share = min(share, 0.5)
			}
		}
	}
	if share == 1 {
		clear(w.flipped)
	}
	return share
}
