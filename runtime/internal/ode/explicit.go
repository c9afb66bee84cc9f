package ode

import "math"

// The explicit method is Dormand and Prince's of order 8, known as DOP853. A step takes 12 evaluations of the
// rates. Its error is estimated from embedded formulas of orders 5 and 3, as e₅²/√(e₅² + e₃²/100).
// The stages are written out, because most of a fit's time is spent in them.

// explicit is the method's work space.
type explicit struct {
	// stages has the rates at each stage, for each part of the solution.
	stages     [][16]float64
	point, out []float64
}

func newExplicit(s *System) explicit {
	return explicit{make([][16]float64, s.size()), make([]float64, s.size()), make([]float64, s.size())}
}

// tryExplicit is try for this method.
func (in *integrator) tryExplicit(h float64) float64 {
	in.explicitStages(h)
	in.weigh(h)
	all := in.explicit.stages
	weights, nextRate := in.weights[:len(all)], in.nextRate[:len(all)]
	var fifth, third float64
	for i := range all {
		k, w := &all[i], h*weights[i]
		// The rate at the end has no part in the estimate, but it must be finite.
		high := w * (e0*k[0] + e5*k[5] + e6*k[6] + e7*k[7] + e8*k[8] + e9*k[9] + ea*k[10] + eb*k[11] + 0*nextRate[i])
		low := w * (k[12] - b0*k[0] - b8*k[8] - bb*k[11])
		fifth, third = fifth+high*high, third+low*low
	}
	if fifth == 0 {
		return math.Inf(1)
	}
	// The error goes as h⁸.
	return math.Sqrt(math.Sqrt(math.Sqrt(math.Sqrt(fifth+third/100) / fifth)))
}

// explicitStages takes a step of length h into next and nextRate. It leaves the step's mean rate in the place of stage c.
func (in *integrator) explicitStages(h float64) {
	all, dt := in.explicit.stages, in.direction*h
	y, rate, next, point, out := in.y[:len(all)], in.rate[:len(all)], in.next[:len(all)], in.explicit.point[:len(all)], in.explicit.out[:len(all)]
	for i := range all {
		k := &all[i]
		k[0] = rate[i]
		point[i] = y[i] + dt*(a10*k[0])
	}
	in.evaluate(in.Rates, c1*h, point, out)
	for i := range all {
		k := &all[i]
		k[1] = out[i]
		point[i] = y[i] + dt*(a20*k[0]+a21*k[1])
	}
	in.evaluate(in.Rates, c2*h, point, out)
	for i := range all {
		k := &all[i]
		k[2] = out[i]
		point[i] = y[i] + dt*(a30*k[0]+a32*k[2])
	}
	in.evaluate(in.Rates, c3*h, point, out)
	for i := range all {
		k := &all[i]
		k[3] = out[i]
		point[i] = y[i] + dt*(a40*k[0]+a42*k[2]+a43*k[3])
	}
	in.evaluate(in.Rates, c4*h, point, out)
	for i := range all {
		k := &all[i]
		k[4] = out[i]
		point[i] = y[i] + dt*(a50*k[0]+a53*k[3]+a54*k[4])
	}
	in.evaluate(in.Rates, c5*h, point, out)
	for i := range all {
		k := &all[i]
		k[5] = out[i]
		point[i] = y[i] + dt*(a60*k[0]+a63*k[3]+a64*k[4]+a65*k[5])
	}
	in.evaluate(in.Rates, c6*h, point, out)
	for i := range all {
		k := &all[i]
		k[6] = out[i]
		point[i] = y[i] + dt*(a70*k[0]+a73*k[3]+a74*k[4]+a75*k[5]+a76*k[6])
	}
	in.evaluate(in.Rates, c7*h, point, out)
	for i := range all {
		k := &all[i]
		k[7] = out[i]
		point[i] = y[i] + dt*(a80*k[0]+a83*k[3]+a84*k[4]+a85*k[5]+a86*k[6]+a87*k[7])
	}
	in.evaluate(in.Rates, c8*h, point, out)
	for i := range all {
		k := &all[i]
		k[8] = out[i]
		point[i] = y[i] + dt*(a90*k[0]+a93*k[3]+a94*k[4]+a95*k[5]+a96*k[6]+a97*k[7]+a98*k[8])
	}
	in.evaluate(in.Rates, c9*h, point, out)
	for i := range all {
		k := &all[i]
		k[9] = out[i]
		point[i] = y[i] + dt*(aa0*k[0]+aa3*k[3]+aa4*k[4]+aa5*k[5]+aa6*k[6]+aa7*k[7]+aa8*k[8]+aa9*k[9])
	}
	in.evaluate(in.Rates, ca*h, point, out)
	for i := range all {
		k := &all[i]
		k[10] = out[i]
		point[i] = y[i] + dt*(ab0*k[0]+ab3*k[3]+ab4*k[4]+ab5*k[5]+ab6*k[6]+ab7*k[7]+ab8*k[8]+ab9*k[9]+aba*k[10])
	}
	in.evaluate(in.Rates, h, point, out)
	for i := range all {
		k := &all[i]
		k[11] = out[i]
		k[12] = ac0*k[0] + ac5*k[5] + ac6*k[6] + ac7*k[7] + ac8*k[8] + ac9*k[9] + aca*k[10] + acb*k[11]
		next[i] = y[i] + dt*k[12]
	}
	in.evaluate(in.Rates, h, next, in.nextRate)
}
