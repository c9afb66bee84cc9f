package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// integrates reports whether the model has differential equations.
func (p *Plan) integrates() bool { return p.Model.Equations != nil }

// planStates adds the tracks of the observed states, and offers the routines that the integrator calls.
func (p *Plan) planStates() {
	p.flag("integrates", p.integrates(), "the model has differential equations")
	p.count("firstStateTrack", len(p.Tracks), "the index of their first track")
	s := &System{Equations: &expr.Equations{Time: &expr.Node{}, From: p.g.Const(0)}, g: p.g, places: map[*expr.Node]Place{}}
	if p.integrates() {
		s = p.newSystem()
		p.System = s
	}
	for _, i := range s.Observed {
		value := expr.StateTrack{Equations: s.Equations, State: i}
		p.Tracks = append(p.Tracks, p.g.Track(value))
		for _, param := range s.Params {
			p.Tracks = append(p.Tracks, value.Derivative(p.g, param))
		}
		p.Tracks = append(p.Tracks, value.ErrorBound(p.g))
	}

	hoist := s.hoister()
	offer := func(name, doc, length string, results []*expr.Node) {
		p.count(length, len(results), "results of "+name)
		p.offerToIntegrator(s, Routine{Name: name, Doc: doc}, Variable{"out", Pointer{floats(length)}}, mapped(results, hoist))
	}
	offer("stateRates", "gives the rates of the states and of their sensitivities", "numSolution", s.allRates())
	offer("stateJacobian", "gives the rates' derivatives by the states, and their rounding errors", "numJacobian", s.jacobian())
	offer("stateSwitching", "gives the switches, with their derivatives by the time and the parameters", "numSwitching", s.switching())
	divisors := s.divisors()
	offer("stateDivisors", "gives the divisors whose signs must not change", "numDivisors", divisors)
	p.flag("ratesHavePoles", len(divisors) > 0, "there are some")
	pace := s.pace()
	offer("statePace", "gives the reciprocal of the longest step that cannot pass over a pulse", "numPaces", []*expr.Node{pace})
	p.flag("ratesArePaced", !pace.Is(0), "a rate may have a pulse")
	if p.integrates() {
		p.planSteps(s, hoist)
	}
	p.planStateStart(s)
	p.planAdditions(s)
	p.configureStates(s, len(s.constants))
}

// offerToIntegrator registers a routine that writes those results to out.
func (p *Plan) offerToIntegrator(s *System, r Routine, out Variable, results []*expr.Node) {
	r.Params = []Variable{stateArguments, solution, out}
	// A state that starts at zero meets 0·∞ in the derivatives of a power or a root. Sums and products need no such care.
	r.Limits = slices.ContainsFunc(expr.Sorted(results...), func(n *expr.Node) bool {
		return n.Op == expr.Pow && (n.Args[1].Op != expr.Const || n.Args[1].Value != float64(int(n.Args[1].Value))) ||
			n.Op == expr.Call && n.Func.Smoothness == expr.Smooth
	})
	p.routine(r, func(b *body) {
		b.routine.Reads = s.places
		for i, value := range results {
			b.set(out.at(i), value)
		}
	})
}

// planStateStart offers the routine that gives the fields of a dynamic.SystemStart.
func (p *Plan) planStateStart(s *System) {
	var initial []*expr.Node
	for _, state := range s.States {
		initial = append(initial, state.Initial)
	}
	results := []Variable{
		{"params", floats("numStateParams")}, {"from", floats("1 + numStateParams")}, {"initial", floats("numSolution")}, {"constants", floats("numStateConstants")},
	}
	p.routine(Routine{
		Name: "stateStart", Doc: "returns what an integration over n rows needs to know of x", Params: []Variable{Data, Rows, Point}, Results: results, Limits: true,
	}, func(b *body) {
		for r, values := range [][]*expr.Node{s.Params, s.withDerivatives(s.From), s.withDerivatives(initial...), s.constants} {
			for i, value := range values {
				b.set(results[r].at(i), value)
			}
		}
	})
}

