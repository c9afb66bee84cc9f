package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// integrationTolerance is the relative error that the integrator allows in a step. With it the sum of squares keeps six
// digits unless the noise is under about a thousandth of the signal, and the parameters keep six in any case.
const integrationTolerance = 1e-10

// roughTolerance is for the first passes of the generated iteration. A looser one saves few steps, and spoils the next start.
const roughTolerance = 1e-5

// integrates reports whether the model has differential equations.
func (p *Plan) integrates() bool { return p.Model.Equations != nil }

// planStates adds the tracks of the observed states, and offers the routines that the integrator calls.
func (p *Plan) planStates() {
	p.flag("integrates", p.integrates(), "the model has differential equations")
	p.count("firstStateTrack", len(p.Tracks), "the index of their first track")
	p.Constants = append(p.Constants,
		Constant{"integrationTolerance", "the relative error of one of their steps", Float(integrationTolerance)},
		Constant{"roughTolerance", "and the same in a rough pass", Float(roughTolerance)})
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

	var constants []*expr.Node
	hoist := s.hoister(&constants)
	offer := func(name, doc, length string, results []*expr.Node) {
		p.count(length, len(results), "results of "+name)
		p.offerToIntegrator(s, Routine{Name: name, Doc: doc}, Variable{"out", Pointer{floats(length)}}, mapped(results, hoist))
	}
	offer("stateRates", "gives the rates of the states and of their sensitivities", "numSolution", s.allRates())
	offer("stateJacobian", "gives the rates' derivatives by the states, and their rounding errors", "numJacobian", s.jacobian())
	offer("stateSwitching", "gives the switches, with their derivatives by the time and the parameters", "numSwitching", s.switching())
	p.planStateStart(s, constants)
	p.configureStates(s, len(constants))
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

// planStateStart offers the routine that gives the fields of a solve.Start.
func (p *Plan) planStateStart(s *System, constants []*expr.Node) {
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
		for r, values := range [][]*expr.Node{s.Params, s.withDerivatives(s.From), s.withDerivatives(initial...), constants} {
			for i, value := range values {
				b.set(results[r].at(i), value)
			}
		}
	})
}

func (p *Plan) configureStates(s *System, constants int) {
	p.count("numStates", len(s.States), "differential equations")
	p.count("numStateParams", len(s.Params), "parameters that they use")
	p.count("numStateColumns", len(s.Columns), "columns that their rates read")
	p.count("numSwitches", len(s.Switches), "differences by whose signs the rates choose a branch")
	p.count("numClocks", s.clocks, "the first of those, which use no state")
	p.count("numStateConstants", constants, "parts of the rates that do not change with the time")
	p.count("numStateArguments", columnsAt+2*len(s.Columns)+len(s.Switches)+constants, "numbers that the rates read besides the states")
	p.count("timeColumn", s.Time.Index, "the index of the time")
	p.flag("ratesAreTimed", expr.Uses(s.rates...)[s.argument(originAt)] > 0, "a rate uses the time, other than in a switch")
	p.table("stateColumns", Array{"numStateColumns", IntType}, listOf(len(s.Columns), func(c int) Int { return Int(s.Columns[c].Index) }),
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
