package joint

import (
	"math"
	"slices"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// The profile may have a smooth minimum at which the fit has none. As two shared rates come together, or a
// decay's rate goes to zero, the local amplitudes grow without limit and cancel. The verdict on the profile
// does not see the local parameters, and that on a set does not move the shared ones. So this file looks for such a pole.

// termSquares returns Σ‖Jₖxₖ‖² over those parameters: the squared size of the model's terms before they cancel.
func termSquares(l *problem.Linearisation, parameters dense.Set) (sum float64) {
	for k, norm := range l.Norms {
		if parameters.Has(k) {
			sum += (norm * l.X[k]) * (norm * l.X[k])
		}
	}
	return sum
}

// atPole reports whether the local terms shrink to half of their squares when a nonlinear shared parameter
// moves by less than the data can tell. The best point stays where it is.
func (p *profile) atPole() bool {
	const (
		// Near a pole the local parameters undo nearly all of a shared one's effect. If they leave this share, there is none.
		mostLeft = 0.01
		// The move is this share of the standard error with the other shared parameters held, and at least ten times what rounding hides.
		negligibleShare, resolutions = 0.01, 100
		shrinking                    = 0.5
	)
	x := slices.Clone(p.best.x)
	p.pinned = true
	defer func() { p.pinned = false }()
	p.evaluate(x)
	if !p.last.defined() {
		return false
	}
	here, absorbed, norms, gross := p.last, p.absorbed, slices.Clone(p.norms), slices.Clone(p.gross)
	if !absorbed.Without(p.redundant).Empty() {
		return true
	}
	reach := math.Sqrt(max(negligibleShare*negligibleShare*p.variance(here.sum), resolutions*here.resolution()))
	for j, k := range p.columns {
		if problem.Marks(p.Model.Linear).Has(k) || norms[j] == 0 || norms[j] > mostLeft*gross[j] {
			continue
		}
		for _, side := range [...]float64{-1, 1} {
			x[j] = min(max(p.best.x[j]+side*reach/norms[j], p.lower[j]), p.upper[j])
			// A weak parameter's standard error may reach far beyond where the cost is level.
			if p.evaluate(x); p.last.terms < shrinking*here.terms && p.last.sum < here.sum+p.variance(here.sum)+resolutions*reach*reach {
				return true
			}
		}
		x[j] = p.best.x[j]
	}
	return false
}
