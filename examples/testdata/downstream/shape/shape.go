// Package shape has a function for a spec to call.
package shape

// Square returns x times x.
func Square(x float64) float64 { return x * x }
