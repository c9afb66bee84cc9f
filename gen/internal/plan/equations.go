package plan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// System is a model's differential equations, in the form that the library integrates. Its formulas are over
// parameters, inputs and the places that the library's System's routines read.
type System struct {
	*expr.Equations
	// Params are those that the equations use, and Columns those that the rates read besides the time and the Held.
	Params, Columns []*expr.Node
	// Observed are the states that the fit reads, and Added those that have additions. flows says that one may be spread over a time.
	Observed, Added []int
	flows           bool
	// Switches are the differences by whose signs the rates choose a branch. The first clocks of them use no state.
	Switches []*expr.Node
	clocks   int

	g *expr.Graph
	// places has where the routines read each Var.
	places map[*expr.Node]Place
	// rates has the states' own, with their branches held.
	rates []*expr.Node
	// constants has the parts of its formulas that do not change with the time.
	constants []*expr.Node
	// responds has, for each state, the parameters by which its sensitivity may differ from zero.
	responds []expr.ParamSet
}

// The parameters of the library's System's routines.
var (
	stateArguments = Variable{"a", Pointer{floats("numStateArguments")}}
	solution       = Variable{"y", Pointer{floats("numSolution")}}
)

// The first two of the arguments, as the library orders them. The columns, the flows, the sides and the constants follow.
const (
	elapsedAt = iota
	originAt
	columnsAt
)

func (p *Plan) newSystem() *System {
	e := p.Model.Equations
	s := &System{Equations: e, g: p.g, places: map[*expr.Node]Place{}}
	var rates []*expr.Node
	for _, state := range e.States {
		rates = append(rates, state.Rate)
	}
	used, inRates := expr.Uses(e.Formulas()...), expr.Uses(rates...)
	for _, param := range p.Model.Params {
		if used[param.Node] > 0 {
			s.Params = append(s.Params, param.Node)
		}
	}
	for _, c := range p.Model.Columns {
		if inRates[c.Node] > 0 && c.Node != e.Time {
			s.Columns = append(s.Columns, c.Node)
		}
	}
	// An addition that comes before the start moves it.
	shifts := e.From.Params
	for _, state := range e.States {
		if state.Add != nil {
			shifts = shifts.Union(state.Add.After.Params)
		}
	}
	for i, state := range e.States {
		if slices.Contains(p.usedTracks, p.g.Track(expr.StateTrack{Equations: e, State: i})) {
			s.Observed = append(s.Observed, i)
		}
		responds := shifts
		for j, needed := range e.Needed(state.Variable) {
			for _, f := range e.States[j].Formulas() {
				if needed {
					responds = responds.Union(f.Params)
				}
			}
		}
		s.responds = append(s.responds, responds)
		if state.Add != nil {
			s.Added, s.flows = append(s.Added, i), s.flows || !state.Add.Over.Is(0)
		}
	}
	for a, i := range s.Added {
		if !e.States[i].Add.Over.Is(0) {
			rates[i] = p.g.Add(rates[i], s.flow(a, 0))
		}
	}
	s.holdBranches(mapped(s.alongTime(rates), s.gatherer()))
	s.keepPolesApart()
	return s
}

// read returns the leaf for a place.
func (s *System) read(place Place) *expr.Node {
	n := s.g.Var(0, fmt.Sprint("system ", place.Name, place.Indices))
	s.places[n] = place
	return n
}

func (s *System) argument(i int) *expr.Node { return s.read(stateArguments.at(i)) }
func (s *System) state(i int) *expr.Node    { return s.read(solution.at(i)) }

func (s *System) flowsAt() int { return columnsAt + 2*(len(s.Columns)+len(s.Held)) }

func (s *System) sidesAt() int {
	if s.flows {
		return s.flowsAt() + len(s.Added)*(1+len(s.Params))
	}
	return s.flowsAt()
}

func (s *System) constantsAt() int { return s.sidesAt() + len(s.Switches) }

// flow returns the rate at which addition a flows in, for j = 0, or its derivative by the system's parameter j - 1.
func (s *System) flow(a, j int) *expr.Node {
	add := s.States[s.Added[a]].Add
	if j > 0 && !add.Amount.Params.Union(add.Over.Params).Has(s.Params[j-1].Index) {
		return s.g.Const(0)
	}
	return s.argument(s.flowsAt() + a*(1+len(s.Params)) + j)
}

