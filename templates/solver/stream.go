package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// stream is a QR factorisation that stores no row. It folds equations into a
// local problem a block at a time, with each column scaled by a power of two so
// that no square overflows or underflows.
type stream struct {
	m       *local
	scales  vector
	block   [32]equation
	pending int
	// The block's own sums. Adding in two stages keeps more digits.
	sum, rss float64
	failed   bool
}

func (s *stream) begin() {
	m := s.m
	m.sum, m.rss, m.noise, m.problem, m.precise = 0, 0, 0, triangle{}, true
	for k := range s.scales {
		s.scales[k] = 0x1p1000
	}
}

// resume begins with the problem that m already has.
func (s *stream) resume() {
	for k, norm := range s.m.norms {
		s.scales[k] = min(1/norm, 0x1p1000)
	}
}

// add takes an equation, its part of twice the cost and of the plain sum of
// squares, and its residual's rounding error in units of the roundoff.
func (s *stream) add(e *equation, twice, square, rounding float64) {
	if !rt.Finite(twice) || !allFinite(e[:]) {
		s.failed = true
		return
	}
	s.sum, s.rss = s.sum+twice, s.rss+square
	if rounding *= roundoff / 2; rt.Finite(rounding) {
		s.m.noise += rounding * rounding
	}
	s.block[s.pending] = *e
	if s.pending++; s.pending == len(s.block) {
		s.flush()
	}
}

func (s *stream) flush() {
	m, block := s.m, s.block[:s.pending]
	for k, scale := range s.scales {
		largest := 0.0
		for i := range block {
			if size := math.Abs(block[i][k]); size > largest {
				largest = size
			}
		}
		if largest*scale > 1 {
			_, exponent := math.Frexp(largest)
			s.scales[k] = math.Ldexp(1, -exponent)
			for i := range k + 1 {
				m.problem[i][k] *= s.scales[k] / scale
			}
		}
		for i := range block {
			block[i][k] *= s.scales[k]
		}
	}
	m.problem.fold(block)
	m.sum, m.rss = m.sum+s.sum, m.rss+s.rss
	s.sum, s.rss, s.pending = 0, 0, 0
}

func (s *stream) end() {
	s.flush()
	m := s.m
	for k, scale := range s.scales {
		square := 0.0
		for i := range k + 1 {
			square += m.problem[i][k] * m.problem[i][k]
		}
		norm := math.Sqrt(square)
		// A column at the edge of underflow has lost its digits. If its parameter
		// is so large that it still matters, the point is as bad as an overflow.
		if m.norms[k] = norm / scale; m.norms[k] < 1e-290 {
			s.failed = s.failed || m.norms[k]*math.Abs(m.x[k]) > roundoff*math.Sqrt(m.sum)
			m.norms[k], norm = 0, math.Inf(1)
		}
		for i := range k + 1 {
			m.problem[i][k] /= norm
		}
	}
	if s.failed || !rt.Finite(m.sum+m.noise) || !allFinite(m.norms[:]) {
		m.sum, m.rss = math.Inf(1), math.Inf(1)
	}
}
