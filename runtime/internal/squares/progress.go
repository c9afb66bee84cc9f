package squares

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/verdict"
)

// progress is what a descent remembers of its path. It can end a descent, and has no say in the verdict.
type progress struct {
	firstSum float64
	largest  []float64 // each parameter's greatest size
	// mark is the point at which the sum last fell by a tenth.
	mark      []float64
	markSum   float64
	sinceMark int
	// shelf is the point at which the sum last fell by the residuals' variance.
	shelf      []float64
	shelfSum   float64
	sinceShelf int
}

func (p *progress) begin(l *problem.Linearisation) {
	p.firstSum, p.markSum, p.shelfSum = l.Sum, l.Sum, l.Sum
	copy(p.mark, l.X)
	copy(p.shelf, l.X)
}

func (p *progress) note(e *problem.Evaluator, l *problem.Linearisation) {
	const realProgress = 0.9
	for k, x := range l.X {
		p.largest[k] = max(p.largest[k], math.Abs(x))
	}
	if p.sinceMark++; l.Sum < realProgress*p.markSum {
		p.markSum, p.sinceMark = l.Sum, 0
		copy(p.mark, l.X)
	}
	if p.sinceShelf++; l.Sum < p.shelfSum-verdict.NoiseOf(e.Model, e.DOF()).Variance(l.Sum) {
		p.shelfSum, p.sinceShelf = l.Sum, 0
		copy(p.shelf, l.X)
	}
}

// adrift reports whether a parameter has grown fourfold over many steps that the data cannot tell apart, with nothing but noise left to gain.
func (p *progress) adrift(e *problem.Evaluator, l *problem.Linearisation, undamped float64) bool {
	// Near a minimum, Newton's steps would have ended the descent within so many.
	const manySteps, growth = 25, 4
	return p.sinceShelf > manySteps && verdict.NoiseOf(e.Model, e.DOF()).Covers(undamped, l.Sum) && p.hasGrown(p.shelf, l.X, growth)
}

// hasGrown reports whether a parameter of x has grown by that factor since an earlier point, to about its greatest size.
func (p *progress) hasGrown(earlier, x []float64, factor float64) bool {
	for k, from := range earlier {
		if size := math.Abs(x[k]); from != 0 && size > factor*math.Abs(from) && size >= p.largest[k]/2 {
			return true
		}
	}
	return false
}

// ranAway reports whether a parameter has grown tenfold over a long run of steps in which the sum hardly fell.
func (p *progress) ranAway(l *problem.Linearisation) bool {
	// The longest valleys that lead to a minimum, among NIST's problems, take fewer steps than this.
	const longestValley, growth = 200, 10
	return p.sinceMark > longestValley && p.hasGrown(p.mark, l.X, growth)
}