// sensitivity returns the derivative of state i by the system's parameter k.
func (s *System) sensitivity(i, k int) *expr.Node {
	if !s.responds[i].Has(s.Params[k].Index) {
		return s.g.Const(0)
	}
	return s.read(solution.at((k+1)*len(s.States) + i))
}

// alongTime returns the formulas as functions of the time since the origin, in which the columns are linear.
func (s *System) alongTime(formulas []*expr.Node) []*expr.Node {
	g, elapsed := s.g, s.argument(elapsedAt)
	leaves := map[*expr.Node]*expr.Node{s.Time: g.Add(s.argument(originAt), elapsed)}
	for c, column := range s.Columns {
		leaves[column] = g.Add(s.argument(columnsAt+2*c), g.Mul(s.argument(columnsAt+2*c+1), elapsed))
	}
	for h, column := range s.Held {
		leaves[g.Held(column)] = s.argument(columnsAt + 2*(len(s.Columns)+h))
	}
	for i, state := range s.States {
		leaves[state.Variable] = s.state(i)
	}
	return mapped(formulas, g.Substituter(leaves))
}

// holdBranches finds the switches of the rates, and makes both read the sides.
func (s *System) holdBranches(rates []*expr.Node) {
	var clocks, others []*expr.Node
	sides := map[*expr.Node]*expr.Node{}
	s.rates = mapped(rates, s.g.HoldBranches(func(difference *expr.Node) *expr.Node {
		if sides[difference] == nil {
			sides[difference] = s.g.Var(len(sides), "side")
			if s.usesStates(difference) {
				others = append(others, difference)
			} else {
				clocks = append(clocks, difference)
			}
		}
		return sides[difference]
	}))
	s.Switches, s.clocks = slices.Concat(clocks, others), len(clocks)
	for k, difference := range s.Switches {
		s.places[sides[difference]] = stateArguments.at(s.sidesAt() + k)
	}
}

// throughStates returns the change of a formula when the states change as given.
func (s *System) throughStates(f *expr.Node, change func(state int) *expr.Node) *expr.Node {
	sum := s.g.Const(0)
	for i := range s.States {
		sum = s.g.Add(sum, s.g.Chain(s.g.Derivative(f, s.state(i)), change(i)))
	}
	return sum
}

// byParamAlone returns a formula's derivative by the system's parameter k, with the states held.
func (s *System) byParamAlone(f *expr.Node, k int) *expr.Node {
	sum := s.g.Derivative(f, s.Params[k])
	for a := 0; s.flows && a < len(s.Added); a++ {
		sum = s.g.Add(sum, s.g.Mul(s.g.Derivative(f, s.flow(a, 0)), s.flow(a, 1+k)))
	}
	return sum
}

// byParam returns its whole derivative.
func (s *System) byParam(f *expr.Node, k int) *expr.Node {
	return s.g.Add(s.byParamAlone(f, k), s.throughStates(f, func(i int) *expr.Node { return s.sensitivity(i, k) }))
}

// allRates returns the results of System.Rates: the states' rates, and those of their sensitivities.
func (s *System) allRates() []*expr.Node {
	all := slices.Clone(s.rates)
	for k := range s.Params {
		for _, rate := range s.rates {
			all = append(all, s.byParam(rate, k))
		}
	}
	return all
}

// jacobian returns the results of System.Jacobian. The states count as rounded.
func (s *System) jacobian() []*expr.Node {
	g := s.g
	var elements, bounds []*expr.Node
	for _, rate := range s.rates {
		bound := g.RoundingBound(rate)
		for j := range s.States {
			element := g.Derivative(rate, s.state(j))
			elements, bound = append(elements, element), g.Add(bound, g.Call("abs", g.Chain(element, s.state(j))))
		}
		bounds = append(bounds, bound)
	}
	return append(elements, bounds...)
}

// switching returns the results of System.Switching.
func (s *System) switching() (all []*expr.Node) {
	for _, difference := range s.Switches {
		all = append(all, difference, s.g.Add(s.byTime(difference), s.throughStates(difference, func(i int) *expr.Node { return s.rates[i] })))
		for k := range s.Params {
			all = append(all, s.byParam(difference, k))
		}
	}
	return all
}

