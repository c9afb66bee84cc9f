package driver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/search"
)

// searchGlobally samples the box of the nonlinear parameters' bounds, and fits locally from the best samples and from the start.
// Samples of the whole box find the strongest feature. Then each parameter is searched alone, which is fine enough for the others.
func (d *Driver) searchGlobally(b *best) {
	// The rounds of single parameters go on while each gains this share of the cost, up to so many.
	const leastGain, mostRounds = 1e-6, 4

	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	searched, from := search.Bounded(e), e.Arena.Clone(e.Start)
	d.searchBox(b, from, searched)
	for round, before := 0, math.Inf(1); searched.Len() > 1 && round < mostRounds && b.Cost < before-leastGain*d.E.Size(math.Abs(b.Cost)); round++ {
		before = b.Cost
		for k := range e.Params {
			if searched.Has(k) && b.Status != rt.IterationLimit {
				copy(from, b.x)
				d.searchBox(b, from, dense.Only(k))
			}
		}
	}
}

// searchBox samples the marked parameters, with the others as in from, and fits from the best samples and from there.
func (d *Driver) searchBox(b *best, from []float64, searched dense.Set) {
	e := d.E
	defer e.Arena.Release(e.Arena.Mark())
	starts := search.Box(e, from, searched)
	for i := range starts.Rows + 1 {
		// A search that is cut short has not shown that its minimum is the best.
		if b.Status != rt.BadStart && e.Spent() {
			b.Status = rt.IterationLimit
			return
		}
		start := from
		if i < starts.Rows {
			start = starts.Row(i)
		}
		local := d.fitFrom(start)
		b.consider(local.Outcome, local.x)
	}
}
