package tape

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Equations fills dst with an equation for each formula: its derivative by each parameter, its value, and a
// bound on the value's rounding error. Zero times anything is taken as zero, so a branch that is not taken does no harm.
func (t *Tape) Equations(dst []float64, leaves ...float64) {
	w, n := t.begin(leaves), t.text.Params
	if w.sums == nil {
		w.slopes, w.sums = make([]float64, len(t.edges)), make([]float64, t.size)
	}
	t.text.Slopes(w.values, t.first, t.ops, w.slopes)
	clear(dst)
	t.boundErrors(w)
	for j, result := range t.results {
		dst[j*(n+2)+n], dst[j*(n+2)+n+1] = w.values[result], w.sums[result]
	}
	if t.backward {
		clear(w.sums)
		for j := range t.results {
			t.sweepBack(w, j, dst[j*(n+2):][:n])
		}
	}
	for leaf, k := range t.text.Leaves {
		if k >= 0 && (!t.backward || t.cancels(dst, k)) {
			t.sweepForward(w, leaf)
			for j, result := range t.results {
				dst[j*(n+2)+k] = w.sums[result]
			}
		}
	}
	t.spare.Put(w)
}

// cancels reports whether a finite value has a derivative by parameter k that is NaN. That may be the sweep back's
// own fault: in sqrt(a*x - a*y) with x = y it subtracts two infinities, where a sweep forward first finds the zero.
func (t *Tape) cancels(equations []float64, k int) bool {
	for n := t.text.Params; len(equations) > 0; equations = equations[n+2:] {
		if math.IsNaN(equations[k]) && rt.Finite(equations[n]) {
			return true
		}
	}
	return false
}

// boundErrors leaves in sums a first-order bound on each value's rounding error, in units of the unit
// roundoff: bound = |value| + Σ |slope| * (the argument's bound). Parameters count as rounded, and data as exact.
func (t *Tape) boundErrors(w *work) {
	bounds, slopes := w.sums, w.slopes[:len(t.edges)]
	for i, x := range w.values {
		bounds[i] = math.Abs(x)
	}
	clear(bounds[len(t.text.Leaves):t.first])
	for leaf, k := range t.text.Leaves {
		if k < 0 {
			bounds[leaf] = 0
		}
	}
	for i, e := range t.edges {
		bounds[e.of] += rt.Chain(math.Abs(slopes[i]), bounds[e.by])
	}
}

// sweepForward leaves in sums the derivative of every value by one leaf.
func (t *Tape) sweepForward(w *work, leaf int) {
	tangents, slopes := w.sums, w.slopes[:len(t.edges)]
	clear(tangents)
	tangents[leaf] = 1
	for i, e := range t.edges {
		tangents[e.of] += rt.Chain(slopes[i], tangents[e.by])
	}
}

// sweepBack finds the gradient of result j, from its derivative by every value before it. It needs sums to be zero, and leaves them so.
func (t *Tape) sweepBack(w *work, j int, gradient []float64) {
	adjoints, result, s := w.sums, t.results[j], t.spans[j]
	edges, slopes := t.edges[s.from:s.to], w.slopes[s.from:s.to]
	adjoints[result] = 1
	for i := len(edges) - 1; i >= 0; i-- {
		adjoints[edges[i].by] += rt.Chain(slopes[i], adjoints[edges[i].of])
	}
	for leaf, k := range t.text.Leaves {
		if k >= 0 {
			gradient[k] = adjoints[leaf]
		}
	}
	for _, e := range edges {
		adjoints[e.by] = 0
	}
	adjoints[result] = 0
}