// divisors returns those of the rates that a state can take through zero, as c can km + c. The solution has no way past such a pole, but a long
// step may not notice it. A divisor that calls a function is left out: the zero of 1 - exp(-v) in v/(1 - exp(-v)) is harmless. So is one in a branch.
func (s *System) divisors() (all []*expr.Node) {
	expr.Frontier(s.rates, func(n *expr.Node) bool {
		if n.Op == expr.Div && !slices.Contains(all, n.Args[1]) && s.usesStates(n.Args[1]) &&
			!slices.ContainsFunc(expr.Sorted(n.Args[1]), func(part *expr.Node) bool { return part.Op == expr.Call && part.On(expr.OnVars) }) {
			all = append(all, n.Args[1])
		}
		return n.Op == expr.If
	})
	return all
}

// keepPolesApart adds a trifle to the term of each such divisor that is a parameter. c/(km + c) stops a state at zero
// for any km above zero, but would not for a km on its bound 0. With the trifle it has its limit there.
func (s *System) keepPolesApart() {
	const trifle = 1e-40

	g, apart := s.g, map[*expr.Node]*expr.Node{}
	for _, divisor := range s.divisors() {
		terms := expr.Frontier([]*expr.Node{divisor}, func(n *expr.Node) bool { return n.Op != expr.Add || !n.On(expr.OnVars) })
		if i := slices.IndexFunc(terms, func(n *expr.Node) bool { return n.On(expr.OnParams) && !n.On(expr.OnVars) }); i >= 0 {
			apart[divisor] = g.Substituter(map[*expr.Node]*expr.Node{terms[i]: g.Add(terms[i], g.Const(trifle))})(divisor)
		}
	}
	s.rates = mapped(s.rates, g.Substituter(apart))
}

func (s *System) usesStates(f *expr.Node) bool {
	return slices.ContainsFunc(expr.Sorted(f), func(n *expr.Node) bool { return s.places[n].Name == solution.Name })
}

// withDerivatives returns the formulas, and then their derivatives by each of the system's parameters in turn.
func (s *System) withDerivatives(formulas ...*expr.Node) []*expr.Node {
	all := slices.Clone(formulas)
	for _, param := range s.Params {
		for _, f := range formulas {
			all = append(all, s.g.Derivative(f, param))
		}
	}
	return all
}

// hoister returns a function that moves the parts of formulas that do not change with the time to constants, which the routines then read.
func (s *System) hoister() func(*expr.Node) *expr.Node {
	g, first := s.g, s.constantsAt()
	return g.Rewriter(func(n *expr.Node, hoist func(*expr.Node) *expr.Node) *expr.Node {
		switch {
		case n.Op == expr.Const || n.IsTruth():
			return nil
		case !n.On(expr.OnVars):
			s.constants = append(s.constants, n)
			return s.argument(first + len(s.constants) - 1)
		case n.Op == expr.Div && !n.Args[1].On(expr.OnVars):
			// Each stage waits for the last, and a product is ready much sooner than a quotient.
			return g.Mul(hoist(n.Args[0]), hoist(g.Inv(n.Args[1])))
		}
		return nil
	})
}

// gatherer returns a function that brings the constant factors of each product together, so that b*S*I/n takes two multiplications at each stage.
func (s *System) gatherer() func(*expr.Node) *expr.Node {
	g, one := s.g, s.g.Const(1)
	type product struct{ constant, rest *expr.Node }
	products := map[*expr.Node]product{}
	return g.Rewriter(func(n *expr.Node, gather func(*expr.Node) *expr.Node) *expr.Node {
		if n.Op != expr.Mul && n.Op != expr.Div || !n.On(expr.OnVars) {
			return nil
		}
		split := func(factor *expr.Node) product {
			gathered := gather(factor)
			if !factor.On(expr.OnVars) {
				return product{gathered, one}
			}
			return cmp.Or(products[factor], product{one, gathered})
		}
		a, b := split(n.Args[0]), split(n.Args[1])
		if products[n] = (product{g.Mul(a.constant, b.constant), g.Mul(a.rest, b.rest)}); n.Op == expr.Div {
			products[n] = product{g.Div(a.constant, b.constant), g.Div(a.rest, b.rest)}
		}
		return g.Mul(products[n].constant, products[n].rest)
	})
}
