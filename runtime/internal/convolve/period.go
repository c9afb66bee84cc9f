package convolve

import (
	"math"
	"sort"
)

// An input with the period T is given by its knots within T of the first, and is linear from the last of those to the first again.
// With s the time since the first knot, modulo T, and G the convolution with that one period alone, the steady state is
//
//	F(s) = G(s) + C·exp(-ks),  where C = G(T)/(1 - exp(-kT)) is what all the earlier periods leave.

// cycle follows G through a period.
type cycle struct {
	// u and times are the knots of one period.
	u, times  []float64
	k, period float64
	// state is G at the time s, which lies between the knot and the next.
	state State
	s     float64
	knot  int
}

func (c *cycle) restart() { c.state, c.s, c.knot = State{Slope: c.u[0]}, 0, 0 }

// moveTo returns G at a time of the period.
func (c *cycle) moveTo(s float64) State {
	if s < c.s {
		c.restart()
	}
	for c.s < s {
		begins, ends, from, to := c.times[c.knot]-c.times[0], c.period, c.u[c.knot], c.u[0]
		if c.knot+1 < len(c.u) {
			ends, to = c.times[c.knot+1]-c.times[0], c.u[c.knot+1]
		}
		var w step
		stop, slope := min(s, ends), (to-from)/(ends-begins)
		w.set(c.k, stop-c.s)
		c.state, c.s = w.advance(c.state, from+slope*(c.s-begins), from+slope*(stop-begins)), stop
		if stop == ends {
			c.knot++
		}
	}
	return c.state
}

// wrapRound turns the convolution without a period into the steady state. The former is G wherever a row falls among the period's knots.
func (in *Input) wrapRound(u []float64, k, delay, period float64, out *columns) {
	first := in.times[0]
	knots := sort.Search(len(u), func(j int) bool { return in.times[j]-first >= period })
	c, lastKnot := cycle{u: u[:knots], times: in.times[:knots], k: k, period: period}, in.times[knots-1]-first
	since := func(row int) float64 { return (in.rowTimes[row] - first) - delay }
	c.restart()
	for row := len(in.rowTimes) - 1; row >= 0; row-- {
		if s := since(row); 0 <= s && s <= lastKnot {
			c.state, c.s, c.knot = out.at(row), s, sort.Search(knots, func(j int) bool { return in.times[j]-first > s })-1
			break
		}
	}
	whole := c
	end, perLoss := whole.moveTo(period), -1/math.Expm1(-k*period)
	left := State{Value: end.Value * perLoss}
	left.Moment = (end.Moment + period*math.Exp(-k*period)*left.Value) * perLoss

	// On an even grid exp(-ks) is a running product, which begins afresh after so many rows. Under negligible it would soon be subnormal.
	const freshRows, negligible = 32, 1e-100

	decay, perRow, follows := 0.0, math.Exp(-k*in.spacing), false
	for row := range in.rowTimes {
		s := since(row)
		isInside := 0 <= s && s <= lastKnot
		if !isInside && !math.IsNaN(out.value[row]) {
			s = min(max(s-period*math.Floor(s/period), 0), period)
			out.set(row, c.moveTo(s))
		}
		if decay *= perRow; !follows || !isInside || row%freshRows == 0 {
			decay = math.Exp(-k * s)
		}
		if follows = isInside && in.spacing > 0; decay < negligible {
			decay = 0
		}
		out.value[row] += left.Value * decay
		out.moment[row] += (left.Moment + s*left.Value) * decay
		out.slope[row] -= k * left.Value * decay
	}
}
