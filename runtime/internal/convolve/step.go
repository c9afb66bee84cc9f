// Package convolve convolves a measured input, which is linear between its knots, with an exponential:
//
//	F(τ) = ∫ u(s)·exp(-k(τ - s)) ds,  from the first knot to τ.
//
// F, and its derivatives by k and by τ, follow from their values at any earlier time by an exact recurrence.
// So the cost is linear in the rows, and the only errors are those of rounding.
package convolve

import "math"

// State is a convolution at one time.
type State struct {
	// Value is F. Moment is -∂F/∂k, the same integral with the further factor τ - s.
	Value, Moment float64
	// Slope is ∂F/∂τ. That equals u - k·F, which would cancel for a large k, so it has a recurrence of its own.
	Slope float64
}

// step carries a State over a time h in which the input is linear. With z = k·h, its weights
// are made of the integrals I_m = ∫ s^m·exp(-z·s) ds from 0 to 1, where s counts back from the step's end.
type step struct {
	length float64
	decay
	// These weigh the input at the step's start and at its end.
	value, moment [2]float64
	// slope weighs their difference.
	slope float64
}

// decay is exp(-z), as kept + change. For a small z it is 1 + expm1(-z), because the
// rounding error of a factor close to 1 would repeat in every row and add up.
type decay struct{ kept, change float64 }

// factor returns the decay as one number.
func (a decay) factor() float64 { return a.kept + a.change }

// times returns the product of two decays.
func (a decay) times(b decay) decay {
	if change := a.change + b.change + a.change*b.change; a.kept == 1 && b.kept == 1 && change > -0.5 {
		return decay{1, change}
	}
	return decay{kept: a.factor() * b.factor()}
}

// of returns the decay of a number, plus another.
func (a decay) of(v, added float64) float64 { return a.kept*v + (a.change*v + added) }

// seriesReach is the |z| below which the integrals come from a series. Their closed forms
// cancel as z goes to zero, and from here on lose three bits at most.
const seriesReach = 1

// phi3Series has 1/(n + 3)!, the coefficients of φ₃(x) = (eˣ - 1 - x - x²/2)/x³. The first that it lacks is below the roundoff.
var phi3Series = [...]float64{
	1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800,
	1.0 / 479001600, 1.0 / 6227020800, 1.0 / 87178291200, 1.0 / 1307674368000, 1.0 / 20922789888000,
	1.0 / 355687428096000, 1.0 / 6402373705728000,
}

func (w *step) set(k, h float64) {
	var i0, i1, i2 float64
	if z := k * h; math.Abs(z) < seriesReach {
		// Estrin's scheme has a shorter chain of dependent operations than Horner's.
		c, z2 := &phi3Series, z*z
		z4 := z2 * z2
		four := func(n int) float64 { return (c[n] - z*c[n+1]) + z2*(c[n+2]-z*c[n+3]) }
		phi3 := (four(0) + z4*four(4)) + (z4*z4)*(four(8)+z4*four(12))
		// The other φ functions of -z follow from φ_m(x) = 1/m! + x·φ_(m+1)(x).
		phi2 := 0.5 - z*phi3
		phi1 := 1 - z*phi2
		w.kept, w.change = 1, -z*phi1
		i0, i1, i2 = phi1, phi1-phi2, phi1-2*(phi2-phi3)
	} else {
		// By parts, I_m = (m·I_(m-1) - exp(-z))/z.
		e, inverse := math.Exp(-z), 1/z
		w.kept, w.change = e, 0
		i0 = (1 - e) * inverse
		i1 = (i0 - e) * inverse
		i2 = (2*i1 - e) * inverse
	}
	w.length, w.slope = h, i0
	w.value[0], w.value[1] = h*i1, h*(i0-i1)
	w.moment[0], w.moment[1] = h*h*i2, h*h*(i1-i2)
}

// adds returns what the step adds for an input that goes from start to end.
func (w *step) adds(start, end float64) tap {
	return tap{w.value[0]*start + w.value[1]*end, w.moment[0]*start + w.moment[1]*end}
}

// advance returns the State at the step's end, if the input goes from start to end.
func (w *step) advance(s State, start, end float64) State {
	added := w.adds(start, end)
	return State{
		Value:  w.of(s.Value, added.value),
		Moment: w.of(s.Moment+w.length*s.Value, added.moment),
		Slope:  w.of(s.Slope, w.slope*(end-start)),
	}
}

// columns has a State for each row.
type columns struct{ value, moment, slope []float64 }

func (c *columns) set(i int, s State) {
	c.value[i], c.moment[i], c.slope[i] = s.Value, s.Moment, s.Slope
}
func (c *columns) at(i int) State { return State{c.value[i], c.moment[i], c.slope[i]} }

// fill gives the rows from lo up to hi the number v.
func (c *columns) fill(lo, hi int, v float64) {
	for i := lo; i < hi; i++ {
		c.set(i, State{v, v, v})
	}
}
