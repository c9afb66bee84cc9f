package driver

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// solveSquares goes on from X. If that ends in doubt and leaves a signal in the residuals, it begins again at the start. If the spec leaves
// the method open it does so by the other one: Levenberg-Marquardt and variable projection each succeed where the other fails.
func (d *Driver) solveSquares(b *best) {
	// After a runaway, the other method must promise to gain this share of the residuals' variance. Else it is only on its way to the same asymptote.
	const worthwhile = 0.1

	e := d.E
	first, second := Usual, Projecting
	if e.Method == "varpro" || e.Method == "direct" {
		first, second = second, first
	}
	if !e.Automatic || e.Projected().Empty() || e.Affine() {
		second = first
	}
	again := func(mode Mode) Outcome {
		copy(d.X, e.Start)
		last := d.attempt(mode, math.MaxInt)
		b.consider(last, d.X)
		return last
	}
	// Nothing is gained by going on where a parameter has run off.
	ceiling, handed := d.Handed.Cost*(1-e.Size(worthwhile)/float64(e.DOF()+e.Params)), d.Handed.Status == rt.Diverged || !slices.Equal(d.X, e.Start)
	if d.Handed.Status != rt.Diverged {
		if b.consider(d.attempt(first, math.MaxInt), d.X); !d.wantsAnother(b.Outcome) || !handed && second == first {
			return
		}
		ceiling = b.Cost * (1 + Alike)
	}
	// From a degenerate start a descent may long promise nothing, and the generated iteration has had too few digits.
	if e.HasData && e.Origin().Sound {
		e.Ceiling = rt.If(rt.Finite(ceiling), ceiling, 0)
		again(second)
	} else if last := again(second); handed && second != first && d.wantsAnother(last) && d.wantsAnother(b.Outcome) {
		again(first)
	}
}

// solvePolyhedral minimises the sum, or the largest, of the residuals' sizes. Least squares has the wider
// basin, so its fit is a second start if the first ends in doubt, or seemingly in another basin.
func (d *Driver) solvePolyhedral(b *best) {
	// The first start gets only so many iterations until the second has had its turn, and the least-squares fit as many.
	const patience = 100

	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	if e.Affine() || e.Quick {
		b.consider(d.attempt(Usual, math.MaxInt), d.X)
		return
	}
	start := e.Arena.Clone(d.X)
	first := d.attempt(Usual, patience)
	if b.consider(first, d.X); first.Status == rt.BadStart || first.certain && first.Cost == 0 || e.Spent() {
		return
	}
	reached := e.Arena.Clone(d.X)
	copy(d.X, start)
	d.descend(patience, LeastSquares, 0)
	second := undefined
	if !e.Spent() && !slices.Equal(d.X, start) && (!first.certain || !d.slopesDownTo(reached, first.Cost)) {
		second = d.attempt(Usual, math.MaxInt)
		b.consider(second, d.X)
	}
	if first.Status == rt.IterationLimit && !e.Spent() && (!second.certain || second.Cost > first.Cost) {
		copy(d.X, reached)
		b.consider(d.attempt(Usual, math.MaxInt), d.X)
	}
}

// slopesDownTo reports whether the cost falls from X to a minimum with no ridge halfway.
func (d *Driver) slopesDownTo(minimum []float64, least float64) bool {
	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	halfway := e.Arena.Vector(e.Params)
	for k, x := range d.X {
		halfway[k] = x/2 + minimum[k]/2
	}
	cost, _ := e.Measure(d.X)
	between, _ := e.Measure(halfway)
	return cost >= least*(1-Alike) && between <= cost+Alike*least
}
