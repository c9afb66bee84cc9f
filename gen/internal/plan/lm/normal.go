package lm

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// normal builds, as formulas, the normal equations of a pass. It begins with the linear parameters eliminated.
type normal struct {
	*Iteration
	*precision
	factors   ldl
	variables []variable // in the order of elimination
	errors    []*expr.Node

	// moved has the linear parameters after their own step, which may cross a bound, and gain is what that takes off S.
	moved []*expr.Node
	gain  *expr.Node
	// at puts the pass's point in a formula, and projected is what going there takes off S. That is the point of the
	// sums with the linear parameters moved, if the Problem projects and they cross no bound. Otherwise it is the point of the sums.
	at        func(*expr.Node) *expr.Node
	projected *expr.Node

	// allowsZeros says that the kernel provides for pivots and linear parameters that are zero. If it does not, its
	// step means nothing unless the pass is regular, and hasDigits is the truth of the latter's best values' being more than rounding error, or nil.
	allowsZeros bool
	hasDigits   *expr.Node
}

// variable is an unknown of the normal equations: a parameter's step times scale.
type variable struct {
	param           int
	weights         []Term // its combination of basis columns
	scale, diagonal *expr.Node
	// These are set once it is eliminated. sound is the truth of its pivot's having enough digits, and
	// stays, which may be nil, that of a bound's keeping it where it is.
	pivot, sound, stays *expr.Node
}

func (it *Iteration) newNormal(p *precision, allowsZeros bool) *normal {
	g := it.G
	n := &normal{Iteration: it, precision: p, factors: ldl{g: g}, at: unchanged, projected: it.number(0), allowsZeros: allowsZeros}
	for _, k := range it.Eliminated {
		n.eliminate(k)
	}
	n.moved, n.gain = n.move(n.factors.solve()), n.call("linearGain", n.factors.reduction(0))
	if it.Projects {
		n.dropRounding()
		_, inside := n.clampAll(n.moved)
		best := map[*expr.Node]*expr.Node{}
		for _, k := range it.Eliminated {
			best[n.x(k)] = it.provided(inside, n.moved[k], n.x(k))
		}
		n.at, n.projected = g.Substituter(best), it.provided(inside, n.gain, n.projected)
	}
	return n
}

// normalAtBest returns the equations of the last pass, with nothing eliminated yet, and with the Jacobian's coefficients taken at Best.
func (it *Iteration) normalAtBest(allowsZeros bool) *normal {
	atBest := map[*expr.Node]*expr.Node{}
	for _, k := range it.free() {
		atBest[it.x(k)] = it.Best[k]
	}
	return &normal{Iteration: it, precision: double, allowsZeros: allowsZeros, factors: ldl{g: it.G}, at: it.G.Substituter(atBest)}
}

// dropRounding makes the linear parameters' best values zero if they are only the rounding error of their step, as for data that are all zero.
// Otherwise the other parameters would chase that error.
func (n *normal) dropRounding() {
	g, left := n.G, n.number(0)
	for _, v := range n.variables {
		left = g.Add(left, n.effect(v, n.moved[v.param]))
	}
	least := n.scaled("squaredProjectionError", n.projectionError*n.projectionError, n.gain)
	if !n.allowsZeros {
		n.hasDigits = g.LessEq(least, left)
		return
	}
	for _, k := range n.Eliminated {
		n.moved[k] = g.If(g.And(g.Less(left, least), n.is(n.Hold[k], 0)), n.number(0), n.moved[k])
	}
}

func unchanged(n *expr.Node) *expr.Node { return n }

// x returns parameter k at the point of the sums.
func (it *Iteration) x(k int) *expr.Node { return it.Params[k].Node }

// free returns the parameters that are not fixed.
func (it *Iteration) free() []int { return slices.Concat(it.Eliminated, it.Others) }

// clamp returns x, moved inside the bounds of parameter k.
func (it *Iteration) clamp(k int, x *expr.Node) *expr.Node {
	if low := it.Params[k].Lower; low != nil {
		x = it.G.Call("max", x, low)
	}
	if high := it.Params[k].Upper; high != nil {
		x = it.G.Call("min", x, high)
	}
	return x
}

