package main

import (
	"math"
	"math/rand/v2"
)

// trial draws one data set. Its signal has a height of 1 or -1, and its x span 1 unless they are pixels.
type trial struct {
	*rand.Rand
	noise float64 // the standard deviation
}

func (r *trial) between(low, high float64) float64 { return low + (high-low)*r.Float64() }

func (r *trial) logBetween(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

func (r *trial) sign() float64 { return float64(2*r.IntN(2) - 1) }

// faint makes the signal 2 to 4 times the noise, and returns a baseline and a height.
func (r *trial) faint() (baseline, height float64) {
	r.noise = 1 / r.between(2, 4)
	return r.between(-3, 3), r.sign()
}

// axis returns 30 to 300 values from 0 to about 1, which are evenly spaced in half of the trials.
func (r *trial) axis() []float64 {
	x, jitter := make([]float64, int(r.logBetween(30, 300))), float64(r.IntN(2))
	for i := range x {
		x[i] = (float64(i) + jitter*r.Float64()) / float64(len(x)-1)
	}
	return x
}

// feature returns an axis, a place in its middle 60%, and a width from four rows to 30% of it.
func (r *trial) feature() (x []float64, at, width float64) {
	x = r.axis()
	return x, r.between(0.2, 0.8), r.logBetween(4/float64(len(x)), 0.3)
}

// observe returns f of each x, with noise.
func (r *trial) observe(x []float64, f func(x float64) float64) []float64 {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = f(x[i]) + r.noise*r.NormFloat64()
	}
	return y
}

// image returns 7 to 25 pixels square, with a spot in the middle 60% whose sigma is from a pixel to a sixth of the side.
// shape takes offsets from the spot's centre, in sigmas.
func (r *trial) image(shape func(u, v float64) float64) (x, y, z []float64, x0, y0, sigma float64) {
	side := 7 + r.IntN(19)
	x0, y0 = float64(side-1)*r.between(0.2, 0.8), float64(side-1)*r.between(0.2, 0.8)
	sigma = r.logBetween(1, float64(side)/6)
	for i := range side * side {
		px, py := float64(i%side), float64(i/side)
		x, y, z = append(x, px), append(y, py), append(z, shape((px-x0)/sigma, (py-y0)/sigma)+r.noise*r.NormFloat64())
	}
	return x, y, z, x0, y0, sigma
}
