package entry

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// Band is like Tabulate for the standard errors of the Predictions at p.X, which s describes. The gradients are
// central differences, because the generated derivatives are the residuals', and those need the observed columns.
func Band(p *problem.Problem, columns [][]float64, s *stats.Statistics, dst []float64) {
	var memory smallStack
	m, work := p.Model, memory[:]
	n, perValue := m.Params, m.Params+3
	if need := n + perValue*m.PerRow; need > len(work) {
		work = make([]float64, need)
	}
	shortest, longest := Extent(m, problem.Predictions, columns)
	fillNaN(dst[:min(longest*m.PerRow, len(dst))])
	rows, atOnce := min(shortest, (len(dst)+m.PerRow-1)/m.PerRow), (len(work)-n)/(perValue*m.PerRow)
	for lo := 0; lo < rows; lo += atOnce {
		size := min(atOnce, rows-lo) * m.PerRow
		shifts, centre, up, down, gradients := work[:n], work[n:][:size], work[n+size:][:size], work[n+2*size:][:size], work[n+3*size:][:n*size]
		predict(p, lo, centre)
		clear(gradients)
		for k, x := range p.X {
			if s.Roles[k] == rt.Fixed || s.Roles[k] == rt.OnBound {
				continue
			}
			step := bandStep(x, s.StdErr[k])
			p.X[k] = x + step
			predict(p, lo, up)
			p.X[k] = x - step
			predict(p, lo, down)
			p.X[k] = x
			for i, v := range centre {
				// At the edge of the model's domain the difference is one-sided.
				above, below := (up[i]-v)/(x+step-x), (v-down[i])/(x-(x-step))
				gradients[i*n+k] = rt.If(rt.Finite(above), above, below)/2 + rt.If(rt.Finite(below), below, above)/2
			}
		}
		for i := 0; i < size && lo*m.PerRow+i < len(dst); i++ {
			dst[lo*m.PerRow+i] = s.Propagate(shifts, gradients[i*n:][:n]) + 0*centre[i]
		}
	}
}

// bandStep is a small part of the standard error, so that it suits any units, and at least some hundred roundings of x.
func bandStep(x, stdErr float64) float64 {
	size := math.Abs(x)
	if !(stdErr > 0) {
		stdErr = rt.If(size > 0, size, 1)
	}
	return max(min(1e-4*size, 1e-3*stdErr), 1e-6*stdErr, 1e-14*size)
}

// predict fills dst with the Predictions of whole rows from lo.
func predict(p *problem.Problem, lo int, dst []float64) {
	m := p.Model
	for done, rows := 0, len(dst)/m.PerRow; done < rows; done += m.BlockRows {
		tabulateRows(p, problem.Predictions, lo+done, min(m.BlockRows, rows-done), m.PerRow, dst[done*m.PerRow:])
	}
}
