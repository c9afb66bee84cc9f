package search

import (
	"math"
	"math/cmplx"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// A frequency has about as many minima as there are rows, so trying each would take the square of the rows. The
// periodogram of the residuals shows the good ones in a pass or a few: the residuals are summed into cells along
// the axis, however uneven the rows are, and the cells are transformed.

const (
	// mostCells bounds the transform. Rows that need more are seen through a window, which then widens about each peak.
	mostCells = 2048
	// cellsPerRow keeps the error of a row's phase, from its place within a cell, under π/8 at the Nyquist frequency.
	cellsPerRow = 4
	// numPeaks frequencies are kept for an axis. In a row of searcher.frequencies the range of the others follows them.
	numPeaks         = 8
	lowestFrequency  = numPeaks
	nyquistFrequency = numPeaks + 1
	numFrequencies   = numPeaks + 2
)

// drawFrequency returns a frequency for guess i: mostly a peak, the stronger the more often, and otherwise any that the rows can show.
func (s *searcher) drawFrequency(i int, x []float64) float64 {
	known := s.frequencies.Row(i)
	if known[nyquistFrequency] == 0 {
		at := s.drawRows()
		axis := s.e.Guesses[i].Axis
		return math.Abs(s.random.size() / (s.evaluate(axis, x, scene{rows: at}) - s.evaluate(axis, x, scene{rows: [2]int{at[1]}})))
	}
	peak := known[int(s.random.between(1, numPeaks+1))-1]
	switch {
	case peak == 0 || s.random.oneIn(4):
		return s.random.between(known[lowestFrequency], known[nyquistFrequency])
	case s.random.oneIn(4):
		// The square or the size of a wave has twice its frequency.
		return peak / 2
	}
	return peak
}

// window is a stretch of an axis, in cells, and the frequency that the transform's zero stands for.
type window struct {
	from, width, centre float64
	cells               int
}

// spectrum holds the cells, then as many zeros, which put two frequencies on each peak.
type spectrum [2 * mostCells]complex128

// findFrequencies fills the row of guess i from the residuals at x.
//
//go:noinline
func (s *searcher) findFrequencies(i int, x []float64) {
	// A window widens by this factor at a time, which leaves the peak well inside the next transform.
	const widening = mostCells / 16

	e, axis, known := s.e, s.e.Guesses[i].Axis, s.frequencies.Row(i)
	low, high := math.Inf(1), math.Inf(-1)
	s.eachResidual(x, func(row int, _ float64) {
		if t := s.along(axis, x, row); rt.Finite(t) {
			low, high = min(low, t), max(high, t)
		}
	})
	span := high - low
	if !(span > 0 && rt.Finite(span)) {
		return
	}
	var memory spectrum
	whole := window{from: low, width: span, cells: 64}
	for whole.cells < min(cellsPerRow*e.Rows, mostCells) {
		whole.cells *= 2
	}
	cells := memory[:2*whole.cells]
	spacing := s.gather(cells, axis, x, whole)
	known[lowestFrequency], known[nyquistFrequency] = 0.1/span, math.Pi/spacing
	peaks := known[:numPeaks]
	strongest(peaks, cells, whole, 0, math.Pi/spacing)
	if e.Rows*cellsPerRow <= 2*mostCells || spacing > 2*span/mostCells {
		return
	}
	spacing = span / float64(e.Rows)
	w := window{from: low, width: spacing * mostCells / 2, cells: mostCells}
	known[nyquistFrequency] = math.Pi / s.gather(cells, axis, x, w)
	var fast [numPeaks / 2]float64
	strongest(fast[:], cells, w, math.Pi*mostCells/span/2, known[nyquistFrequency])
	for j := len(fast) - 1; j >= 0; j-- {
		for wider := w; wider.width < span && fast[j] > 0; {
			doubt := 2 * math.Pi / wider.width
			wider.width, wider.centre = min(span, widening*wider.width), fast[j]
			s.gather(cells, axis, x, wider)
			strongest(fast[j:j+1], cells, wider, wider.centre-doubt, wider.centre+doubt)
		}
		peaks[2*j], peaks[2*j+1] = peaks[j], fast[j]
	}
}

// along returns the place of a fitted row on an axis.
func (s *searcher) along(axis string, x []float64, row int) float64 {
	return s.evaluate(axis, x, scene{rows: [2]int{s.e.DataRow(row)}})
}

// gather sums the residuals in the window into its cells. It returns the usual distance between cells that have any.
func (s *searcher) gather(cells []complex128, axis string, x []float64, w window) (spacing float64) {
	clear(cells)
	cell := w.width / float64(w.cells-1)
	s.eachResidual(x, func(row int, r float64) {
		if t := s.along(axis, x, row) - w.from; t >= 0 && t <= w.width {
			cells[int(t/cell+0.5)] += cmplx.Rect(r, -w.centre*t)
		}
	})
	var memory [mostCells]uint16
	gaps, last := memory[:0], 0
	for i := 1; i < w.cells; i++ {
		if cells[i] != 0 {
			gaps, last = append(gaps, uint16(i-last)), i
		}
	}
	if len(gaps) == 0 {
		return w.width
	}
	// The mean leaves out the gaps of over twice the median, which are pauses in the sampling.
	slices.Sort(gaps)
	sum, count := 0.0, 0.0
	for _, gap := range gaps {
		if gap <= 2*gaps[len(gaps)/2] {
			sum, count = sum+float64(gap), count+1
		}
	}
	return cell * sum / count
}

// strongest transforms the cells, and sets peaks to the frequencies of the highest maxima from low to high, highest first, or to zero.
func strongest(peaks []float64, cells []complex128, w window, low, high float64) {
	dense.Fourier(cells)
	n := len(cells)
	step := 2 * math.Pi * float64(w.cells-1) / (w.width * float64(n))
	size := func(j int) float64 { return cmplx.Abs(cells[(j+n)%n]) }
	var heights [numPeaks]float64
	clear(peaks)
	first := max(int(math.Ceil((low-w.centre)/step)), 1-n/2)
	before, here := size(first-1), size(first)
	for j := first; j < n/2 && w.centre+float64(j)*step <= high; j++ {
		after := size(j + 1)
		if place := len(peaks) - 1; here > before && here >= after && here > heights[place] && w.centre+float64(j)*step > 0 {
			for ; place > 0 && here > heights[place-1]; place-- {
				peaks[place], heights[place] = peaks[place-1], heights[place-1]
			}
			// The vertex of the parabola through the three places the peak between the frequencies.
			vertex := (after - before) / (2 * (2*here - before - after))
			peaks[place], heights[place] = w.centre+(float64(j)+vertex)*step, here
		}
		before, here = here, after
	}
}

// aliased reports whether x has a frequency above the Nyquist frequency. On even rows a lower one fits exactly as well.
func (s *searcher) aliased(x []float64) bool {
	for i := range s.e.Guesses {
		g, nyquist := &s.e.Guesses[i], s.frequencies.At(i, nyquistFrequency)
		if nyquist == 0 {
			continue
		}
		limit := math.Abs(s.evaluate(g.Formula, x, scene{frequency: nyquist}))
		within := math.Abs(s.evaluate(g.Formula, x, scene{frequency: nyquist / 2}))
		if (math.Abs(x[g.Param])-limit)*(limit-within) > 0 {
			return true
		}
	}
	return false
}
