package stats

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// This file makes the tally of a regular fit.

// addPass takes what the fused pass sums at p.X, and leaves its Gram matrix in p.Sums. It fails if the model does not offer the weights of the errors.
func (t *tally) addPass(p *problem.Problem) bool {
	m := p.Model
	if m.Cost == problem.SumOfSquares {
		p.Eval(problem.Pass, 0, p.Rows)
		t.rss = p.Sums[0]
		return true
	}
	if !p.Eval(problem.Information, 0, p.Rows) {
		return false
	}
	more := p.Sums[1+m.Basis*(m.Basis+3)/2:]
	if t.twiceLoss, t.rss = p.Sums[0], more[0]; m.Cost == problem.RobustLoss {
		t.weights, t.squaredDerivatives, t.curvatures, t.squaredCurvatures = more[1], more[2], more[3], more[4]
	}
	return true
}

// mostAtOnce is the most residuals that addRows takes at a time.
const mostAtOnce = 32

// addRows adds what takes the residuals in their order, and the left sides. It fails if a sum is out of range.
func (t *tally) addRows(p *problem.Problem) bool {
	var residuals [mostAtOnce]float64
	var previous, means, weights [mostRegular]float64
	m := p.Model
	lefts := spread{means[:m.PerRow], weights[:m.PerRow]}
	for lo, n := 0, 0; lo < p.Rows; lo += n {
		if lo, n = fittedRun(p, lo, min(m.BlockRows, mostAtOnce/m.PerRow)); n == 0 {
			break
		}
		block := residuals[:n*m.PerRow]
		p.Residuals(block, lo)
		if m.HasLeftSide {
			p.Eval(problem.Observations, lo, n)
			t.totalSquares += lefts.add(p.Out[:2*len(block)])
		}
		for i, j := 0, 0; i < len(block); i++ {
			r := block[i]
			if m.Cost == problem.Poisson {
				r /= math.Sqrt(r + p.Out[2*i]) // Pearson's
			}
			t.chiSquare, t.laggedProducts, previous[j] = t.chiSquare+r*r, t.laggedProducts+r*previous[j], r
			if j++; j == m.PerRow {
				j = 0
			}
		}
		t.residuals += len(block)
	}
	for j, mean := range lefts.means {
		t.meanSquares += lefts.weights[j] * mean * mean
	}
	return t.chiSquare+t.totalSquares < dense.Huge
}

// fittedRun returns the next run of rows that are not left out, from that row on. It has at most so many, and none if no row is left.
func fittedRun(p *problem.Problem, from, most int) (lo, n int) {
	for lo = from; lo < p.Rows; {
		if n = min(most, p.Rows-lo); !p.Model.Selects {
			return lo, n
		}
		p.Eval(problem.Selection, lo, n)
		marks := p.Out[:n]
		for len(marks) > 0 && marks[0] == 0 {
			lo, marks = lo+1, marks[1:]
		}
		for n = 0; n < len(marks) && marks[n] != 0; {
			n++
		}
		if n > 0 {
			return lo, n
		}
	}
	return lo, 0
}
