package ode

import (
	"math"

	"github.com/optgen/optgen/runtime/library/scheme"
)

// The explicit method is Dormand and Prince's of order 8, known as DOP853. A step takes 12 evaluations of the
// rates. Its error is estimated from embedded formulas of orders 5 and 3, as e₅²/√(e₅² + e₃²/100).
// These loops take the steps for which there is no kernel.

var tableau = scheme.DormandPrince()

// explicit is the method's work space.
type explicit struct {
	// stages has the rates at each stage, for each part of the solution.
	stages      [][16]float64
	point, out  []float64
	polynomials []polynomial
}

func newExplicit(s *System) explicit {
	return explicit{make([][16]float64, s.size()), make([]float64, s.size()), make([]float64, s.size()), newPolynomials(len(s.Observed) * (1 + s.Params))}
}

// tryExplicit is try for this method.
func (in *integrator) tryExplicit(h float64) float64 {
	in.explicitStages(h)
	in.weigh(h)
	all, fifths, thirds := in.explicit.stages, &tableau.Fifth, &tableau.Third
	weights, nextRate := in.weights[:len(all)], in.nextRate[:len(all)]
	var fifth, third float64
	for i := range all {
		k, w := &all[i], h*weights[i]
		// The rate at the end has no part in the estimate, but it must be finite.
		high := w * (fifths[0]*k[0] + fifths[5]*k[5] + fifths[6]*k[6] + fifths[7]*k[7] + fifths[8]*k[8] + fifths[9]*k[9] + fifths[10]*k[10] + fifths[11]*k[11] + 0*nextRate[i])
		low := w * (k[12] - thirds[0]*k[0] - thirds[8]*k[8] - thirds[11]*k[11])
		fifth, third = fifth+high*high, third+low*low
	}
	if fifth == 0 {
		return math.Inf(1)
	}
	// The error goes as h⁸.
	return math.Sqrt(math.Sqrt(math.Sqrt(math.Sqrt(fifth+third/100) / fifth)))
}

// explicitStages takes a step of length h into next and nextRate. It leaves the step's mean rate in the place of the end's.
func (in *integrator) explicitStages(h float64) {
	all, a, dt := in.explicit.stages, &tableau.Weights, in.direction*h
	y, rate, next, point, out := in.y[:len(all)], in.rate[:len(all)], in.next[:len(all)], in.explicit.point[:len(all)], in.explicit.out[:len(all)]
	for i := range all {
		k := &all[i]
		k[0] = rate[i]
		point[i] = y[i] + dt*(a[1][0]*k[0])
	}
	in.evaluate(in.Rates, tableau.Nodes[1]*h, point, out)
	for i := range all {
		k := &all[i]
		k[1] = out[i]
		point[i] = y[i] + dt*(a[2][0]*k[0]+a[2][1]*k[1])
	}
	in.evaluate(in.Rates, tableau.Nodes[2]*h, point, out)
	for i := range all {
		k := &all[i]
		k[2] = out[i]
		point[i] = y[i] + dt*(a[3][0]*k[0]+a[3][2]*k[2])
	}
	in.evaluate(in.Rates, tableau.Nodes[3]*h, point, out)
	for i := range all {
		k := &all[i]
		k[3] = out[i]
		point[i] = y[i] + dt*(a[4][0]*k[0]+a[4][2]*k[2]+a[4][3]*k[3])
	}
	in.evaluate(in.Rates, tableau.Nodes[4]*h, point, out)
	for i := range all {
		k := &all[i]
		k[4] = out[i]
		point[i] = y[i] + dt*(a[5][0]*k[0]+a[5][3]*k[3]+a[5][4]*k[4])
	}
	in.evaluate(in.Rates, tableau.Nodes[5]*h, point, out)
	for i := range all {
		k := &all[i]
		k[5] = out[i]
		point[i] = y[i] + dt*(a[6][0]*k[0]+a[6][3]*k[3]+a[6][4]*k[4]+a[6][5]*k[5])
	}
	in.evaluate(in.Rates, tableau.Nodes[6]*h, point, out)
	for i := range all {
		k := &all[i]
		k[6] = out[i]
		point[i] = y[i] + dt*(a[7][0]*k[0]+a[7][3]*k[3]+a[7][4]*k[4]+a[7][5]*k[5]+a[7][6]*k[6])
	}
	in.evaluate(in.Rates, tableau.Nodes[7]*h, point, out)
	for i := range all {
		k := &all[i]
		k[7] = out[i]
		point[i] = y[i] + dt*(a[8][0]*k[0]+a[8][3]*k[3]+a[8][4]*k[4]+a[8][5]*k[5]+a[8][6]*k[6]+a[8][7]*k[7])
	}
	in.evaluate(in.Rates, tableau.Nodes[8]*h, point, out)
	for i := range all {
		k := &all[i]
		k[8] = out[i]
		point[i] = y[i] + dt*(a[9][0]*k[0]+a[9][3]*k[3]+a[9][4]*k[4]+a[9][5]*k[5]+a[9][6]*k[6]+a[9][7]*k[7]+a[9][8]*k[8])
	}
	in.evaluate(in.Rates, tableau.Nodes[9]*h, point, out)
	for i := range all {
		k := &all[i]
		k[9] = out[i]
		point[i] = y[i] + dt*(a[10][0]*k[0]+a[10][3]*k[3]+a[10][4]*k[4]+a[10][5]*k[5]+a[10][6]*k[6]+a[10][7]*k[7]+a[10][8]*k[8]+a[10][9]*k[9])
	}
	in.evaluate(in.Rates, tableau.Nodes[10]*h, point, out)
	for i := range all {
		k := &all[i]
		k[10] = out[i]
		point[i] = y[i] + dt*(a[11][0]*k[0]+a[11][3]*k[3]+a[11][4]*k[4]+a[11][5]*k[5]+a[11][6]*k[6]+a[11][7]*k[7]+a[11][8]*k[8]+a[11][9]*k[9]+a[11][10]*k[10])
	}
	in.evaluate(in.Rates, h, point, out)
	for i := range all {
		k := &all[i]
		k[11] = out[i]
		k[12] = a[12][0]*k[0] + a[12][5]*k[5] + a[12][6]*k[6] + a[12][7]*k[7] + a[12][8]*k[8] + a[12][9]*k[9] + a[12][10]*k[10] + a[12][11]*k[11]
		next[i] = y[i] + dt*k[12]
	}
	in.evaluate(in.Rates, h, next, in.nextRate)
}
