package runtime

import "math"

// Summary gathers the values of a formula over the rows, for a spec's starts.
// With no rows every summary but the sum is NaN.
type Summary struct {
	n                      float64
	sum, mean, spread      float64
	first, last, low, high float64
	atLow, atHigh          float64
}

// Add adds the value y. x is what Argmin and Argmax return for it.
func (s *Summary) Add(x, y float64) {
	if s.n == 0 {
		s.first = y
	}
	if s.n == 0 || y < s.low {
		s.low, s.atLow = y, x
	}
	if s.n == 0 || y > s.high {
		s.high, s.atHigh = y, x
	}
	s.n, s.sum, s.last = s.n+1, s.sum+y, y
}

// AddForStd is Add for a Summary whose Std is wanted. It takes longer.
func (s *Summary) AddForStd(x, y float64) {
	s.Add(x, y)
	// Welford's update, which does not cancel.
	away := y - s.mean
	s.mean += away / s.n
	s.spread += away * (y - s.mean)
}

func (s *Summary) ifAny(v float64) float64 { return If(s.n > 0, v, math.NaN()) }

// Sum returns the sum.
func (s *Summary) Sum() float64 { return s.sum }

// Mean returns the mean.
func (s *Summary) Mean() float64 { return s.sum / s.n }

// Std returns the standard deviation, dividing by the number of rows.
func (s *Summary) Std() float64 { return math.Sqrt(s.spread / s.n) }

// Min returns the least value.
func (s *Summary) Min() float64 { return s.ifAny(s.low) }

// Max returns the greatest value.
func (s *Summary) Max() float64 { return s.ifAny(s.high) }

// First returns the first value.
func (s *Summary) First() float64 { return s.ifAny(s.first) }

// Last returns the last value.
func (s *Summary) Last() float64 { return s.ifAny(s.last) }

// Argmin returns x at the first of the least values.
func (s *Summary) Argmin() float64 { return s.ifAny(s.atLow) }

// Argmax returns x at the first of the greatest values.
func (s *Summary) Argmax() float64 { return s.ifAny(s.atHigh) }
