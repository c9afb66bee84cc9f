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
