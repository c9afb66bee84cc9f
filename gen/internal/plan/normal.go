package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

const (
	// leastPivot is the share of its diagonal that a pivot must exceed. Below it the
	// normal equations leave a step fewer than six digits.
	leastPivot = 1e-10
	// A pivot must also exceed leastCertainPivot times ldl.errorBound, some fifty times its rounding
	// error. Where two terms of a model merge, it may be nothing but error, and so make any gradient look small.
	leastCertainPivot = 1e-14
	// Sums outside these limits may have underflowed, or may overflow in a product.
	leastSum, greatestSum = 1e-280, 1e300

	roundoff = 0x1p-52
	// rounding times Σ‖Jₖxₖ‖² is what rounding the parameters alone does to the sum of squares.
	rounding = 4 * roundoff * roundoff
)

// normal builds, as formulas, the normal equations of a pass, with the linear
// parameters already eliminated if the pass is made for variable projection.
type normal struct {
	*Plan
	factors   ldl
	variables []variable // in the order of elimination
	errors    []*expr.Node
	margin    *expr.Node // the least by which a pivot exceeds what it must, or nil

	sum       *expr.Node // twice the cost of the pass
	projected *expr.Node // what the best linear parameters take off that
	// feasible is the truth of those being inside their bounds, or nil. Where they
	// are not, nothing is projected.
	feasible *expr.Node
	at       func(*expr.Node) *expr.Node // puts them in a formula
}

// variable is an unknown of the normal equations: a parameter's step times scale.
type variable struct {
	param    int
	weights  []term // its combination of basis columns
	scale    *expr.Node
	diagonal *expr.Node
}

// unknowns returns the free parameters that are projected out, and the others.
// Of the former the bounded ones come last, where the gradient that decides the
// active set allows for the moves of the rest.
func (p *Plan) unknowns() (projected, others []int) {
	var bounded []int
	for _, k := range p.free() {
		switch param := p.Model.Params[k]; {
		case !p.fused.projects || !p.Linear.Has(k):
			others = append(others, k)
		case !param.HasMin() && !param.HasMax():
			projected = append(projected, k)
		default:
			bounded = append(bounded, k)
		}
	}
	return append(projected, bounded...), others
}

// bounds returns the min and the max of parameter k as the kernels read them, each nil if there is none.
func (p *Plan) bounds(k int) (low, high *expr.Node) {
	param := p.Model.Params[k]
	if param.Lower != nil {
		low = p.slots.lower[k]
	} else if param.HasMin() {
		low = p.g.Const(param.Min)
	}
	if param.Upper != nil {
		high = p.slots.upper[k]
	} else if param.HasMax() {
		high = p.g.Const(param.Max)
	}
	return low, high
}

// clamp returns x, moved inside the bounds of parameter k.
func (p *Plan) clamp(k int, x *expr.Node) *expr.Node {
	low, high := p.bounds(k)
	if low != nil {
		x = p.g.Call("max", x, low)
	}
	if high != nil {
		x = p.g.Call("min", x, high)
	}
	return x
}

// active returns the truth of the gradient's pressing parameter k, at x, against a bound, or nil if it has none.
func (p *Plan) active(k int, x, gradient *expr.Node) (truth *expr.Node) {
	g := p.g
	low, high := p.bounds(k)
	if low != nil {
		truth = g.And(g.LessEq(x, low), g.Less(g.Const(0), gradient))
	}
	if high != nil {
		truth = g.Or(truth, g.And(g.LessEq(high, x), g.Less(gradient, g.Const(0))))
	}
	return truth
}

func (p *Plan) newNormal() *normal {
	g, sums := p.g, p.slots.sums
	n := &normal{Plan: p, factors: ldl{g: g}, sum: sums[0], at: func(n *expr.Node) *expr.Node { return n }}
	if p.Prepare != nil {
		n.sum = g.Add(n.sum, sums[len(sums)-1])
	}
	linear, _ := p.unknowns()
	for _, k := range linear {
		n.eliminate(k)
	}
	x, inside := n.move()
	best := map[*expr.Node]*expr.Node{}
	for _, k := range linear {
		param := p.Model.Params[k].Node
		best[param] = provided(g, inside, x[k], param)
	}
	n.feasible, n.at = inside, g.Substituter(best)
	n.projected = provided(g, inside, n.factors.reduction(0), g.Const(0))
	return n
}

// variableOf returns the variable of parameter k, with the Jacobian taken at the best linear parameters.
func (n *normal) variableOf(k int) variable {
	v := variable{param: k, weights: slices.Clone(n.fused.terms[k]), scale: n.g.Const(1)}
	for i := range v.weights {
		v.weights[i].coefficient = n.at(v.weights[i].coefficient)
	}
	// A lone coefficient need not touch the matrix: it only scales the step.
	if len(v.weights) == 1 {
		v.scale, v.weights[0].coefficient = v.weights[0].coefficient, v.scale
	}
	v.diagonal = n.entry(v, v)
	return v
}

func (n *normal) combine(v variable, of func(column int) *expr.Node) *expr.Node {
	sum := n.g.Const(0)
	for _, t := range v.weights {
		sum = n.g.Add(sum, n.g.Mul(t.coefficient, of(t.column)))
	}
	return sum
}

