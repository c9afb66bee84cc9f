package ode

// An explicit step that has passed over rows is interpolated by a polynomial of degree 7, which takes three more evaluations.

// polynomial has the coefficients c of c₀ + θ(c₁ + (1-θ)(c₂ + θ(c₃ + (1-θ)(c₄ + …)))), where θ is the share of the step.
type polynomial [8]float64

func (c *polynomial) at(share float64) float64 {
	rest := 1 - share
	both := share * rest
	return c[0] + share*c[1] + both*(c[2]+share*c[3]+both*(c[4]+share*c[5]+both*(c[6]+share*c[7])))
}

// interpolate writes the polynomials of the last step, which was explicit: for each observed state, its own and its sensitivities'.
func (in *integrator) interpolate(polynomials []polynomial) {
	all, h := in.explicit.stages, in.last
	dt := in.direction * h
	before, rate, point, out := in.next[:len(all)], in.rate[:len(all)], in.explicit.point[:len(all)], in.explicit.out[:len(all)]
	for i := range all {
		k := &all[i]
		k[12] = rate[i]
		point[i] = before[i] + dt*(ad0*k[0]+ad6*k[6]+ad7*k[7]+ad8*k[8]+ad9*k[9]+ada*k[10]+adb*k[11]+adc*k[12])
	}
	in.evaluate(in.Rates, (cd-1)*h, point, out)
	for i := range all {
		k := &all[i]
		k[13] = out[i]
		point[i] = before[i] + dt*(ae0*k[0]+ae5*k[5]+ae6*k[6]+ae7*k[7]+aea*k[10]+aeb*k[11]+aec*k[12]+aed*k[13])
	}
	in.evaluate(in.Rates, (ce-1)*h, point, out)
	for i := range all {
		k := &all[i]
		k[14] = out[i]
		point[i] = before[i] + dt*(af0*k[0]+af5*k[5]+af6*k[6]+af7*k[7]+af8*k[8]+afc*k[12]+afd*k[13]+afe*k[14])
	}
	in.evaluate(in.Rates, (cf-1)*h, point, out)
	for _, state := range in.Observed {
		for i := state; i < len(all); i += in.States {
			c, k, change := &polynomials[0], &all[i], in.y[i]-before[i]
			c[0], c[1], c[2], c[3] = before[i], change, dt*k[0]-change, 2*change-dt*(k[0]+k[12])
			for j := range denseWeights {
				w := &denseWeights[j]
				c[4+j] = dt * (w[0]*k[0] + w[1]*k[5] + w[2]*k[6] + w[3]*k[7] + w[4]*k[8] + w[5]*k[9] +
					w[6]*k[10] + w[7]*k[11] + w[8]*k[12] + w[9]*k[13] + w[10]*k[14] + w[11]*out[i])
			}
			polynomials = polynomials[1:]
		}
	}
}
