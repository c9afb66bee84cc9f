package ode

import (
	"github.com/optgen/optgen/runtime/library/scheme"
	"github.com/optgen/optgen/runtime/library/slot"
)

// An explicit step that has passed over rows is interpolated by a polynomial of degree 7, which takes three more evaluations.

// polynomial has the coefficients c of c₀ + θ(c₁ + (1-θ)(c₂ + θ(c₃ + (1-θ)(c₄ + …)))), where θ is the share of the step.
// They lie in one lane of some slots, as a kernel leaves them.
type polynomial struct {
	c    *[scheme.Coefficients]slot.Slot
	lane uint
}

func newPolynomials(count int) (polynomials []polynomial) {
	slots := make([][scheme.Coefficients]slot.Slot, count/slot.Lanes+1)
	for i := range uint(count) {
		polynomials = append(polynomials, polynomial{&slots[i/slot.Lanes], i % slot.Lanes})
	}
	return polynomials
}

// interpolate returns the polynomials of the last step, which the loops took: for each observed state, its own and its sensitivities'.
func (in *integrator) interpolate() []polynomial {
	polynomials := in.explicit.polynomials
	all, a, h := in.explicit.stages, &tableau.Weights, in.last
	dt := in.direction * h
	before, rate, point, out := in.next[:len(all)], in.rate[:len(all)], in.explicit.point[:len(all)], in.explicit.out[:len(all)]
	for i := range all {
		k := &all[i]
		k[12] = rate[i]
		point[i] = before[i] + dt*(a[13][0]*k[0]+a[13][6]*k[6]+a[13][7]*k[7]+a[13][8]*k[8]+a[13][9]*k[9]+a[13][10]*k[10]+a[13][11]*k[11]+a[13][12]*k[12])
	}
	in.evaluate(in.Rates, (tableau.Nodes[13]-1)*h, point, out)
	for i := range all {
		k := &all[i]
		k[13] = out[i]
		point[i] = before[i] + dt*(a[14][0]*k[0]+a[14][5]*k[5]+a[14][6]*k[6]+a[14][7]*k[7]+a[14][10]*k[10]+a[14][11]*k[11]+a[14][12]*k[12]+a[14][13]*k[13])
	}
	in.evaluate(in.Rates, (tableau.Nodes[14]-1)*h, point, out)
	for i := range all {
		k := &all[i]
		k[14] = out[i]
		point[i] = before[i] + dt*(a[15][0]*k[0]+a[15][5]*k[5]+a[15][6]*k[6]+a[15][7]*k[7]+a[15][8]*k[8]+a[15][12]*k[12]+a[15][13]*k[13]+a[15][14]*k[14])
	}
	in.evaluate(in.Rates, (tableau.Nodes[15]-1)*h, point, out)
	for _, state := range in.Observed {
		for i := state; i < len(all); i += in.States {
			c, l, k, change := polynomials[0].c, polynomials[0].lane, &all[i], in.y[i]-before[i]
			c[0][l], c[1][l], c[2][l], c[3][l] = before[i], change, dt*k[0]-change, 2*change-dt*(k[0]+k[12])
			for j := range tableau.Dense {
				w := &tableau.Dense[j]
				c[4+j][l] = dt * (w[0]*k[0] + w[1]*k[5] + w[2]*k[6] + w[3]*k[7] + w[4]*k[8] + w[5]*k[9] +
					w[6]*k[10] + w[7]*k[11] + w[8]*k[12] + w[9]*k[13] + w[10]*k[14] + w[11]*out[i])
			}
			polynomials = polynomials[1:]
		}
	}
	return in.explicit.polynomials
}