// clampAll returns the point moved inside the bounds, and the truth of its having been there, or nil.
func (it *Iteration) clampAll(point []*expr.Node) (clamped []*expr.Node, inside *expr.Node) {
	clamped = slices.Clone(point)
	for k, x := range point {
		if x == it.x(k) {
			continue
		}
		if clamped[k] = it.clamp(k, x); clamped[k] != x {
			inside = it.G.And(inside, it.G.Compare(expr.Equal, clamped[k], x))
		}
	}
	return clamped, inside
}

// pressed returns the truth of the gradient's pressing parameter k, at x, against a bound, or nil if it has none.
func (it *Iteration) pressed(k int, x, gradient *expr.Node) (truth *expr.Node) {
	g := it.G
	if low := it.Params[k].Lower; low != nil {
		truth = g.And(g.LessEq(x, low), it.positive(gradient))
	}
	if high := it.Params[k].Upper; high != nil {
		truth = g.Or(truth, g.And(g.LessEq(high, x), g.Less(gradient, it.number(0))))
	}
	return truth
}

// variableOf returns the variable of parameter k, with the Jacobian taken at the pass's point.
func (n *normal) variableOf(k int) variable {
	v := variable{param: k, weights: slices.Clone(n.Params[k].Terms), scale: n.number(1)}
	for i := range v.weights {
		v.weights[i].Coefficient = n.at(v.weights[i].Coefficient)
	}
	// A lone coefficient need not touch the matrix: it only scales the step.
	if len(v.weights) == 1 {
		v.scale, v.weights[0].Coefficient = v.weights[0].Coefficient, v.scale
	}
	v.diagonal = n.entry(v, v)
	return v
}

func (n *normal) combine(v variable, of func(column int) *expr.Node) *expr.Node {
	sum := n.number(0)
	for _, t := range v.weights {
		sum = n.G.Add(sum, n.G.Mul(t.Coefficient, of(t.Column)))
	}
	return sum
}

// entry returns an entry of JᵀJ.
func (n *normal) entry(a, b variable) *expr.Node {
	return n.combine(b, func(d int) *expr.Node {
		return n.combine(a, func(c int) *expr.Node { return symmetric(n.Sums.Gram).at(c, d) })
	})
}

// equation returns v's entries of JᵀJ against the variables eliminated so far, and its entry of Jᵀr.
func (n *normal) equation(v variable) (row []*expr.Node, gradient *expr.Node) {
	for _, earlier := range n.variables {
		row = append(row, n.entry(v, earlier))
	}
	return row, n.combine(v, func(c int) *expr.Node { return n.Sums.Gradient[c] })
}

// gross returns v's diagonal entry as it would be if none of its terms cancelled.
func (n *normal) gross(v variable) *expr.Node {
	g, sum := n.G, n.number(0)
	for _, t := range v.weights {
		sum = g.Add(sum, g.Mul(t.Coefficient, g.Mul(t.Coefficient, symmetric(n.Sums.Gram).at(t.Column, t.Column))))
	}
	return sum
}

