package stats

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// ShowsNoise reports whether MissesSignal can tell the residuals from noise. That takes a predictor, and a few rows to spare.
func ShowsNoise(p *problem.Problem) bool {
	return slices.Contains(p.Model.Predictors, true) && p.Rows*p.Model.PerRow >= 2*p.Model.Params
}

// MissesSignal reports whether the residuals at x are mostly a smooth curve. It makes one pass.
//
// The residuals are binned by each predictor in turn, so their order plays no part. The test is the analysis of variance: with b bins
// and n residuals of white noise, the bins' means explain a share (b - 1)/(n - 1) of the squares, give or take √(2(b - 1))/n.
func MissesSignal(p *problem.Problem, x []float64) bool {
	const (
		mostBins, rowsInBin, mostPredictors = 16, 3, 4
		// The means must explain leastShare of the squares, and pass what chance gives by leastScore standard deviations.
		leastShare, leastScore = 0.5, 2
	)
	m := p.Model
	if m.PerRow != 1 {
		return false
	}
	type axis struct {
		column        int
		low, perWidth float64
		sums, counts  [mostBins]float64
	}
	var room [mostPredictors]axis
	axes, bins := room[:0], min(mostBins, p.Rows/rowsInBin)
	for c := 0; c < len(m.Predictors) && len(axes) < mostPredictors && bins > 1; c++ {
		if !m.Predictors[c] {
			continue
		}
		if low, high := extent(p, c); low < high {
			a := &room[len(axes)]
			a.column, a.low, a.perWidth, axes = c, low, float64(bins)/(high-low), room[:len(axes)+1]
		}
	}
	copy(p.X, x)
	var block [mostAtOnce]float64
	var count, squares float64
	for lo, n := 0, 0; lo < p.Rows && len(axes) > 0; lo += n {
		if lo, n = fittedRun(p, lo, min(m.BlockRows, mostAtOnce)); n == 0 {
			break
		}
		p.Residuals(block[:n], lo)
		count, squares = count+float64(n), squares+dense.Dot(block[:n], block[:n])
		for i := range axes {
			a := &axes[i]
			for row, r := range block[:n] {
				bin := min(max(int((p.Cell(lo+row, a.column)-a.low)*a.perWidth), 0), bins-1)
				a.sums[bin] += r
				a.counts[bin]++
			}
		}
	}
	for i := range axes {
		a := &axes[i]
		var explained, used float64
		for bin, sum := range a.sums {
			if a.counts[bin] > 0 {
				explained, used = explained+sum*sum/a.counts[bin], used+1
			}
		}
		if explained > squares*max(leastShare, (used+leastScore*math.Sqrt(2*used*(1-used/count)))/count) {
			return true
		}
	}
	return false
}

// extent returns the least and the greatest of a column's finite values.
func extent(p *problem.Problem, column int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for row := range p.Rows {
		if v := p.Cell(row, column); (v < low || v > high) && rt.Finite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high
}
