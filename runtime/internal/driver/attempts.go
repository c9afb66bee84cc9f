package driver

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// solveSquares goes on from X. Unless that ends at a regular minimum it begins again at the start, and if the spec leaves
// the method open, by the other method too: Levenberg-Marquardt and variable projection each succeed where the other fails.
func (d *Driver) solveSquares(b *best) {
	e := d.E
	first, second := Usual, Projecting
	if e.Method == "varpro" || e.Method == "direct" {
		first, second = second, first
	}
	resumed := !slices.Equal(d.X, e.Start)
	last := d.attempt(first, math.MaxInt)
	b.consider(last, d.X)
	again := func(mode Mode) {
		copy(d.X, e.Start)
		d.probed = b.Outcome
		last = d.attempt(mode, math.MaxInt)
		// Two methods that agree on a minimum need no third attempt.
		resumed = resumed && !(b.Status == rt.Converged && b.endsAt(last.Cost))
		d.probed = Outcome{}
		b.consider(last, d.X)
	}
	if e.Automatic && !e.Projected().Empty() && !e.Affine() && d.wantsAnother(last) {
		again(second)
	}
	if resumed && d.wantsAnother(b.Outcome) {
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
