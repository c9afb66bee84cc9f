package spec

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library"
)

// LossKind holds all that the generator knows about a loss.
type LossKind struct {
	Name string
	// Scaled says that the loss needs a scale, and may have a side.
	Scaled bool
	// Cost is the kind of cost as the runtime's library knows it.
	Cost library.Cost
	// Terms builds a smooth loss other than the sum of squares, and is nil for the rest.
	Terms func(g *expr.Graph, at LossPoint) LossTerms

	aliases []string // its names in other tools, for suggestions
}

// LossPoint is where a loss is taken.
type LossPoint struct {
	Residual *expr.Node
	// Square is the residual's. A loss that needs no more spares a vector or a complex residual its square root.
	Square *expr.Node
	Scale  *expr.Node
	// Mean and Count are the model's two sides, for a loss of counts.
	Mean, Count *expr.Node
	// Sigma is what the residual is divided by, if that is fitted.
	Sigma *expr.Node
	// Fast allows forms that are NaN far from any minimum.
	Fast bool
	// Weighs, unless it is nil, is above zero where the weights are for the standard errors, and not for a step.
	Weighs *expr.Node
}

// LossTerms is a loss ρ at one residual r.
type LossTerms struct {
	Twice     *expr.Node // 2ρ, which is r*r for least squares
	Influence *expr.Node // ρ′
	Weight    *expr.Node // the positive curvature of iteratively reweighted least squares
	Curvature *expr.Node // ρ″, which may be negative
	// Bend is (ρ″ - Weight)/r², for a scaled loss.
	Bend *expr.Node
	// Rough, unless it is nil, is much cheaper than Twice, and about as large.
	Rough *expr.Node
}

// The scaled losses all agree with r*r/2 for small r.
var lossTable = []*LossKind{
	{Name: "l2", Cost: library.SumOfSquares},
	{Name: "l1", Cost: library.SumOfSizes},
	{Name: "linf", Cost: library.LargestSize, aliases: []string{"minimax"}},
	{Name: "poisson", Cost: library.Poisson, Terms: poisson},
	{Name: "huber", Cost: library.RobustLoss, Scaled: true, Terms: huber},
	{Name: "soft_l1", Cost: library.RobustLoss, Scaled: true, Terms: softL1},
	{Name: "cauchy", Cost: library.RobustLoss, Scaled: true, Terms: cauchy},
	{Name: "tukey", Cost: library.RobustLoss, Scaled: true, Terms: tukey},
}

// IsSquares reports whether the cost is the plain sum of squares.
func (k *LossKind) IsSquares() bool { return k.Cost == library.SumOfSquares }

// Polyhedral reports whether the cost is the sum of the residuals' sizes, or the largest.
func (k *LossKind) Polyhedral() bool {
	return k.Cost == library.SumOfSizes || k.Cost == library.LargestSize
}

// Counts reports whether the model's left side is a count and its right side the
// mean, which is also the variance and must be positive.
func (k *LossKind) Counts() bool { return k.Cost == library.Poisson }

// lossNamed returns the table's entry, which must exist.
func lossNamed(name string) *LossKind {
	return lossTable[slices.IndexFunc(lossTable, func(k *LossKind) bool { return k.Name == name })]
}

// lossNames lists the losses that have a scale, or those that have none.
func lossNames(scaled bool) (names []string) {
	for _, k := range lossTable {
		if k.Scaled == scaled {
			names = append(names, k.Name)
		}
	}
	return names
}

// scaledSquare returns z = (r/c)², for the scale c.
func (at LossPoint) scaledSquare(g *expr.Graph) *expr.Node {
	return at.overScaleSquared(g, 1, at.Square)
}

// overScaleSquared returns factor·n/c².
func (at LossPoint) overScaleSquared(g *expr.Graph, factor float64, n *expr.Node) *expr.Node {
	return g.Mul(g.Div(g.Const(factor), g.Square(at.Scale)), n)
}

// fastOr returns the name of a function's fast form if that is allowed, and otherwise the other.
func (at LossPoint) fastOr(fast, other string) string {
	if at.Fast {
		return fast
	}
	return other
}

// huber is r²/2 for |r| <= c, and c|r| - c²/2 beyond.
func huber(g *expr.Graph, at LossPoint) (l LossTerms) {
	r, scale := at.Residual, at.Scale
	size := g.Call("abs", r)
	l.Influence = g.Call("max", g.Call("min", r, scale), g.Neg(scale))
	l.Twice = g.Mul(l.Influence, g.Sub(g.Add(r, r), l.Influence))
	l.Weight = g.Div(scale, g.Call("max", size, scale))
	l.Curvature = g.If(g.LessEq(size, scale), g.Const(1), g.Const(0))
	l.Bend = g.If(g.LessEq(size, scale), g.Const(0), at.overScaleSquared(g, -1, g.Mul(g.Square(l.Weight), l.Weight)))
	return l
}

