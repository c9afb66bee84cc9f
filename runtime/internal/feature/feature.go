// Package feature finds a peak, a step, a wave or two decays in noisy rows, for a spec's starts.
//
// Each search is a matched filter. Fitting a + b*k(x) to n rows lowers the sum of
// squares by the square of
//
//	score = |Σ k·(y - ȳ)| / sqrt(Σ k² - (Σ k)²/n),
//
// so of a family of shapes k the one with the highest score is the least-squares
// fit. A score adds up all the rows under the shape, and no single row decides it.
//
// The searches take the rows in any order, pass over those that are not finite, and do not allocate.
package feature

import "math"

// clearScore is the score, in standard deviations of the noise, that settles a search.
// The best of thousands of shapes scores about 4.5 on noise alone, and a coarse
// search can miss a quarter of a shape's score.
const clearScore = 6

// rivalShare is the share of the best coarse score above which a shape may prove the best on a finer search.
const rivalShare = 0.7

// isClear reports whether noise cannot explain a score, given the sum of the squares of y - ȳ over n points.
// The variance of the noise is taken to be what the shape leaves, (squares - score²)/n.
func isClear(score, squares float64, n int) bool {
	return score*score*float64(n) > clearScore*clearScore*(squares-score*score)
}

// mayBeReal reports whether a score is worth a finer search. The best of a few dozen shapes reaches faintScore on noise alone, so a
// finer search below that would only choose among accidents.
func mayBeReal(score, squares float64, n int) bool {
	const faintScore = 3
	return score*score*float64(n) > faintScore*faintScore*(squares-score*score)
}

// bell is close to a Gaussian of height 1, given the square of the distance from its centre in
// widths at half height. It is zero beyond bellReach, and needs no exponential.
func bell(square float64) float64 {
	k := 1 - square*(1/(bellReach*bellReach))
	if k < 0 {
		return 0
	}
	k *= k
	return k * k * k
}

// bellReach solves (1 - (0.5/r)²)⁶ = 1/2.
const bellReach = 1.514

// regression gathers the sums that fit a + b*k to points whose y have a mean of zero.
type regression struct{ k, kk, ky float64 }

// add adds count points with one value of k, whose y sum to y.
func (r regression) add(k, count, y float64) regression {
	return regression{r.k + k*count, r.kk + k*k*count, r.ky + k*y}
}

// score returns the matched filter's score over n points in all, or zero if k is constant.
func (r regression) score(n float64) float64 {
	if spread := r.kk - r.k*r.k/n; spread > 1e-9*r.kk {
		return math.Abs(r.ky) / math.Sqrt(spread)
	}
	return 0
}

// indexMask covers the last bits of a ranked score, which hold an index.
const indexMask = 1<<16 - 1

// ranked packs |score| and an index into an integer that is ordered as |score| is. The
// greatest is then found without a branch, which noise would make unpredictable.
func ranked(score float64, index int) uint64 {
	return math.Float64bits(score)&^(1<<63|indexMask) | uint64(index)
}

func unranked(key uint64) (score float64, index int) {
	return math.Float64frombits(key &^ indexMask), int(key & indexMask)
}

// interval is a closed range of one coordinate.
type interval struct{ low, high float64 }

// everywhere holds all the finite numbers.
var everywhere = interval{-math.MaxFloat64, math.MaxFloat64}

func around(centre, reach float64) interval { return interval{centre - reach, centre + reach} }

func (r interval) holds(x float64) bool { return r.low <= x && x <= r.high }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// inverse returns 1/x, or zero if that is not finite.
func inverse(x float64) float64 {
	if finite(1 / x) {
		return 1 / x
	}
	return 0
}

// A peak that is less than unresolved bins wide is sought again among the rows within zoomReach bins of it.
const (
	unresolved = 3
	zoomReach  = 12
)

// maxZooms bounds the passes over rows that no binning resolves, such as a few values of x that are each repeated very often.
const maxZooms = 6

// extremes tracks the rows with the least and the greatest value, which binning would average away.
type extremes struct {
	count, sum, low, high float64
	lowRow, highRow       int
}

func (e *extremes) add(row int, value float64) {
	if e.count == 0 || value < e.low {
		e.low, e.lowRow = value, row
	}
	if e.count == 0 || value > e.high {
		e.high, e.highRow = value, row
	}
	e.count, e.sum = e.count+1, e.sum+value
}

// furthest returns the row that lies furthest from the mean, and how far, which is its score as a peak.
func (e *extremes) furthest() (row int, distance float64) {
	mean := e.sum / e.count
	if mean-e.low > e.high-mean {
		return e.lowRow, mean - e.low
	}
	return e.highRow, e.high - mean
}
