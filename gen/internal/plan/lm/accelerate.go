package lm

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Gauss-Newton leaves out the residuals' second derivatives, so on noisy data it gains only a digit or so in a pass. Accelerate
// learns what is missing from the inverse Hessian, M, by the symmetric rank-one update. That costs nothing for each row, and
// converges superlinearly. With g the gradient in the parameters that are not eliminated, and s the last step:
//
//	d = the Gauss-Newton step - M·g
//	M ← M + d·dᵀ/c, where c = gᵀ(d - s)
//	the step is d·(1 - gᵀd/c)
const (
	// Only a step that was to gain under nearShare·S tells of M. Over a longer one the Hessian itself changes.
	nearShare = 1e-4
	// mostCorrection bounds |gᵀd/c|. So no step is turned round, as it would be on the way to a saddle.
	mostCorrection = 0.7
)

// acceleratorSlots are Accelerate's own.
type acceleratorSlots struct {
	correction []*expr.Node // M, with a row for each free parameter
	step       []*expr.Node
}

func (it *Iteration) newAcceleratorSlots(state *kernel.State) acceleratorSlots {
	return acceleratorSlots{
		state.Array(it.G, "correction", len(it.free())*len(it.Others), "of the inverse Hessian, from secants"),
		state.Array(it.G, "lastStep", len(it.Others), "of each parameter that is not eliminated"),
	}
}

// Accelerates reports whether there is such a kernel. A linear model has no second derivatives.
func (it *Iteration) Accelerates() bool { return !it.isAffine() }

// Learnt returns the run of slots that a stack carries from its early steps to the later ones.
func (it *Iteration) Learnt() (first, count int) {
	if !it.Accelerates() {
		return 0, 0
	}
	return it.accelerator.correction[0].Index, len(it.accelerator.correction)
}

// Accelerate returns the stores of the kernel that follows Step, and corrects the next point of each Undamped lane.
func (it *Iteration) Accelerate() []kernel.Store {
	g, scalars, zero, out := it.G, &it.Scalars, it.number(0), stores{g: it.G}
	own, gradient, m := it.accelerator, it.gradientAtBest(), len(it.Others)
	predicted, earlier := scalars[slot.Predicted], scalars[slot.Secant]
	keeps := g.And(g.Compare(expr.NotEqual, earlier, zero), g.Less(earlier, it.scaled("nearShare", nearShare, it.size(scalars[slot.Cost]))))
	correction := newVector(len(own.correction), func(i int) *expr.Node { return g.If(keeps, own.correction[i], zero) })
	d := newVector(len(it.free()), func(i int) *expr.Node {
		k := it.free()[i]
		return minusDot(g, g.Sub(it.x(k), it.Best[k]), correction[i*m:][:m], gradient)
	})
	others := d[len(it.Eliminated):]
	slope := dot(g, gradient, others)
	c := g.Sub(slope, dot(g, gradient, own.step))
	learns := g.And(keeps, it.positive(earlier), g.Less(g.Call("abs", slope), it.scaled("mostCorrection", mostCorrection, g.Call("abs", c))))
	inverse := g.If(learns, g.Inv(c), zero)
	factor := g.Sub(it.number(1), g.Mul(slope, inverse))

	// A step that a bound has cut short predicts nothing, and is left as it is.
	active := it.isIn(slot.Undamped)
	applies := g.And(active, it.positive(predicted), g.Less(slope, zero))
	for i, k := range it.free() {
		out.set(applies, it.x(k), it.clamp(k, g.Add(it.Best[k], g.Mul(factor, d[i]))))
		for j := range m {
			out.set(active, own.correction[i*m+j], g.Add(correction[i*m+j], g.Mul(g.Mul(d[i], inverse), others[j])))
		}
	}
	for j := range m {
		out.set(nil, own.step[j], g.Mul(factor, others[j]))
	}
	out.set(active, earlier, g.If(applies, predicted, zero))
	return out.list
}

// gradientAtBest returns the last pass's gradient in the parameters that are not eliminated, with the rest at their best values.
func (it *Iteration) gradientAtBest() []*expr.Node {
	n := it.normalAtBest(false)
	for _, k := range it.Eliminated {
		n.eliminate(k)
	}
	return newVector(len(it.Others), func(i int) *expr.Node {
		v := n.variableOf(it.Others[i])
		return it.G.Mul(v.scale, n.factors.reduce(n.equation(v)).gradient)
	})
}