// planAdditions offers the routine that gives the fields of each dynamic.Addition of a row.
func (p *Plan) planAdditions(s *System) {
	g, results := p.g, Variable{"additions", Array{"numAdded", Array{"3", floats("1 + numStateParams")}}}
	p.count("numAdded", len(s.Added), "states that have additions")
	p.flag("hasAdditions", len(s.Added) > 0, "there are some")
	p.flag("additionsFlow", s.flows, "one may be spread over a time")
	p.table("addedStates", Slice{IntType}, listOf(len(s.Added), func(i int) Int { return Int(s.Added[i]) }), "lists the states that have additions")
	p.routine(Routine{
		Name: "stateAdditions", Doc: "returns the amount, the lag and the duration of what row i adds to each of those, with their derivatives",
		Params: atRow(), Results: []Variable{results}, Limits: true,
	}, func(b *body) {
		for a, i := range s.Added {
			add := s.States[i].Add
			for field, f := range []*expr.Node{add.Amount, add.After, add.Over} {
				// A value that is missing counts as zero. One that a parameter has made NaN does not.
				var missing *expr.Node
				for _, n := range expr.Sorted(f) {
					if n.Op == expr.Column {
						missing = g.Or(missing, g.Compare(expr.NotEqual, n, n))
					}
				}
				for j, value := range s.withDerivatives(f) {
					if missing != nil {
						value = g.If(g.And(missing, g.Compare(expr.NotEqual, f, f)), g.Const(0), value)
					}
					b.set(results.at(a, field, j), value)
				}
			}
		}
	})
}

func (p *Plan) configureStates(s *System, constants int) {
	p.count("numStates", len(s.States), "differential equations")
	p.count("numStateParams", len(s.Params), "parameters that they use")
	columns := slices.Concat(s.Columns, s.Held)
	p.count("numStateColumns", len(columns), "columns that their rates read")
	p.count("numHeld", len(s.Held), "the last of those, which keep each row's value")
	p.count("numSwitches", len(s.Switches), "differences by whose signs the rates choose a branch")
	p.count("numClocks", s.clocks, "the first of those, which use no state")
	p.count("numStateConstants", constants, "parts of the rates that do not change with the time")
	p.count("numStateArguments", s.constantsAt()+constants, "numbers that the rates read besides the states")
	p.count("timeColumn", s.Time.Index, "the index of the time")
	p.flag("ratesAreTimed", s.hidesPulses(), "a rate passes the time to a Go function")
	p.table("stateColumns", Array{"numStateColumns", IntType}, listOf(len(columns), func(c int) Int { return Int(columns[c].Index) }),
		"has the index of each column that the rates read")
	p.table("observedStates", Slice{IntType}, listOf(len(s.Observed), func(i int) Int { return Int(s.Observed[i]) }), "lists the states that have tracks")
}

// rateScales returns formulas from which the search for starts can read the scales of the rates' parameters. Over
// the span of the rows, each term of a rate changes its state by about that state's size. An observed state has the size of the observations.
func (p *Plan) rateScales() (scales []*expr.Node) {
	s, g := p.System, p.g
	if s == nil {
		return nil
	}
	sizes := map[*expr.Node]*expr.Node{}
	for i, state := range s.States {
		track := expr.StateTrack{Equations: s.Equations, State: i}
		sizes[state.Variable] = track.Likeness(g)
		for _, output := range p.Model.Outputs {
			if output.Right == g.Track(track) {
				sizes[state.Variable] = output.Left
			}
		}
	}
	for _, column := range s.Held {
		sizes[g.Held(column)] = column
	}
	// A size that is not yet known would hide the scale of every other factor, even where it cancels.
	relative := func(term *expr.Node, state expr.State) *expr.Node {
		if slope := g.Derivative(term, state.Variable); !slope.Is(0) && expr.Uses(slope)[state.Variable] == 0 {
			return slope
		}
		return g.Div(term, state.Variable)
	}
	sized := g.Substituter(sizes)
	for _, state := range s.States {
		isTerm := func(n *expr.Node) bool { return n.Op != expr.Add && n.Op != expr.Sub && n.Op != expr.Neg }
		for _, term := range expr.Frontier([]*expr.Node{state.Rate}, isTerm) {
			scales = append(scales, g.Call("tanh", g.Mul(sized(relative(term, state)), s.Time)))
		}
		if add := state.Add; add != nil {
			scales = append(scales, g.Call("tanh", g.Div(add.After, s.Time)), g.Call("tanh", g.Div(add.Over, s.Time)))
		}
	}
	return append(scales, g.Sub(s.Time, s.From))
}

// predicting returns the formulas that a prediction evaluates. A summary in `from` covers only the rows that are fitted.
func (p *Plan) predicting() []*expr.Node {
	if p.integrates() && p.Model.Equations.From.On(expr.OnSummary) && p.Selected != nil {
		return append(p.Model.Rights(), p.Selected)
	}
	return p.Model.Rights()
}

// movesEvents reports whether a parameter moves an addition, or a change of branch in a rate. The cost has a corner where one passes a row.
func (p *Plan) movesEvents() bool {
	if !p.integrates() {
		return false
	}
	return len(p.System.Switches) > p.System.clocks || slices.ContainsFunc(p.System.Switches, p.varies) ||
		slices.ContainsFunc(p.System.States, func(s expr.State) bool { return s.Add != nil && (p.varies(s.Add.After) || p.varies(s.Add.Over)) })
}
