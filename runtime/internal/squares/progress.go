package squares

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/problem"
)

// progress is what a descent remembers of its path. It can end a descent, and has no say in the verdict.
type progress struct {
	firstSum float64
	largest  []float64 // each parameter's greatest size
	// mark is the point at which the sum last fell by a tenth.
	mark      []float64
	markSum   float64
	sinceMark int
}

func (p *progress) begin(l *problem.Linearisation) {
	p.firstSum, p.markSum = l.Sum, l.Sum
	copy(p.mark, l.X)
}

func (p *progress) note(l *problem.Linearisation) {
	const realProgress = 0.9
	for k, x := range l.X {
		p.largest[k] = max(p.largest[k], math.Abs(x))
	}
	if p.sinceMark++; l.Sum < realProgress*p.markSum {
		p.markSum, p.sinceMark = l.Sum, 0
		copy(p.mark, l.X)
	}
}

// ranAway reports whether a parameter has grown tenfold, to about its greatest size, over a long run of steps in which the sum hardly fell.
func (p *progress) ranAway(l *problem.Linearisation) bool {
	// The longest valleys that lead to a minimum, among NIST's problems, take fewer steps than this.
	const longestValley, growth = 200, 10
	for k := 0; p.sinceMark > longestValley && k < len(l.X); k++ {
		if size := math.Abs(l.X[k]); p.mark[k] != 0 && size > growth*math.Abs(p.mark[k]) && size >= p.largest[k]/2 {
			return true
		}
	}
	return false
}
