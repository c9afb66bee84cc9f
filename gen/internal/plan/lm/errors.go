package lm

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/slot"
)

const (
	// The inverse's relative error is about the roundoff times the sum of the variance inflation factors. This leaves four digits.
	mostErrorInflation = 1e12
	// The library looks into a nonlinear parameter that is within a thousandth of its error from zero
	// or a bound, where its error may mean nothing. Twice that leaves the border to the library too.
	suspectShare = 2e-3
)

// Errors returns the stores of the kernel that takes the standard errors at Best from the last pass: the roots of the diagonal of
// variance·(JᵀWJ)⁻¹. A parameter that is held, on a bound or silenced is left out of the inverse, and has no error.
func (it *Iteration) Errors() (list []kernel.Store) {
	g, zero := it.G, it.number(0)
	n := it.normalAtBest(true)
	var estimated, distances []*expr.Node
	rank := zero
	for _, k := range it.free() {
		isEstimated, distance := it.standing(k)
		estimated, distances, rank = append(estimated, isEstimated), append(distances, distance), g.Add(rank, it.indicator(isEstimated))
		v := n.variableOf(k)
		row, _ := n.equation(v)
		reduced := n.factors.reduce(row, zero)
		n.factors.add(reduced, g.If(isEstimated, g.Inv(reduced.pivot(g, v.diagonal)), zero))
		n.variables = append(n.variables, v)
	}
	scatter := it.scatter(rank)

	stdErr := newVector(len(it.StdErr), func(int) *expr.Node { return it.number(math.NaN()) })
	inflation := zero
	var suspect *expr.Node
	share := it.named("suspectShare", suspectShare)
	if it.KnownScatter {
		// An exact fit has not stopped short of anything.
		share = g.Mul(share, g.Call("least", it.size(it.Scalars[slot.Cost]), it.number(1)))
	}
	for place, variance := range n.factors.inverseDiagonal() {
		v := n.variables[place]
		inflation = g.Add(inflation, g.Call("abs", g.Mul(variance, n.gross(v))))
		value := g.Div(g.Mul(scatter, g.Call("sqrt", variance)), g.Call("abs", v.scale))
		if stdErr[v.param] = g.If(estimated[place], value, stdErr[v.param]); !it.Params[v.param].Linear {
			suspect = g.Or(suspect, g.Less(distances[place], g.Mul(share, stdErr[v.param])))
		}
	}
	doubtful := g.If(g.Less(inflation, it.named("mostErrorInflation", mostErrorInflation)), it.unless(suspect, zero, it.number(1)), it.number(1))
	// A back end that gives up makes the first store NaN, which counts as doubt.
	list = append(list, kernel.Store{To: it.Scalars[slot.Doubtful], Value: doubtful})
	for k, value := range stdErr {
		list = append(list, kernel.Store{To: it.StdErr[k], Value: value})
	}
	for i, formula := range it.Derived {
		value, stdErr := it.number(math.NaN()), it.number(math.NaN())
		if formula != nil {
			value, stdErr = n.at(formula), g.Mul(scatter, g.Call("sqrt", n.variance(formula, estimated)))
		}
		list = append(list, kernel.Store{To: it.DerivedAt[2*i], Value: value}, kernel.Store{To: it.DerivedAt[2*i+1], Value: stdErr})
	}
	return list
}

// variance returns hᵀ(JᵀWJ)⁻¹h for the gradient h of a formula, which is the delta method. It
// is NaN if the formula uses a parameter that is not estimated, unless that is held.
func (n *normal) variance(formula *expr.Node, estimated []*expr.Node) *expr.Node {
	g, sum := n.G, n.number(0)
	var forward []*expr.Node // L⁻¹h
	for place, v := range n.variables {
		slope := n.at(g.Derivative(formula, n.x(v.param)))
		if !slope.Is(0) {
			slope = g.If(estimated[place], g.Div(slope, v.scale), g.If(n.positive(n.Hold[v.param]), n.number(0), n.number(math.NaN())))
		}
		forward = append(forward, minusDot(g, slope, n.factors.lower[place], forward))
		sum = g.Add(sum, g.Mul(forward[place], g.Mul(forward[place], n.factors.inverse[place])))
	}
	// A square that has underflowed is left to the library.
	return g.If(g.Less(n.named("leastSum", n.leastSum), sum), sum, n.number(math.NaN()))
}

// standing returns the truth of parameter k's being estimated at Best, and its distance from the nearest of zero and its bounds.
func (it *Iteration) standing(k int) (estimated, distance *expr.Node) {
	g, param, x := it.G, it.Params[k], it.Best[k]
	estimated, distance = it.is(it.Hold[k], 0), g.Call("abs", x)
	if param.Lower != nil {
		estimated, distance = g.And(estimated, g.Less(param.Lower, x)), g.Call("least", distance, g.Sub(x, param.Lower))
	}
	if param.Upper != nil {
		estimated, distance = g.And(estimated, g.Less(x, param.Upper)), g.Call("least", distance, g.Sub(param.Upper, x))
	}
	var heard *expr.Node
	for _, l := range param.Silencers {
		heard = g.Or(heard, g.Compare(expr.NotEqual, it.Best[l], it.number(0)))
	}
	return g.And(estimated, heard), distance
}

// scatter returns the root of the variance. For least squares that is S/dof. Under a robust loss ρ with the weights w it is Huber's estimate
//
//	K²·(Σρ′²/dof)·mean(w)/mean(ρ″)², where K = 1 + rank/n·var(ρ″)/mean(ρ″)²
func (it *Iteration) scatter(rank *expr.Node) *expr.Node {
	g, robust, nan := it.G, it.Sums.Robust, it.number(math.NaN())
	if it.KnownScatter && robust == nil {
		return it.number(1)
	}
	count := it.count()
	dof := g.If(g.Less(rank, count), g.Sub(count, rank), nan)
	if robust == nil {
		return g.Call("sqrt", g.Div(it.Scalars[slot.Cost], dof))
	}
	weights, squaredDerivatives, curvatures, squaredCurvatures := robust[0], robust[1], robust[2], robust[3]
	perCurvatures := g.If(it.positive(curvatures), g.Inv(curvatures), nan)
	correction := g.Add(it.number(1), g.Mul(rank, g.Sub(g.Mul(squaredCurvatures, g.Square(perCurvatures)), g.Inv(count))))
	return g.Mul(g.Mul(correction, perCurvatures), g.Call("sqrt", g.Mul(g.Div(squaredDerivatives, dof), g.Mul(weights, count))))
}
