// Package user has functions for a spec to call.
package user

import "math"

// Slopes counts the calls of FallSlope.
var Slopes int

// Fall is the shape of a decay.
func Fall(x float64) float64 { return math.Exp(-x) }

// FallSlope is its derivative.
func FallSlope(x float64) float64 {
	Slopes++
	return -math.Exp(-x)
}

// Decay is the same, with no derivative given.
func Decay(k, t float64) float64 { return math.Exp(-k * t) }

// Watch is told of each call of Watched.
var Watch = func() {}

// Watched is Fall, under watch.
func Watched(x float64) float64 {
	Watch()
	return Fall(x)
}
