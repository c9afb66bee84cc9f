package problem

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Stream is a QR factorisation that stores no row. It folds equations into a
// Linearisation a block at a time, with each column scaled by a power of two so
// that no square overflows or underflows.
type Stream struct {
	e      *Evaluator
	l      *Linearisation
	scales []float64
	failed bool
}

// largestScale is that of a column which has been all zeros so far.
const largestScale = 0x1p1000

// NewStream begins to factorise the problem at l.X, with memory from the arena. With resume it adds to the equations that l has.
func (e *Evaluator) NewStream(l *Linearisation, resume bool) Stream {
	if !resume {
		l.Sum, l.RSS, l.Noise, l.ByQR = 0, 0, 0, true
		clear(l.Norms)
		clear(l.Factor.Data)
	}
	s := Stream{e: e, l: l, scales: e.Arena.Vector(e.Params)}
	for k, norm := range l.Norms {
		s.scales[k] = min(1/norm, largestScale)
	}
	return s
}

// AddRows adds the equations of the rows from lo, reweighted by the loss, and destroys them.
func (s *Stream) AddRows(equations dense.Matrix, lo int) {
	e, n := s.e, s.e.Params
	squares := sumOfSquares(equations, n)
	twice := squares
	if e.Cost == FittedNoise {
		defer e.Arena.Release(e.Arena.Mark())
		second, logs := e.Score(equations, s.l.X, lo)
		s.Add(second, 2*logs+e.Lift*float64(second.Rows), 0)
	} else if e.HasLoss() {
		losses := e.Losses(equations, s.l.X, lo)
		twice = 0
		for i := range equations.Rows {
			equation, loss := equations.Row(i), losses.At(i)
			root := math.Sqrt(loss.Weight)
			dense.Scale(equation, root)
			equation[n], twice = rt.Chain(loss.Derivative, 1/root), twice+loss.Twice
		}
	}
	s.Add(equations, twice, squares)
}

func sumOfSquares(m dense.Matrix, column int) (sum float64) {
	for i := range m.Rows {
		sum += m.At(i, column) * m.At(i, column)
	}
	return sum
}

// Add adds equations as they are, with their parts of Sum and RSS, and destroys them.
func (s *Stream) Add(equations dense.Matrix, twice, squares float64) {
	l, n := s.l, s.e.Params
	if s.failed = s.failed || !rt.Finite(twice) || !dense.Finite(equations.Data); s.failed {
		return
	}
	l.Sum, l.RSS, l.Noise = l.Sum+twice, l.RSS+squares, l.Noise+sumOfSquares(equations, n+1)
	data := equations.Data
	for k, scale := range s.scales {
		largest := 0.0
		for at := k; at < len(data); at += equations.Cols {
			if size := math.Abs(data[at]); size > largest {
				largest = size
			}
		}
		if largest*scale > 1 {
			_, exponent := math.Frexp(largest)
			s.scales[k] = math.Ldexp(1, -exponent)
			for i := range k + 1 {
				l.Factor.Set(i, k, l.Factor.At(i, k)*(s.scales[k]/scale))
			}
		}
		for at := k; at < len(data); at += equations.Cols {
			data[at] *= s.scales[k]
		}
	}
	l.Factor.Fold(equations)
}

// End adds the penalty, if that is on, and brings the columns to unit length.
func (s *Stream) End() {
	e, l := s.e, s.l
	if e.Penalty.On {
		mark := e.Arena.Mark()
		equations := e.penaltyEquations(l.X)
		s.Add(equations, sumOfSquares(equations, e.Params), 0)
		e.Arena.Release(mark)
	}
	for k, scale := range s.scales {
		norm := math.Sqrt(sumOfSquares(l.Factor.Top(k+1), k))
		// A column at the edge of underflow has lost its digits. If its parameter
		// is so large that it still matters, the point is as bad as an overflow.
		if l.Norms[k] = norm / scale; l.Norms[k] < dense.Tiny {
			s.failed = s.failed || l.Norms[k]*math.Abs(l.X[k]) > dense.Epsilon*math.Sqrt(l.Sum)
			l.Norms[k], norm = 0, math.Inf(1)
		}
		for i := range k + 1 {
			l.Factor.Set(i, k, l.Factor.At(i, k)/norm)
		}
	}
	if s.failed || l.Sum < 0 || !rt.Finite(l.Sum+l.Noise) || !dense.Finite(l.Norms) || !dense.Finite(l.X) {
		l.Sum, l.RSS = math.Inf(1), math.Inf(1)
	}
}
