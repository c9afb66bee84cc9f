package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// takeLimits replaces the derivatives in row i's equations that are not finite,
// though their residual is, by their limits.
//
// Where the data make a term singular, as x = 0 does in x^b, the limit follows
// from taking zero times anything as zero. Where a parameter's own value does, as
// p = 0 in cos(sqrt(p)), it is the derivative a hair to either side. exact keeps
// an infinite limit, and serves fixed parameters too. Without it an infinite
// limit becomes a huge number, with which a solver can leave the point.
func takeLimits(equations *[perRow]equation, d *Data, i int, x *vector, exact bool) {
	for j := range equations {
		e := &equations[j]
		if widens && !rt.Finite(e[NumParams]) {
			if wide, ok := widen(d, i, x, j); ok {
				*e = wide
			}
		}
		for k := range x {
			if !exact && fixed[k] {
				e[k] = 0
			}
			if rt.Finite(e[k]) || !rt.Finite(e[NumParams]) {
				continue
			}
			if e[k] = singularRow(d, i, x)[j][k]; exact && math.IsInf(e[k], 0) {
				continue
			}
			sum, sides, near := 0.0, 0.0, *x
			hair := rt.If(x[k] == 0, 1e-120, 4*roundoff*x[k])
			for _, side := range [...]float64{-1, 1} {
				near[k] = x[k] + side*hair
				if beside := singularRow(d, i, &near); rt.Finite(beside[j][k]) && rt.Finite(beside[j][NumParams]) {
					sum, sides = sum+beside[j][k], sides+1
				}
			}
			if sides > 0 {
				e[k] = sum / sides
			}
		}
	}
}

// widen redoes, in numbers that cannot overflow, residual j of row i, which has
// come out NaN or infinite. That mends exp(z)/(1 + exp(z)) for a large z. If it
// is not enough, zeros in the data are approached from above, which mends sin(k*x)/(k*x).
func widen(d *Data, i int, x *vector, j int) (e equation, ok bool) {
	if equations, _ := wideRow(d, i, x, 0); rt.Finite(equations[j][NumParams]) {
		return equations[j], true
	}
	near, _ := wideRow(d, i, x, nearBits)
	nearer, bound := wideRow(d, i, x, 2*nearBits)
	return nearer[j], isLimit(near[j][NumParams], nearer[j][NumParams], bound[j])
}

const nearBits = 1e4

// isLimit reports whether two approaches to a zero agree, and nothing has cancelled in the nearer one.
func isLimit(near, nearer, rounding float64) bool {
	return rt.Finite(nearer+rounding) && math.Abs(nearer-near) <= 1e-10*math.Abs(nearer)
}

func widenResiduals(r *[perRow]float64, d *Data, i int, x *vector) {
	for j := range r {
		if e, ok := widen(d, i, x, j); ok {
			r[j] = e[NumParams]
		}
	}
}

// widePrediction is widen for the model's right side, which came out as plain.
func widePrediction(d *Data, i int, x *vector, plain float64) float64 {
	if right, _ := wideRight(d, i, x, 0); rt.Finite(right) {
		return right
	}
	near, _ := wideRight(d, i, x, nearBits)
	nearer, bound := wideRight(d, i, x, 2*nearBits)
	return rt.If(isLimit(near, nearer, bound), nearer, plain)
}