// softL1 is c²(sqrt(1 + z) - 1), written without the cancellation.
func softL1(g *expr.Graph, at LossPoint) (l LossTerms) {
	r, one := at.Residual, g.Const(1)
	root := g.Call("sqrt", g.Add(one, at.scaledSquare(g)))
	l.Twice = g.Div(g.Mul(g.Const(2), at.Square), g.Add(one, root))
	l.Weight = g.Inv(root)
	l.Curvature = g.Mul(g.Square(l.Weight), l.Weight)
	l.Bend = at.overScaleSquared(g, -1, l.Curvature)
	l.Influence = g.Mul(l.Weight, r)
	return l
}

// cauchy is c² log(1 + z)/2.
func cauchy(g *expr.Graph, at LossPoint) (l LossTerms) {
	one, z := g.Const(1), at.scaledSquare(g)
	l.Twice = g.Mul(g.Square(at.Scale), g.Call(at.fastOr("positivelog1p", "log1p"), z))
	l.Weight = g.Inv(g.Add(one, z))
	l.Curvature = g.Mul(g.Sub(one, z), g.Square(l.Weight))
	l.Bend = at.overScaleSquared(g, -2, g.Square(l.Weight))
	l.Influence = g.Mul(l.Weight, at.Residual)
	return l
}

// tukey is the biweight, c²(1 - (1 - z)³)/6 for z <= 1 and constant beyond.
func tukey(g *expr.Graph, at LossPoint) (l LossTerms) {
	one := g.Const(1)
	z := g.Call("min", at.scaledSquare(g), one)
	rest := g.Sub(one, z)
	l.Twice = g.Mul(g.Mul(g.Square(at.Scale), z), g.Add(rest, g.Mul(g.Const(1.0/3), g.Square(z))))
	l.Weight = g.Square(rest)
	l.Curvature = g.Mul(rest, g.Sub(one, g.Mul(g.Const(5), z)))
	l.Bend = at.overScaleSquared(g, -4, rest)
	l.Influence = g.Mul(l.Weight, at.Residual)
	return l
}

// poisson is half the deviance of the count from the mean, where r = mean - count.
// It is NaN if either is negative. The weight is Fisher's, 1/mean.
func poisson(g *expr.Graph, at LossPoint) (l LossTerms) {
	// An empty bin weighs as if its mean were at least this, since a mean near zero would freeze the parameters.
	// A greater limit would understate the curvature of sparse counts, and the steps would overshoot.
	const leastWeighedMean = 0.01
	// The standard errors take the mean as it is. This only keeps the weight finite.
	const leastInformativeMean = 1e-200

	r, mean, count := at.Residual, at.Mean, at.Count
	zero, nan := g.Const(0), g.Const(math.NaN())
	// With an inverse of zero for no counts, their logarithmic term vanishes.
	inverse := g.If(g.Less(zero, count), g.Inv(count), g.If(g.LessEq(zero, count), zero, nan))
	relative := g.Mul(r, inverse)
	log := g.Call(at.fastOr("finitelog1p", "log1p"), relative)
	// A mean far below its count is lost in r. The fast form leaves such rows to the other.
	least := g.Mul(g.Const(1e-4), count)
	if !at.Fast {
		least, log = zero, g.If(g.Less(relative, g.Const(-0.5)), g.Call("log", g.Mul(mean, inverse)), log)
	}
	l.Twice = g.If(g.Less(mean, least), nan, g.Mul(g.Const(2), g.Sub(r, g.Mul(count, log))))
	// The weight is finite in an empty bin whose mean is zero, so it also serves for count/mean there.
	floor := g.Const(leastWeighedMean)
	if at.Weighs != nil {
		floor = g.If(g.Less(zero, at.Weighs), g.Const(leastInformativeMean), floor)
	}
	l.Weight = g.Inv(g.Call("max", mean, g.If(g.Less(zero, count), zero, floor)))
	ratio := g.Mul(count, l.Weight)
	l.Influence = g.Sub(g.Const(1), ratio)
	l.Curvature = g.Mul(ratio, l.Weight)
	// Pearson's r²/mean needs no logarithm.
	l.Rough = g.If(g.Less(mean, zero), nan, g.Mul(r, l.Influence))
	return l
}
