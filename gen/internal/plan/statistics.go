package plan

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// This file plans the two kernels that make the statistics of a regular fit cheap. Tally serves the library's
// request of that name, for Stats. StdErr turns the iteration's last pass into standard errors.

// tallies reports whether the model has Tally. A large one gains little from it.
func (p *Plan) tallies() bool {
	return p.fused != nil && len(p.Residuals) == 1 && len(p.Model.Columns) > 0 && len(p.Model.Constraints) == 0 && len(p.Model.Params) <= mostUnrolled
}

// keepsErrors reports whether the iteration's last pass gives the standard errors.
// Under a loss it does not: its curvatures are not the weights that they need. Nor does it know an integrator's error.
func (p *Plan) keepsErrors() bool { return p.unrolled() && !p.robust() && !p.integrates() }

func (p *Plan) layOutStatistics() {
	g, s := p.g, &p.State
	if p.unrolled() {
		p.slots.residuals = s.scalar(g, "residuals", "their count")
		p.slots.regular = s.scalar(g, "regular", "1 if stdErr can be trusted")
		p.slots.stdErr = s.array(g, "stdErr", len(p.Model.Params), "the standard errors at x")
	}
	if p.tallies() {
		p.slots.totals = s.array(g, "totals", 1+len(p.totals(g.Const(0))), "a tally's centre and sums")
	}
}

func (p *Plan) planStatistics() {
	p.flag("tallies", p.tallies(), "there is a kernel for the residuals in order")
	p.flag("keepsErrors", p.keepsErrors(), "the iteration's last pass gives the standard errors")
	if p.tallies() {
		p.Tally = p.sumKernel("tally", "writes the residuals to c, and sums what the statistics need", p.slots.totals[1:], p.totals(p.slots.totals[0]))
		standardised := p.g.Mul(p.fused.residual, p.g.Call("sqrt", p.informationWeight()))
		p.Tally.RowStores, p.Tally.WritesResults = []Store{{p.g.RowVar(0, "residual"), p.inState()(standardised)}}, true
		p.maskTally()
	}
	if p.unrolled() {
		p.StdErr = p.stateKernel("stdErr", "takes the standard errors at s.x from the pass that converged", p.stdErrStores())
		p.StdErr.Lanes = false
	}
}

// maskTally leaves out the rows that are not fitted. Tally has no cache, so it tests them itself.
func (p *Plan) maskTally() {
	if p.Selected == nil {
		return
	}
	g, selected := p.g, p.inState()(p.Selected)
	for i, sum := range p.Tally.Sums {
		if sum.A == p.cachedSelection() {
			p.Tally.Sums[i].A = g.If(selected, g.Const(1), g.Const(0))
		}
	}
	p.mask(p.Tally, selected)
}

// informationWeight returns a row's weight in the information matrix: one over the variance of a count, and otherwise 1.
func (p *Plan) informationWeight() *expr.Node {
	if p.Model.Loss.Counts() {
		return p.g.Inv(p.Model.Single().Right)
	}
	return p.g.Const(1)
}

// totals returns the sums of Tally, in the order of the library's Problem.Totals.
func (p *Plan) totals(centre *expr.Node) (sums [][][2]*expr.Node) {
	g, one := p.g, p.g.Const(1)
	add := func(a, b *expr.Node) { sums = append(sums, [][2]*expr.Node{{a, b}}) }
	o := p.Model.Single()
	weight, deviation := p.weight(o.Sigma), g.Const(0)
	if o.Left != nil {
		deviation = g.Mul(g.Sub(o.Left, centre), weight)
	}
	add(weight, weight)
	add(deviation, weight)
	add(deviation, deviation)
	if !p.robust() {
		return sums
	}
	r, loss := p.fused.residual, p.fused.loss
	add(r, r)
	add(loss.Twice, one)
	add(loss.Influence, loss.Influence)
	add(loss.Curvature, one)
	add(loss.Curvature, loss.Curvature)
	for c, column := range p.fused.basis {
		for _, other := range p.fused.basis[:c+1] {
			add(g.Mul(p.informationWeight(), column[0]), other[0])
		}
	}
	return sums
}

// stdErrStores returns the State after StdErr. A parameter that is held or on a bound
// has an infinite pivot, which takes it out of the inverse, and has no error.
func (p *Plan) stdErrStores() (stores []Store) {
	const (
		// The inverse's relative error is about the roundoff times the sum of the variance inflation factors. This leaves four digits.
		mostInflation = 1e12
		// The library suspects a nonlinear parameter of running away if it is within a thousandth
		// of its error from zero or a bound. Twice that leaves the border to the library too.
		suspectShare = 2e-3
	)
	g, s, zero, infinity := p.g, p.slots, p.g.Const(0), p.g.Const(math.Inf(1))
	n, dof := &normal{Plan: p, factors: ldl{g: g}, at: unchanged}, s.residuals
	var estimated, distances []*expr.Node // the latter from the nearest of zero and the bounds
	for _, k := range p.free() {
		x, isFree := p.Model.Params[k].Node, g.Compare(expr.Equal, s.hold[k], zero)
		distance := g.Call("abs", x)
		low, high := p.bounds(k)
		if low != nil {
			isFree, distance = g.And(isFree, g.Less(low, x)), least(g, distance, g.Sub(x, low))
		}
		if high != nil {
			isFree, distance = g.And(isFree, g.Less(x, high)), least(g, distance, g.Sub(high, x))
		}
		estimated, distances, dof = append(estimated, isFree), append(distances, distance), g.Sub(dof, g.If(isFree, g.Const(1), zero))
		v := n.variableOf(k)
		row, _ := n.equation(v)
		n.variables = append(n.variables, v)
		n.factors.add(append(row, g.If(isFree, v.diagonal, infinity)), zero, func(*expr.Node) *expr.Node { return nil })
	}
	scatter := g.Const(1)
	if !p.absoluteSigma() {
		rss := g.If(g.Less(s.predicted, s.cost), g.Sub(s.cost, s.predicted), zero)
		scatter = g.If(g.Less(zero, dof), g.Call("sqrt", g.Div(rss, dof)), g.Const(math.NaN()))
	}

	stdErr := newVector(len(s.stdErr), func(int) *expr.Node { return g.Const(math.NaN()) })
	inflation := zero
	var suspect *expr.Node
	for place, variance := range n.factors.inverseDiagonal() {
		v := n.variables[place]
		inflation = g.Add(inflation, g.Mul(variance, n.gross(v)))
		value := g.Div(g.Mul(scatter, g.Call("sqrt", variance)), g.Call("abs", v.scale))
		if stdErr[v.param] = g.If(estimated[place], value, stdErr[v.param]); !p.Linear.Has(v.param) {
			suspect = g.Or(suspect, g.Less(distances[place], g.Mul(g.Const(suspectShare), stdErr[v.param])))
		}
	}
	regular := g.If(g.Less(inflation, g.Const(mostInflation)), g.Const(1), zero)
	if suspect != nil {
		regular = g.If(suspect, zero, regular)
	}
	for k, value := range stdErr {
		stores = append(stores, Store{s.stdErr[k], value})
	}
	return append(stores, Store{s.regular, regular})
}
