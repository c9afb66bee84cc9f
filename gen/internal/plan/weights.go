package plan

import "github.com/optgen/optgen/gen/internal/expr"

// This file has, as formulas, the step of a convolution that runtime/internal/convolve/step.go takes in Go and explains.

// integrals are a convolution and minus its derivative by the rate, at one time.
type integrals struct{ value, moment *expr.Node }

// stepWeights carry the integrals over a time in which the input is linear.
type stepWeights struct {
	length, kept, change *expr.Node
	value, moment        [2]*expr.Node // of the input at the step's start and at its end
}

// weigh returns the weights for the rate k and a step of length h.
func weigh(g *expr.Graph, k, h *expr.Node) stepWeights {
	// The series serves |z| < 1, where the first term that it lacks is below the roundoff.
	const terms = 16

	number, z := g.Const, g.Mul(k, h)
	coefficients := [terms]float64{1.0 / 6}
	for n := 1; n < terms; n++ {
		coefficients[n] = coefficients[n-1] / float64(n+3)
	}
	phi3 := number(coefficients[terms-1])
	for n := terms - 2; n >= 0; n-- {
		phi3 = g.Sub(number(coefficients[n]), g.Mul(z, phi3))
	}
	phi2 := g.Sub(number(0.5), g.Mul(z, phi3))
	phi1 := g.Sub(number(1), g.Mul(z, phi2))

	decay, inverse := g.Call("exp", g.Neg(z)), g.Inv(z)
	far0 := g.Mul(g.Sub(number(1), decay), inverse)
	far1 := g.Mul(g.Sub(far0, decay), inverse)
	far2 := g.Mul(g.Sub(g.Mul(number(2), far1), decay), inverse)

	small := g.Less(g.Call("abs", z), number(1))
	i0, i1 := g.If(small, phi1, far0), g.If(small, g.Sub(phi1, phi2), far1)
	i2 := g.If(small, g.Sub(phi1, g.Mul(number(2), g.Sub(phi2, phi3))), far2)
	return stepWeights{
		length: h, kept: g.If(small, number(1), decay), change: g.If(small, g.Neg(g.Mul(z, phi1)), number(0)),
		value:  [2]*expr.Node{g.Mul(h, i1), g.Mul(h, g.Sub(i0, i1))},
		moment: [2]*expr.Node{g.Mul(g.Square(h), i2), g.Mul(g.Square(h), g.Sub(i1, i2))},
	}
}

// added returns what the step adds to the integrals, if the input goes from start to end.
func (w stepWeights) added(g *expr.Graph, start, end *expr.Node) integrals {
	weighed := func(weights [2]*expr.Node) *expr.Node { return g.Add(g.Mul(weights[0], start), g.Mul(weights[1], end)) }
	return integrals{weighed(w.value), weighed(w.moment)}
}

// carry returns the integrals at the step's end, given those at its start and what it adds.
func (w stepWeights) carry(g *expr.Graph, before, added integrals) integrals {
	faded := func(old, added *expr.Node) *expr.Node {
		return g.Add(g.Add(added, g.Mul(w.change, old)), g.Mul(w.kept, old))
	}
	return integrals{faded(before.value, added.value), faded(g.Add(before.moment, g.Mul(w.length, before.value)), added.moment)}
}

// followedBy returns the weights of w's input as they are at the end of a further step. Each row
// waits for the one before, so two steps are carried as one, and only what they add is kept apart.
func (w stepWeights) followedBy(g *expr.Graph, next stepWeights) stepWeights {
	for i := range w.value {
		later := next.carry(g, integrals{w.value[i], w.moment[i]}, integrals{g.Const(0), g.Const(0)})
		w.value[i], w.moment[i] = later.value, later.moment
	}
	return w
}