// entry returns an entry of JᵀJ.
func (n *normal) entry(a, b variable) *expr.Node {
	return n.combine(b, func(d int) *expr.Node {
		return n.combine(a, func(c int) *expr.Node { return n.slots.sums[n.fused.gram(c, d)] })
	})
}

// equation returns v's entries of JᵀJ against the variables eliminated so far, and its entry of Jᵀr.
func (n *normal) equation(v variable) (row []*expr.Node, gradient *expr.Node) {
	for _, earlier := range n.variables {
		row = append(row, n.entry(v, earlier))
	}
	return row, n.combine(v, func(c int) *expr.Node { return n.slots.sums[n.fused.gradient(c)] })
}

// eliminate adds parameter k to the factorisation. One that is held gets an
// infinite pivot, and so a step of zero.
func (n *normal) eliminate(k int) {
	g, v := n.g, n.variableOf(k)
	row, gradient := n.equation(v)
	n.variables = append(n.variables, v)
	pivot := n.factors.add(append(row, g.Add(v.diagonal, n.slots.hold[k])), gradient, func(gradient *expr.Node) *expr.Node {
		return n.active(k, n.Model.Params[k].Node, g.Mul(v.scale, gradient))
	})

	// Terms that cancel raise the pivot's rounding error, and so do earlier small pivots.
	gross := n.gross(v)
	bound := n.factors.errorBound(n.errors, gross)
	n.errors = append(n.errors, bound)
	switch {
	case len(row) == 0 && gross == v.diagonal:
	case len(n.nonlinear()) == 0 || len(row) == 0:
		// In a linear model an unseen loss of rank would spoil the shortest solution.
		pivot = g.Sub(pivot, g.Mul(g.Const(leastPivot), bound))
	default:
		pivot = g.Sub(g.Sub(pivot, g.Mul(g.Const(leastPivot), gross)), g.Mul(g.Const(leastCertainPivot), bound))
	}
	n.margin = least(g, n.margin, pivot)
}

// gross returns v's diagonal entry as it would be if none of its terms cancelled.
func (n *normal) gross(v variable) *expr.Node {
	g, sum := n.g, n.g.Const(0)
	for _, t := range v.weights {
		sum = g.Add(sum, g.Mul(g.Square(t.coefficient), n.slots.sums[n.fused.gram(t.column, t.column)]))
	}
	return sum
}

// wellConditioned returns the truth of every pivot so far exceeding leastPivot times its diagonal, or nil.
func (n *normal) wellConditioned() *expr.Node {
	if n.margin == nil {
		return nil
	}
	return n.g.Less(n.g.Const(leastSum), n.margin)
}

// perUnit returns the change of v's parameter for a unit of v. It is zero for one that is held, whatever the scale.
func (n *normal) perUnit(v variable) *expr.Node {
	if v.scale.Op == expr.Const {
		return n.g.Inv(v.scale)
	}
	return n.g.Inv(n.g.Add(v.scale, n.slots.hold[v.param]))
}

// move returns every parameter after the step of the variables so far, brought
// inside its bounds, and the truth of none having needed that, or nil.
func (n *normal) move() (x []*expr.Node, inside *expr.Node) {
	g := n.g
	for _, param := range n.Model.Params {
		x = append(x, param.Node)
	}
	for place, u := range n.factors.solve() {
		v := n.variables[place]
		to := g.Sub(x[v.param], g.Mul(u, n.perUnit(v)))
		if x[v.param] = n.clamp(v.param, to); x[v.param] != to {
			inside = g.And(inside, g.Compare(expr.Equal, x[v.param], to))
		}
	}
	return x, inside
}

// effect returns ‖Jₖ change‖², the sum of the squared changes of the residuals when v's parameter changes so.
func (n *normal) effect(v variable, change *expr.Node) *expr.Node {
	u := n.g.Mul(v.scale, change) // whose square might leave the range of float64
	return n.g.Mul(n.g.Mul(v.diagonal, u), u)
}

// effects returns Σ‖Jₖxₖ‖² over the variables so far.
func (n *normal) effects() *expr.Node {
	sum := n.g.Const(0)
	for _, v := range n.variables {
		sum = n.g.Add(sum, n.effect(v, n.Model.Params[v.param].Node))
	}
	return sum
}

// cost returns twice the cost at the best linear parameters, and a bound on its error. Their step
// is exact but for rounding, yet at a wild point it cancels most of the sum, and leaves anything.
func (n *normal) cost() (cost, uncertainty *expr.Node) {
	return n.g.Sub(n.sum, n.projected), n.g.Mul(n.g.Const(leastPivot), n.projected)
}

// least returns the lesser of two values, of which the first may be nil. It may lose a NaN.
func least(g *expr.Graph, a, b *expr.Node) *expr.Node {
	if a == nil {
		return b
	}
	return g.Call("least", a, b)
}

// provided returns a where the truth holds or is nil, and b elsewhere.
func provided(g *expr.Graph, truth, a, b *expr.Node) *expr.Node {
	if truth == nil {
		return a
	}
	return g.If(truth, a, b)
}
