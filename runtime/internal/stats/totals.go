package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// addTotals makes the Tally requests. Under a loss they also give gram. It fails where the total sum of squares cancels.
func (t *tally) addTotals(p *problem.Problem, gram []float64) bool {
	// The squares about the first observation may exceed those about the mean by this factor, which leaves twelve digits.
	const mostCancellation = 1e4

	totals, block := p.Totals, tallyBlock(p)
	if p.Model.HasLeftSide {
		p.Eval(problem.Observations, firstFitted(p), 1)
		totals[problem.TotalCentre] = p.Out[0]
	}
	var weights, deviations, squares, chiSquare, lagged, last float64
	for lo := 0; lo < p.Rows; lo += block {
		residuals := tallyFitted(p, lo, min(block, p.Rows-lo))
		t.residuals += len(residuals)
		for _, r := range residuals {
			chiSquare, lagged, last = chiSquare+r*r, lagged+r*last, r
		}
		weights += totals[problem.TotalWeights]
		deviations += totals[problem.TotalDeviations]
		squares += totals[problem.TotalSquaredDeviations]
		if len(totals) > problem.TotalGram {
			t.addLossTotals(totals, gram, lo == 0)
		}
	}
	if !rt.Finite(weights + deviations + t.twiceLoss + t.squaredDerivatives + t.squaredCurvatures) {
		return false
	}
	if t.chiSquare, t.laggedProducts = chiSquare, lagged; p.Model.HasLeftSide {
		shift := deviations / weights
		mean := totals[problem.TotalCentre] + shift
		t.meanSquares, t.totalSquares = weights*mean*mean, squares-shift*deviations
		return dense.Tiny < squares && squares < mostCancellation*t.totalSquares && chiSquare < dense.Huge
	}
	return chiSquare < dense.Huge
}

func (t *tally) addLossTotals(totals, gram []float64, first bool) {
	t.rss += totals[problem.TotalRSS]
	t.twiceLoss += totals[problem.TotalTwiceLoss]
	t.squaredDerivatives += totals[problem.TotalSquaredDerivatives]
	t.curvatures += totals[problem.TotalCurvatures]
	t.squaredCurvatures += totals[problem.TotalSquaredCurvatures]
	part := totals[problem.TotalGram:]
	if first {
		clear(gram[:len(part)])
	}
	dense.AddScaled(gram[:len(part)], 1, part)
}

// tallyBlock returns the most rows for one Tally request.
func tallyBlock(p *problem.Problem) int {
	return min(len(p.Out), problem.MostTallied) &^ (problem.TallyMultiple - 1)
}

// MissesSignal reports whether the residuals at x are mostly a smooth curve, and so cannot be taken for noise.
// It makes one pass, if the model offers a Tally, and otherwise reports false.
func MissesSignal(p *problem.Problem, x []float64) bool {
	// The correlation ρ of neighbouring residuals is about the curve's share of their squares.
	// For n residuals of white noise, ρ√n is standard normal, and passes leastScore once in two thousand.
	const leastCorrelation, leastScore = 0.5, 3.3

	if len(p.Totals) == 0 {
		return false
	}
	copy(p.X, x)
	var count, squares, lagged, last float64
	for lo, block := 0, tallyBlock(p); lo < p.Rows; lo += block {
		for _, r := range tallyFitted(p, lo, min(block, p.Rows-lo)) {
			count, squares, lagged, last = count+1, squares+r*r, lagged+r*last, r
		}
	}
	return lagged > max(leastCorrelation, leastScore/math.Sqrt(count))*squares
}

// laggedProducts sums the products of each of a row's several residuals with the same one of the row before.
func laggedProducts(p *problem.Problem) (sum float64) {
	var previous [mostRegular]float64
	m := p.Model
	for lo := 0; m.HasData && lo < p.Rows; lo += m.BlockRows {
		count := min(m.BlockRows, p.Rows-lo)
		p.Eval(problem.Residuals, lo, count)
		for row := range count {
			for j, r := range p.Out[row*m.PerRow:][:m.PerRow] {
				sum, previous[j] = sum+r*previous[j], r
			}
		}
	}
	return sum
}

// firstFitted returns the first row that is not left out, or the last row if all are.
func firstFitted(p *problem.Problem) (row int) {
	for ; p.Model.Selects && row < p.Rows-1; row++ {
		if p.Eval(problem.Selection, row, 1); p.Out[0] != 0 {
			break
		}
	}
	return row
}

// tallyFitted makes a Tally request, and returns the residuals of the rows that are not left out.
func tallyFitted(p *problem.Problem, lo, n int) []float64 {
	if !p.Model.Selects {
		p.Eval(problem.Tally, lo, n)
		return p.Out[:n]
	}
	var fitted [problem.MostTallied]bool
	for from := 0; from < n; from += p.Model.BlockRows {
		count := min(p.Model.BlockRows, n-from)
		p.Eval(problem.Selection, lo+from, count)
		for i, mark := range p.Out[:count] {
			fitted[from+i] = mark != 0
		}
	}
	p.Eval(problem.Tally, lo, n)
	kept := 0
	for i, r := range p.Out[:n] {
		if p.Out[kept] = r; fitted[i] {
			kept++
		}
	}
	return p.Out[:kept]
}
