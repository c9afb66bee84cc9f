package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Orthogonal distance regression lets each row's predictors shift, at a price.
// The shifts of one row touch no other, so they are eliminated row by row: each
// row finds its nearest point on the curve, and gives one equation for the signed
// distance to it. A pass is linear in the rows and stores nothing.

// nearestEquation returns the equation of row i's distance to the curve, in
// standard deviations, and its rounding error in units of the roundoff.
func nearestEquation(d *Data, i int, x *vector) (equation, float64) {
	var shifts [numShifts]float64
	e, slopes, bends, rounding := shiftedRow(d, i, x, &shifts)
	// A point outside the curve's domain, or on its edge, must first move into it.
	for try, n := 0, numShifts; !rt.Finite(e[NumParams]+shiftDot(&slopes, &slopes)) && try < 16*n; try++ {
		shifts = [numShifts]float64{}
		shifts[try%n] = math.Ldexp(float64(1-try/n%2*2), try/n/2-4)
		e, slopes, bends, rounding = shiftedRow(d, i, x, &shifts)
	}
	for range 50 {
		step, size := shiftStep(e[NumParams], &shifts, &slopes, &bends)
		before := e[NumParams]*e[NumParams] + shiftDot(&shifts, &shifts)
		if !(size > 1e-13*math.Sqrt(before)+roundoff*rounding/math.Sqrt(1+shiftDot(&slopes, &slopes))) {
			break
		}
		from, nearer := shifts, false
		for share := 1.0; !nearer && share > 1e-9; share /= 2 {
			for j := range shifts {
				shifts[j] = from[j] + share*step[j]
			}
			e, slopes, bends, rounding = shiftedRow(d, i, x, &shifts)
			slack := 1e-14*before + 2*roundoff*rounding*math.Abs(e[NumParams])
			nearer = e[NumParams]*e[NumParams]+shiftDot(&shifts, &shifts) <= before+slack
		}
		if !nearer {
			shifts = from
			e, slopes, _, rounding = shiftedRow(d, i, x, &shifts)
			break
		}
	}
	// By the envelope theorem the distance's gradient is r/distance times r's. At
	// a smooth nearest point that factor is this one, which also holds on the curve.
	r := e[NumParams]
	distance := math.Sqrt(r*r + shiftDot(&shifts, &shifts))
	factor := 1 / math.Sqrt(1+shiftDot(&slopes, &slopes))
	if math.Abs(r) > 1e-4*distance+1e8*roundoff*rounding {
		factor = math.Abs(r) / distance
	}
	for k := range x {
		e[k] = rt.Chain(e[k], factor)
	}
	e[NumParams] = math.Copysign(distance, r-shiftDot(&slopes, &shifts))
	return e, rounding * factor
}

// shiftStep returns the Gauss-Newton step of the shifts, with the length along it that Newton's method gives, and its size.
func shiftStep(r float64, shifts, slopes *[numShifts]float64, bends *[numShifts][numShifts]float64) (step [numShifts]float64, size float64) {
	along := (r - shiftDot(slopes, shifts)) / (1 + shiftDot(slopes, slopes))
	for j := range step {
		step[j] = -along*slopes[j] - shifts[j]
	}
	change := shiftDot(slopes, &step)
	gauss, extra := shiftDot(&step, &step)+change*change, 0.0
	for j := range step {
		extra += r * step[j] * shiftDot(&bends[j], &step)
	}
	if gauss+extra > 0.1*gauss && rt.Finite(extra) {
		for j := range step {
			step[j] *= gauss / (gauss + extra)
		}
	}
	return step, math.Sqrt(shiftDot(&step, &step))
}

func shiftDot(a, b *[numShifts]float64) (sum float64) {
	for j := range a {
		sum += a[j] * b[j]
	}
	return sum
}
