// Package tabled has models that are too long to compile. The tests compute each by a plain loop.
package tabled

import (
	"math"
	"testing"

	"suites/check"
	"suites/tabled/chain"
	"suites/tabled/system"
)

const gain = 0.25

// links returns the chain's value and its derivative by a.
func links(x, a, b, c float64) (u, du float64) {
	u, du = a*x, x
	for i := range 240 {
		size := gain / 50
		if x < float64(i%7) {
			size = c / 50
		}
		sin, cos := math.Sincos(b*u + float64(i))
		u, du = u+size*sin, du+size*cos*b*du
	}
	return u, du
}

func TestALongChain(t *testing.T) {
	want := chain.Params{A: 1.1, B: 0.55, C: 2}
	d := chain.Data{X: check.Grid(40, -1, 8), Gain: gain}
	for _, x := range d.X {
		y, _ := links(x, want.A, want.B, want.C)
		d.Y = append(d.Y, y)
	}
	predicted, jacobian := make([]float64, 40), make([]float64, 40*3)
	chain.Predict(predicted, d, want)
	chain.Jacobian(jacobian, d, want)
	for i := 10; i < 40; i++ {
		y, dy := links(d.X[i], want.A, want.B, want.C)
		check.Near(t, "the value", predicted[i], y, 12)
		check.Near(t, "the derivative", jacobian[3*i], dy, 12)
	}
	d.Y[0] = 1e9 // left out
	// Quick has only the fused pass to go by. The model has other minima, so the start is near.
	solver := chain.Solver{Options: chain.Options{Effort: chain.Quick}}
	res, err := solver.Fit(d, chain.Params{A: 1.099, B: 0.548, C: 1.9})
	check.Fine(t, err)
	check.Near(t, "b", res.Params.B, want.B, 8)
	check.Near(t, "c", res.Params.C, want.C, 8)
	check.NoAllocation(t, "Predict", func() { chain.Predict(predicted, d, want) })
}

func TestADenseSystem(t *testing.T) {
	res, err := system.Fit(system.Data{}, system.Start(system.Data{}))
	check.Fine(t, err)
	var rss float64
	var gradient [30]float64
	for i := range 100 {
		x, inner := float64(i-50)/50, -float64(i%3)
		for k, c := range res.Params.C {
			inner += c * math.Pow(x, float64(k))
		}
		r := math.Atan(inner) + res.Params.C[i%30]
		for k := range gradient {
			gradient[k] += r * math.Pow(x, float64(k)) / (1 + inner*inner)
		}
		gradient[i%30] += r
		rss += r * r
	}
	check.Near(t, "the sum of squares", res.RSS, rss, 11)
	for k, g := range gradient {
		if math.Abs(g) > 1e-6 {
			t.Errorf("element %d of the gradient is %g", k, g)
		}
	}
}
