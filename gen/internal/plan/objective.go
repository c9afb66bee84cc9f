package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// objective returns what one row adds to a general minimiser's cost.
func (p *Plan) objective() *expr.Node {
	if p.Model.Objective != nil {
		return p.Model.Objective
	}
	g, sum := p.g, p.g.Const(0)
	for _, r := range p.Residuals {
		twice := g.Square(r)
		if p.robust() {
			twice = p.lossTerms(r, func(n *expr.Node) *expr.Node { return n }, false).twice
		}
		sum = g.Add(sum, twice)
	}
	return g.Mul(g.Const(0.5), sum)
}

// splitObjective returns the objective's terms that depend on a free parameter,
// and the others. Kept apart, a large constant cannot drown the first in rounding.
func (p *Plan) splitObjective() (value, offset *expr.Node) {
	g := p.g
	part := func(varying bool) *expr.Node {
		return g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
			switch {
			case p.varies(n) && (n.Op == expr.Add || n.Op == expr.Sub || n.Op == expr.Neg):
				return nil
			case p.varies(n) == varying:
				return n
			}
			return g.Const(0)
		})(p.objective())
	}
	return part(true), part(false)
}

// objectiveCurvesCheaply reports whether the objective's second derivatives are
// few enough to generate. Their number can grow with the formula times the parameters squared.
func (p *Plan) objectiveCurvesCheaply() bool {
	const most = 4000
	size := 0
	for _, n := range expr.Sorted(p.objective()) {
		scales := n.Op == expr.Mul && (n.Args[0].Op == expr.Const || n.Args[1].Op == expr.Const)
		if k := n.Params.Len(); n.Op != expr.Add && n.Op != expr.Sub && n.Op != expr.Neg && !scales {
			size += k * (k + 1) / 2
		}
	}
	return size <= most && p.plainRows()
}

func (p *Plan) sumsCurves() bool {
	return slices.Contains(newtonMethods, p.Method) && p.objectiveCurvesCheaply()
}

// objectiveSums returns the sums of a minimiser's pass: the value and the offset,
// and as far as the method needs them the gradient and the Hessian's lower triangle.
func (p *Plan) objectiveSums() (sums [][][2]*expr.Node) {
	g, params := p.g, p.Model.Params
	value, offset := p.splitObjective()
	value = exponentials(g)(separateLogs(g)(value))
	by := func(n *expr.Node, k int) *expr.Node {
		if params[k].Fixed {
			return g.Const(0)
		}
		return g.Derivative(n, params[k].Node)
	}
	formulas := []*expr.Node{value, offset}
	if !slices.Contains(valueMethods, p.Method) {
		for k := range params {
			formulas = append(formulas, by(value, k))
		}
	}
	if p.sumsCurves() {
		for j := range params {
			for k := range j + 1 {
				formulas = append(formulas, by(by(value, j), k))
			}
		}
	}
	a := newArranger(g)
	for _, n := range formulas {
		pair := [2]*expr.Node{a.arrange(n), g.Const(1)}
		if pair[0].Op == expr.Mul {
			pair = [2]*expr.Node(pair[0].Args)
		}
		sums = append(sums, [][2]*expr.Node{pair})
	}
	return sums
}

// separateLogs returns a function that writes the logarithm of data times or over
// parameters as two, both of which leave the loop. Likelihoods are full of these.
func separateLogs(g *expr.Graph) func(*expr.Node) *expr.Node {
	mixed := func(n *expr.Node) bool { return n.On(expr.OnRows) && n.On(expr.OnParams) }
	return g.Rewriter(func(n *expr.Node, _ func(*expr.Node) *expr.Node) *expr.Node {
		if jumps(n) || !mixed(n) {
			return n
		}
		if !calls(n, "log") {
			return nil
		}
		switch a := n.Args[0]; {
		case a.Op != expr.Mul && a.Op != expr.Div, slices.ContainsFunc(a.Args, mixed):
			return nil
		case a.Op == expr.Mul:
			return g.Add(g.Call("log", a.Args[0]), g.Call("log", a.Args[1]))
		default:
			return g.Sub(g.Call("log", a.Args[0]), g.Call("log", a.Args[1]))
		}
	})
}

// planObjectiveRoutines offers one row's term of the cost in the user's arrangement.
// The derivatives are by every parameter, fixed ones included.
func (p *Plan) planObjectiveRoutines() {
	g, params := p.g, p.Model.Params
	const arguments = "(d *Data, i int, x *vector"
	values := func(set setter) {
		value, offset := p.splitObjective()
		set(value, "value")
		set(offset, "offset")
	}
	slopes := func(set setter) {
		values(set)
		objective := p.objective()
		for k, param := range params {
			set(g.Derivative(objective, param.Node), "g[%d]", k)
		}
	}
	curves := func(set setter) {
		objective := p.objective()
		for j := range params {
			for k := range j + 1 {
				if second := g.Derivative(g.Derivative(objective, params[j].Node), params[k].Node); !second.Is(0) {
					set(g.Add(g.Var(0, fmt.Sprintf("h[%d][%d]", j, k)), second), "h[%d][%d]", j, k)
				}
			}
		}
	}
	const (
		valuesSignature = arguments + ") (value, offset float64)"
		slopesSignature = arguments + ", g *vector) (value, offset float64)"
		curvesSignature = arguments + ", h *matrix)"
	)
	p.routine(Routine{
		Name: "termValue", Doc: "returns row i's term of the cost: the part that the free parameters change, and the rest", Signature: valuesSignature,
	}, values)
	p.routine(Routine{Name: "termSlopes", Doc: "is termValue, and sets g to the term's gradient", Signature: slopesSignature}, slopes)
	p.routine(Routine{Name: "termCurves", Doc: "adds the Hessian of row i's term to the lower triangle of h", Signature: curvesSignature}, curves)
	p.routine(Routine{
		Name: "singularSlopes", Doc: "is termSlopes with zero times anything taken as zero", Signature: slopesSignature, Limits: true,
	}, slopes)
	p.routine(Routine{
		Name: "singularCurves", Doc: "is termCurves with zero times anything taken as zero", Signature: curvesSignature, Limits: true,
	}, curves)
	p.routine(Routine{
		Name: "termRounding", Doc: "bounds the rounding error of termValue's first result, in units of the roundoff", Limits: true,
		Signature: arguments + ") (bound float64)",
	}, func(set setter) {
		value, _ := p.splitObjective()
		set(g.RoundingBound(value), "bound")
	})
}
