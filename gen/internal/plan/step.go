package plan

import (
	"math"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// The sprint is the fast way to a minimum: Gauss-Newton steps on the normal
// equations, with the linear parameters projected out. One iteration is a pass
// and then Step, which has no branch, so that it can run on a fit in each lane.
// The sprint finishes only at a well-conditioned stationary point towards which
// its steps were shrinking. What is rare is left to templates/solver/sprint.go.

// The State's verdicts, as the templates read them.
const (
	running = iota
	finished
	rejected
)

const (
	// mostSprinted bounds the parameters of a sprint, whose code grows with their cube.
	mostSprinted = 16

	leastPivot = 1e-10 // relative to its diagonal; below it normal equations lose too many digits
	leastGain  = 0.1   // the share of its promise that a step must keep
	roundoff   = 0x1p-52
)

// stepper builds Step.
type stepper struct {
	*Plan
	ldl
	order     []int        // the parameters, in the order of elimination
	weights   [][]term     // by place in order: the variable's combination of basis columns
	scales    []*expr.Node // by place: the variable over its parameter
	diagonals []*expr.Node
	doubts    []*expr.Node
	margin    *expr.Node // the least by which a pivot exceeds what it must
}

func (p *Plan) planStep() {
	if p.fused == nil || !p.allowsFastPath() {
		return
	}
	s := &stepper{Plan: p, ldl: ldl{g: p.g}}
	p.Step = &Kernel{Name: "step", Doc: "judges the pass at s.x, and moves s.x on", Lanes: true}
	inState := p.inState()
	for _, store := range s.stores() {
		p.Step.Stores = append(p.Step.Stores, Store{store.To, inState(store.Value)})
	}
}

// eliminate adds parameter k to the factorisation, with the Jacobian taken at the parameters that at gives.
func (s *stepper) eliminate(k int, at func(*expr.Node) *expr.Node) {
	g, f, sums := s.Plan.g, s.fused, s.slots.sums
	weights, scale := slices.Clone(f.terms[k]), g.Const(1)
	for i := range weights {
		weights[i].coefficient = at(weights[i].coefficient)
	}
	// A lone coefficient need not touch the matrix: it only scales the step.
	if len(weights) == 1 {
		scale, weights[0].coefficient = weights[0].coefficient, scale
	}
	s.order, s.weights, s.scales = append(s.order, k), append(s.weights, weights), append(s.scales, scale)

	combine := func(terms []term, of func(column int) *expr.Node) *expr.Node {
		sum := g.Const(0)
		for _, t := range terms {
			sum = g.Add(sum, g.Mul(t.coefficient, of(t.column)))
		}
		return sum
	}
	row := make([]*expr.Node, len(s.order))
	for j := range row {
		row[j] = combine(s.weights[j], func(d int) *expr.Node {
			return combine(weights, func(c int) *expr.Node { return sums[f.gram(c, d)] })
		})
	}
	gradient := combine(weights, func(c int) *expr.Node { return sums[f.gradient(c)] })
	pivot := s.add(row, gradient, func(gradient *expr.Node) *expr.Node { return s.pressed(k, g.Mul(scale, gradient)) })

	// Terms that cancel, and earlier small pivots in a linear model, where an
	// unseen loss of rank would spoil the shortest solution, raise the doubt.
	doubt := g.Const(0)
	for _, t := range weights {
		doubt = g.Add(doubt, g.Mul(g.Square(t.coefficient), sums[f.gram(t.column, t.column)]))
	}
	if len(s.nonlinear()) == 0 {
		doubt = s.doubt(s.doubts, doubt)
	}
	s.diagonals, s.doubts = append(s.diagonals, row[len(row)-1]), append(s.doubts, doubt)
	if len(s.order) > 1 || doubt != pivot {
		pivot = g.Sub(pivot, g.Mul(g.Const(leastPivot), doubt))
	}
	s.margin = s.least(s.margin, pivot)
}

// least returns the lesser of two values, of which the first may be nil. It may lose a NaN.
func (s *stepper) least(a, b *expr.Node) *expr.Node {
	if a == nil {
		return b
	}
	return s.Plan.g.Call("least", a, b)
}

// pressed returns the truth of the gradient's pressing parameter k against a bound, or nil if it has none.
func (s *stepper) pressed(k int, gradient *expr.Node) (truth *expr.Node) {
	g, param := s.Plan.g, s.Model.Params[k]
	if !math.IsInf(param.Min, 0) {
		truth = g.And(g.LessEq(param.Node, g.Const(param.Min)), g.Less(g.Const(0), gradient))
	}
	if !math.IsInf(param.Max, 0) {
		truth = g.Or(truth, g.And(g.LessEq(g.Const(param.Max), param.Node), g.Less(gradient, g.Const(0))))
	}
	return truth
}

// move returns every parameter after the step of the variables so far, brought
// inside its bounds, and the truth of none having needed that, or nil.
func (s *stepper) move() (x []*expr.Node, inside *expr.Node) {
	g := s.Plan.g
	for _, param := range s.Model.Params {
		x = append(x, param.Node)
	}
	for place, u := range s.solve() {
		k := s.order[place]
		to := g.Sub(x[k], g.Mul(u, g.Inv(s.scales[place])))
		x[k] = to
		if low := s.Model.Params[k].Min; !math.IsInf(low, 0) {
			x[k] = g.Call("max", x[k], g.Const(low))
		}
		if high := s.Model.Params[k].Max; !math.IsInf(high, 0) {
			x[k] = g.Call("min", x[k], g.Const(high))
		}
		if x[k] != to {
			inside = g.And(inside, g.Compare(expr.Equal, x[k], to))
		}
	}
	return x, inside
}

// provided returns a where the truth holds or is nil, and b elsewhere.
func provided(g *expr.Graph, truth, a, b *expr.Node) *expr.Node {
	if truth == nil {
		return a
	}
	return g.If(truth, a, b)
}

// project eliminates the linear parameters. It returns what their best values
// take off the sum of squares, and a function that puts those values in a formula.
func (s *stepper) project() (fall *expr.Node, at func(*expr.Node) *expr.Node) {
	g, best := s.Plan.g, map[*expr.Node]*expr.Node{}
	for _, k := range s.free() {
		if s.fused.projects && s.Linear.Has(k) {
			s.eliminate(k, func(n *expr.Node) *expr.Node { return n })
		}
	}
	x, inside := s.move()
	for _, k := range s.order {
		param := s.Model.Params[k].Node
		best[param] = provided(g, inside, x[k], param)
	}
	return provided(g, inside, s.fall(0), g.Const(0)), g.Substituter(best)
}

// stores returns the new State.
func (s *stepper) stores() []Store {
	g, slots, number := s.Plan.g, s.slots, s.Plan.g.Const
	sum := slots.sums[0]
	if s.Prepare != nil {
		sum = g.Add(sum, slots.sums[len(slots.sums)-1])
	}
	projected, at := s.project()
	linear := len(s.order)
	for _, k := range s.free() {
		if !slices.Contains(s.order, k) {
			s.eliminate(k, at)
		}
	}
	cost, promise := g.Sub(sum, projected), s.fall(linear)
	next, inside := s.move()

	// Rounding the parameters alone changes the sum of squares by noise, so no smaller fall can be had.
	const rounding = 4 * roundoff * roundoff
	effects := number(0)
	for place, k := range s.order {
		effects = g.Add(effects, s.effect(place, s.Model.Params[k].Node))
	}
	// The linear parameters' step is exact but for rounding, so it hardly counts. At a
	// wild point, though, it cancels most of the sum, and what is left may be anything.
	doubtful := g.Mul(number(leastPivot), projected)
	remaining, atWorst := g.Add(promise, doubtful), g.Add(cost, doubtful)
	// The cost's rounding error is the root of noise times the cost, which is less than these two terms.
	bar := g.Sub(g.Mul(number(1+1e-9), slots.cost), g.Mul(number(leastGain), slots.promise))
	accepted := g.And(
		g.Less(number(1e-280), s.margin),
		g.Less(g.Add(effects, g.Add(sum, remaining)), number(1e300)),
		g.LessEq(atWorst, g.Add(bar, g.Mul(number(4e9*rounding), effects))))
	small := g.And(
		g.LessEq(remaining, g.Add(g.Mul(slots.tolerance, cost), g.Mul(number(rounding), effects))),
		g.Less(number(1e-250), g.Add(effects, sum)))
	done := g.And(small, inside, s.settled(next, cost, g.Mul(number(rounding), effects)))

	stores := []Store{
		{slots.verdict, g.If(accepted, g.If(done, number(finished), number(running)), number(rejected))},
		{slots.cost, g.If(accepted, g.If(done, cost, atWorst), slots.cost)},
		{slots.promise, g.If(accepted, provided(g, inside, promise, number(0)), slots.promise)},
	}
	if s.robust() {
		near := g.Call("min", g.Div(promise, cost), number(1))
		stores = append(stores, Store{slots.blend, g.Call("max", g.Call("sqrt", near), number(1e-4))})
	}
	for _, k := range s.free() {
		stores = append(stores, Store{slots.x[k], next[k]}, Store{slots.last[k], s.Model.Params[k].Node}, Store{slots.before[k], slots.last[k]})
	}
	return stores
}

// effect returns the sum of the squared changes of the residuals, when the parameter at that place changes so.
func (s *stepper) effect(place int, change *expr.Node) *expr.Node {
	g := s.Plan.g
	return g.Mul(s.diagonals[place], g.Square(g.Mul(s.scales[place], change)))
}

// settled returns the truth of three things for each nonlinear parameter that no
// bound holds. Its step is shrinking or small, and its effect is well above the
// noise: that rules out its running off to infinity. And it has left its start:
// Gauss-Newton steps lead away from a saddle, unless they begin on it.
func (s *stepper) settled(next []*expr.Node, cost, noise *expr.Node) (truth *expr.Node) {
	g := s.Plan.g
	var weakest, leastMoved *expr.Node
	for place, k := range s.order {
		x := s.Model.Params[k].Node
		if s.Linear.Has(k) {
			if s.scales[place].Op != expr.Const {
				truth = g.And(truth, g.Less(g.Call("abs", next[k]), g.Const(math.Inf(1))))
			}
			continue
		}
		room := g.Add(g.Mul(g.Const(0.25), g.Square(g.Sub(x, s.slots.last[k]))), g.Mul(g.Const(1e-4), g.Square(x)))
		truth = g.And(truth, g.LessEq(g.Sub(g.Square(g.Sub(next[k], x)), room), g.Const(0)))
		unlessHeld := func(effect *expr.Node) *expr.Node {
			if s.pressed(k, x) == nil {
				return effect
			}
			return g.If(g.Compare(expr.Equal, s.inverse[place], g.Const(0)), g.Const(math.Inf(1)), effect)
		}
		weakest = s.least(weakest, unlessHeld(s.effect(place, x)))
		leastMoved = s.least(leastMoved, unlessHeld(s.effect(place, g.Sub(next[k], s.slots.start[k]))))
	}
	if weakest == nil {
		return truth
	}
	return g.And(truth, g.Less(g.Mul(g.Const(1e6), noise), weakest), g.LessEq(g.Mul(g.Const(1e-22), cost), leastMoved))
}