// eliminate adds parameter k to the factorisation. It gets a step of zero if it is held, which gives it
// an infinite pivot, if a bound keeps it where it is, or if its pivot has too few digits.
func (n *normal) eliminate(k int) {
	g, v := n.G, n.variableOf(k)
	row, gradient := n.equation(v)
	reduced := n.factors.reduce(row, gradient)
	v.pivot = reduced.pivot(g, g.Add(v.diagonal, n.Hold[k]))

	// Terms that cancel raise the pivot's rounding error, and so do earlier small pivots.
	gross := n.gross(v)
	bound := reduced.errorBound(g, n.errors, gross)
	floor := n.named("leastSum", n.leastSum)
	switch {
	case len(row) == 0 && gross == v.diagonal:
	case n.isAffine():
		// In a linear model an unseen loss of rank would spoil the shortest solution.
		floor = g.Add(floor, n.scaled("leastLinearPivot", n.leastPivot+n.leastCertainPivot, bound))
	default:
		floor = g.Add(g.Add(floor, n.scaled("leastPivot", n.leastPivot, gross)), n.scaled("leastCertainPivot", n.leastCertainPivot, bound))
	}
	v.sound = g.Less(floor, v.pivot)
	inverse := g.Inv(v.pivot)
	if n.allowsZeros {
		if v.scale.Op != expr.Const {
			v.sound = g.And(v.sound, g.Compare(expr.NotEqual, n.heldScale(v), n.number(0)))
		}
		inverse = g.If(v.sound, inverse, n.number(0))
	}
	if v.stays = n.pressed(k, n.x(k), g.Mul(v.scale, reduced.gradient)); v.stays != nil {
		inverse = g.If(v.stays, n.number(0), inverse)
	}
	of := fmt.Sprint(k)
	n.call("pivot"+of, v.pivot)
	n.call("isSound"+of, v.sound)
	n.call("stays"+of, v.stays)
	n.call("slope"+of, reduced.gradient)
	n.factors.add(reduced, n.call("inverse"+of, inverse))
	n.variables, n.errors = append(n.variables, v), append(n.errors, bound)
}

// isAffine reports whether every free parameter is linear.
func (it *Iteration) isAffine() bool {
	return !slices.ContainsFunc(it.Others, func(k int) bool { return !it.Params[k].Linear })
}

// heldScale returns v's scale, or an infinite one if its parameter is held.
func (n *normal) heldScale(v variable) *expr.Node {
	if v.scale.Op == expr.Const {
		return v.scale
	}
	return n.G.Add(v.scale, n.Hold[v.param])
}

// perUnit returns the change of v's parameter for a unit of v. It is zero for one that is held or has no scale.
func (n *normal) perUnit(v variable) *expr.Node {
	if v.scale.Op == expr.Const || !n.allowsZeros {
		return n.G.Inv(n.heldScale(v))
	}
	return n.G.If(n.G.Compare(expr.NotEqual, n.heldScale(v), n.number(0)), n.G.Inv(n.heldScale(v)), n.number(0))
}

// move returns every parameter after a step of minus the solution, which is for the variables so far.
func (n *normal) move(solution []*expr.Node) []*expr.Node {
	x := newVector(len(n.Params), n.x)
	for place, u := range solution {
		v := n.variables[place]
		x[v.param] = n.G.Sub(x[v.param], n.G.Mul(u, n.perUnit(v)))
	}
	return x
}

// effect returns ‖Jₖ change‖², the sum of the squared changes of the residuals when v's parameter changes so.
func (n *normal) effect(v variable, change *expr.Node) *expr.Node {
	u := n.G.Mul(v.scale, change) // whose square might leave the range of the numbers
	return n.G.Mul(n.G.Mul(v.diagonal, u), u)
}

// effects returns Σ‖Jₖxₖ‖² over the variables so far.
func (n *normal) effects() *expr.Node {
	sum := n.number(0)
	for _, v := range n.variables {
		sum = n.G.Add(sum, n.effect(v, n.x(v.param)))
	}
	return sum
}

// norm returns the length of v's parameter's column of the Jacobian.
func (n *normal) norm(v variable) *expr.Node {
	g := n.G
	return g.Call("abs", g.Mul(v.scale, g.Call("sqrt", g.Call("abs", v.diagonal))))
}

// volume returns about log₂ det(JᵀJ), in the variables so far.
func (n *normal) volume() *expr.Node {
	g, sum := n.G, n.number(0)
	for _, v := range n.variables {
		pivot := v.pivot
		if n.allowsZeros || v.stays != nil {
			pivot = g.Add(pivot, n.scaled("unsoundPivot", n.unsoundPivot, n.gross(v)))
		}
		sum = g.Add(sum, g.Call("roughlog", pivot))
		if v.scale.Op != expr.Const {
			sum = g.Add(sum, n.times(2, g.Call("roughlog", n.heldScale(v))))
		}
	}
	return sum
}
