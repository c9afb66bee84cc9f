package stats

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// condition destroys the matrix, and returns the root of the ratio of its extreme eigenvalues.
//
// Laguerre's method closes in on both from outside, as in largestEigenvalue. The eigenvalues lie between
// 1/mostInflation and n, so the determinant stays in range and needs no division.
func (h *normalEquations) condition() float64 {
	const mostSteps = 500

	n := h.n
	diagonal, beside := h.work[:n], h.work[n:][:n]
	tridiagonalise(diagonal, beside, h.work[2*n:][:n], dense.Matrix{Rows: n, Cols: n, Data: h.matrix})
	least, greatest := 0.0, float64(n)
	for range mostSteps {
		// The two searches are independent, so the processor overlaps them.
		up, leastFound := laguerreStep(diagonal, beside, least, -1)
		down, greatestFound := laguerreStep(diagonal, beside, greatest, 1)
		if least, greatest = least+up, greatest-down; leastFound && greatestFound {
			break
		}
	}
	return math.Sqrt(greatest / least)
}

// laguerreStep returns the length of Laguerre's step from x towards the eigenvalues of a tridiagonal
// matrix. side is 1 if x lies above them, and -1 if below. The nearest is at least a step away, and
// at most 2/(G + sqrt(2H - G²)) if that root exists, and G/H in any case. It is found when these limits meet.
func laguerreStep(diagonal, beside []float64, x, side float64) (step float64, found bool) {
	// This share of an eigenvalue leaves the root of a ratio eight digits.
	const tolerance = 2e-9

	// These are det(side·(xI - T)) for the rows so far, with its derivative and half of its second
	// derivative by the distance from the eigenvalues, and the same for one row less.
	p, first, second := 1.0, 0.0, 0.0
	var pBefore, firstBefore, secondBefore float64
	for k, v := range diagonal {
		gap, coupling := side*(x-v), beside[k]*beside[k]
		second, secondBefore = gap*second+(first-coupling*secondBefore), second
		first, firstBefore = gap*first+(p-coupling*firstBefore), first
		p, pBefore = gap*p-coupling*pBefore, p
	}
	// G = first/p, and H = h/p².
	n, h := float64(len(diagonal)), first*first-2*p*second
	if !(p > 0 && first > 0 && h > 0) {
		return 0, true // x is the eigenvalue, but for rounding
	}
	step = n * p / (first + math.Sqrt(math.Abs((n-1)*(n*h-first*first))))
	reach := step + tolerance*(x-side*step)
	if excess := 2*h - first*first; excess > 0 {
		return step, 2*p <= reach*(first+math.Sqrt(excess))
	}
	return step, first*p <= reach*h
}
