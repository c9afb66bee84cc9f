package minimise

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// chooseUnits readies a restart. It makes each parameter's unit proportional to
// 1/sqrt(H[k][k]), so that the cost has the same curvature in all, and no unit exceeds
// its parameter's size. Near a corner the curvature means nothing, and the sizes themselves serve.
func (d *descent) chooseUnits() {
	for k, v := range d.current.X {
		if v != 0 {
			d.units[k] = math.Abs(v)
		}
	}
	if !methods[d.method].family.usesGradient() {
		return
	}
	d.needHessian()
	movable := d.movable()
	if d.measureRounding(movable); d.e.Piecewise {
		return
	}
	longest := 0.0
	for k := range d.units {
		if movable.Has(k) {
			longest = max(longest, 1/(d.rootCurvature(k)*d.size(k)))
		}
	}
	for k := range d.units {
		if unit := 1 / (d.rootCurvature(k) * longest); movable.Has(k) && unit > 0 && rt.Finite(unit) {
			d.units[k] = unit
		}
	}
}

func (d *descent) size(k int) float64 { return max(math.Abs(d.current.X[k]), d.e.Typical[k]) }

// rootCurvature returns sqrt(|H[k][k]|). A second derivative may be zero or mere rounding,
// so the result is at least what the gradient or the noise could hide over the parameter's size.
func (d *descent) rootCurvature(k int) float64 {
	// Over that distance the curvature is taken to change the value by at least a millionth of
	// what the gradient does, and by a million times the noise. These are the roots of those factors.
	const gradientShare, noiseMultiple = 1e-3, 1e3

	size := d.size(k)
	root := max(
		math.Sqrt(math.Abs(d.hessian.At(k, k))),
		gradientShare*math.Sqrt(math.Abs(d.current.Gradient[k]))/math.Sqrt(size),
		noiseMultiple*math.Sqrt(d.noise())/size,
	)
	return rt.If(root > 0, root, 1/size)
}

// measureRounding sets the error of the current value: that of its formula, and the
// change H[k][k]*δ²/2 that the rounding δ of each parameter brings even at a minimum.
func (d *descent) measureRounding(movable dense.Set) {
	// Two values are compared, and the bounds hold only to first order and for correctly rounded functions.
	const margin = 8

	bound := d.e.Rounding(d.current.X)
	for k, v := range d.current.X {
		if spacing := dense.Epsilon * v; movable.Has(k) {
			bound += math.Abs(d.hessian.At(k, k)) * spacing * spacing / 2
		}
	}
	d.rounding = rt.If(rt.Finite(margin*bound), margin*bound, math.Abs(d.current.Value))
}
