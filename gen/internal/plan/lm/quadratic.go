package lm

import "github.com/optgen/optgen/gen/internal/expr"

// quadratic is Damp's model of twice the cost around a point, S + 2gᵀu + uᵀBu, in
// the parameters that are not eliminated. Its variables u are their steps times
// the greatest norms that the Jacobian's columns have had, as in MINPACK. So units never matter, and a parameter whose effect fades is not flung away.
type quadratic struct {
	norms, gradient []*expr.Node
	hessian         symmetric
	// coupling has, for each eliminated parameter in turn, the change of its best value for a unit of each variable.
	coupling []*expr.Node
	// shift has the step of those parameters alone, and gain, which has one element, what that takes off S. Both are empty if they are always zero.
	shift, gain []*expr.Node
}

// leastNorm stands in for the norm of a column of zeros.
const leastNorm = 1e-290

const (
	// While a step takes more than largeReduction·S off S, the residuals are not yet
	// large beside what the model explains, and Gauss-Newton serves (Fletcher and Xu).
	largeReduction = 0.2
	// Once one takes off less than smallReduction·S, the Hessian hardly changes
	// from point to point, so that it pays to accumulate corrections.
	smallReduction = 1e-4
	// leastCurvature is Powell's safeguard: a BFGS update keeps yᵀs ≥ leastCurvature·sᵀBs, and so B definite.
	leastCurvature = 0.2
)

// gaussNewton returns the Gauss-Newton model of the pass. Its Hessian is the Schur complement of the linear parameters.
func (n *normal) gaussNewton(withShift bool, leastNorms []*expr.Node) (q quadratic) {
	g, params := n.G, n.Others
	var (
		variables []variable
		rows      []reducedRow
		units     []*expr.Node
	)
	for i, k := range params {
		v := n.variableOf(k)
		row := n.factors.reduce(n.equation(v))
		norm := g.Call("max", n.norm(v), leastNorms[i])
		unit := g.Mul(v.scale, g.Inv(norm))
		variables, rows, units = append(variables, v), append(rows, row), append(units, unit)
		q.norms, q.gradient = append(q.norms, norm), append(q.gradient, g.Mul(row.gradient, unit))
	}
	q.hessian = newSymmetric(len(params), func(i, j int) *expr.Node {
		return g.Mul(g.Mul(minusDot(g, n.entry(variables[i], variables[j]), rows[i].unscaled, rows[j].lower), units[i]), units[j])
	})
	for place, v := range n.variables {
		for i, row := range rows {
			q.coupling = append(q.coupling, g.Neg(g.Mul(g.Mul(n.factors.backSubstitute(row.lower)[place], units[i]), n.perUnit(v))))
		}
		if withShift {
			q.shift, q.gain = append(q.shift, g.Sub(n.moved[v.param], n.at(n.x(v.param)))), []*expr.Node{g.Sub(n.gain, n.projected)}
		}
	}
	return q
}

// corrected returns q's Gauss-Newton Hessian H with a secant correction for the
// residuals' second derivatives. The step from the model old changed the parameters by
// change and the gradient by y, and took reduction off cost. With s the scaled step:
//
//	after a large reduction   H
//	after a middling one      H + zzᵀ/zᵀs, where z = y - Hs, if that adds curvature
//	after a small one         B - Bs(Bs)ᵀ/sᵀBs + yyᵀ/yᵀs, the BFGS update of the old Hessian
//
// The second shortens the steps that overshoot, and the third converges superlinearly.
func (q quadratic) corrected(g *expr.Graph, old quadratic, change []*expr.Node, reduction, cost, hasOld *expr.Node) symmetric {
	n, zero := len(change), g.Const(0)
	rescale := newVector(n, func(i int) *expr.Node { return g.Mul(old.norms[i], g.Inv(q.norms[i])) })
	s := newVector(n, func(i int) *expr.Node { return g.Mul(q.norms[i], change[i]) })
	accumulates := g.And(hasOld, g.Less(reduction, g.Mul(g.Threshold("smallReduction", smallReduction), cost)))
	base := newSymmetric(n, func(i, j int) *expr.Node {
		return g.If(accumulates, g.Mul(g.Mul(old.hessian.at(i, j), rescale[i]), rescale[j]), q.hessian.at(i, j))
	})
	bs := base.times(g, s)
	z := newVector(n, func(i int) *expr.Node { return g.Sub(g.Sub(q.gradient[i], g.Mul(old.gradient[i], rescale[i])), bs[i]) })
	sbs, zs := dot(g, s, bs), dot(g, s, z)

	// Powell's safeguard takes Bs + θz for y, so that yᵀs = sᵀBs + θ·zᵀs.
	floor := g.Mul(g.Const(leastCurvature-1), sbs)
	theta := g.If(g.Less(zs, floor), g.Div(floor, zs), g.Const(1))
	added := newVector(n, func(i int) *expr.Node { return g.If(accumulates, g.Add(bs[i], g.Mul(theta, z[i])), z[i]) })
	curvature := g.If(accumulates, g.Add(sbs, g.If(g.Less(zs, floor), floor, zs)), zs)
	applies := g.And(hasOld, g.Less(reduction, g.Mul(g.Threshold("largeReduction", largeReduction), cost)),
		g.Less(g.Threshold("leastSum", double.leastSum), curvature), g.Less(g.Threshold("leastSum", double.leastSum), sbs), g.Less(sbs, g.Threshold("greatestSum", double.greatestSum)))
	plus, minus := g.Inv(curvature), g.If(accumulates, g.Inv(sbs), zero)
	return newSymmetric(n, func(i, j int) *expr.Node {
		updated := g.Sub(g.Add(base.at(i, j), g.Mul(g.Mul(added[i], plus), added[j])), g.Mul(g.Mul(bs[i], minus), bs[j]))
		return g.If(applies, updated, q.hessian.at(i, j))
	})
}
