package spec

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// maxStates keeps the states and their sensitivities under the size at which Go moves a variable to the heap.
const maxStates = 100

// The keys of a state, of its `add`, and of `time`.
var (
	stateKeys = []string{"initial", "rate", "add"}
	addKeys   = []string{"amount", "after", "over"}
	timeKeys  = []string{"column", "from"}
)

// equations is the keys `states` and `time`, as far as they have been read.
type equations struct {
	expr.Equations
	// mentions has what each state's formulas refer to.
	mentions []expr.Mentions
	faulty   bool
}

// defineStates lets formulas name the states. It comes before the let names, which may use them and which the rates may use.
func (r *reader) defineStates() {
	for i, s := range r.symbols(state) {
		if i == maxStates {
			r.errs.Addf(s.pos, "a model may have at most %d states", maxStates)
		}
		n := r.model.Graph.Variable(s.name)
		s.define(expr.Parsed{Node: n, Mentions: expr.Mentions{Deps: n.Deps}})
	}
}

// readStates reads the differential equations, and puts their solution in the place of the states in what is fitted.
func (r *reader) readStates() {
	symbols, time := r.symbols(state), r.top["time"]
	if len(symbols) == 0 {
		if time != nil && !r.namesLost {
			r.errs.Addf(time.pos, "time has no use without states")
		}
		return
	}
	e := &equations{faulty: len(symbols) > maxStates}
	r.readTime(e)
	for _, s := range symbols {
		r.readState(e, s)
	}
	if r.mentionsLost = r.mentionsLost || e.faulty; !r.mentionsLost && !r.namesLost {
		r.solveStates(e)
	}
}

func (r *reader) readTime(e *equations) {
	v := r.top["time"]
	if e.From = r.model.Graph.Const(0); r.empty(v) {
		r.errs.Addf(r.model.Keys["states"], "states need the key time, which names the column that they are functions of, as in time: t")
		e.faulty = true
		return
	}
	name := v
	if v.kind == mapping {
		fields, _ := r.fields(v, timeKeys)
		if name = fields["column"]; fields["from"] != nil {
			r.readFrom(e, fields["from"])
		}
	}
	if name == nil || name.kind != scalar {
		r.errs.Addf(v.pos, "time must be a column's name, or a mapping such as {column: t, from: 0}")
	} else if i := r.columnNamed(name); i >= 0 {
		e.Time = r.model.Columns[i].Node
	}
	e.faulty = e.faulty || e.Time == nil
}

func (r *reader) readFrom(e *equations, v *value) {
	from := r.fits(r.formula(v, context{what: "from", summarises: true})).Node
	switch {
	case from == nil:
	case len(r.model.Graph.Tracks(from)) > 0:
		r.errs.Addf(v.pos, "from cannot use a state or expconv")
	case from.On(expr.OnRows):
		r.errs.Addf(v.pos, "from is one time for all the rows, so it can use a column only in a summary, such as min(t)")
	case slices.ContainsFunc(expr.Sorted(from), func(n *expr.Node) bool { return n.Op == expr.Summary && n.On(expr.OnParams) }):
		r.errs.Addf(v.pos, "a summary in from cannot use a parameter")
	default:
		e.From = from
		r.note("the initial values hold at ", v)
		return
	}
	e.faulty = true
}

func (r *reader) readState(e *equations, s *symbol) {
	v := s.definition
	if !r.is(v, mapping, "the state "+s.name, "a mapping such as {initial: 1, rate: -k*"+s.name+"}") {
		e.faulty = true
		return
	}
	fields, complete := r.fields(v, stateKeys)
	read := func(key, label string, c context) (f expr.Parsed) {
		if fields[key] != nil {
			f = r.formula(fields[key], c)
			r.note(label, fields[key])
		} else if complete {
			r.errs.Addf(s.pos, "the state %s needs the key %s, as in {initial: 1, rate: -k*%[1]s}", s.name, key)
		}
		e.faulty = e.faulty || f.Node == nil || !complete
		return f
	}
	rate := read("rate", s.name+"' = ", context{what: "a rate"})
	initial := read("initial", "initial "+s.name+" = ", context{what: "an initial value", forbidden: expr.OnRows})
	g := r.model.Graph
	if rate.Node != nil && slices.ContainsFunc(g.Tracks(rate.Node), func(n *expr.Node) bool { return len(g.Tracker(n).Formulas()) > 0 }) {
		r.errs.Addf(fields["rate"].pos, "a rate cannot use expconv; give the convolution a state of its own, as in c: {initial: 0, rate: u - k*c}")
		e.faulty = true
	}
	add, mentions := r.readAddition(e, s.name, fields["add"])
	e.States = append(e.States, expr.State{Name: s.name, Variable: g.Variable(s.name), Initial: initial.Node, Rate: rate.Node, Add: add})
	e.mentions = append(e.mentions, rate.Mentions.Union(initial.Mentions).Union(mentions))
}

// readAddition reads a state's `add`, which may be nil: an amount alone, or a mapping.
func (r *reader) readAddition(e *equations, state string, v *value) (_ *expr.Addition, mentions expr.Mentions) {
	if v == nil {
		return nil, mentions
	}
	fields, complete := map[string]*value{"amount": v}, true
	if v.kind == mapping {
		if fields, complete = r.fields(v, addKeys); complete && fields["amount"] == nil {
			r.errs.Addf(v.pos, "add needs the key amount, as in {amount: dose, after: lag}")
		}
	}
	e.faulty = e.faulty || !complete || fields["amount"] == nil
	read := func(key string) *expr.Node {
		if fields[key] == nil {
			return r.model.Graph.Const(0)
		}
		f := r.formula(fields[key], context{what: "an addition"})
		r.note("added to "+state+", "+key+" ", fields[key])
		switch mentions = mentions.Union(f.Mentions); {
		case f.Node == nil:
		case len(r.model.Graph.Tracks(f.Node))+len(expr.TableCalls(f.Node)) > 0:
			r.errs.Addf(fields[key].pos, "an addition may use columns, inputs and parameters, but no state, table, held or expconv")
		case key == "over" && f.Node.Op == expr.Const && f.Node.Value < 0:
			r.errs.Addf(fields[key].pos, "over is a length of time, so it cannot be negative")
		default:
			return f.Node
		}
		e.faulty = true
		return nil
	}
	addition := &expr.Addition{Amount: read("amount"), After: read("after"), Over: read("over")}
	return addition, mentions
}

// fittedFormulas returns those in which the states' solutions take the place of their names.
func (m *Model) fittedFormulas() []*expr.Node {
	if m.Objective != nil {
		return []*expr.Node{m.Objective}
	}
	return slices.Concat(m.Residuals, m.sigmas())
}

// checkHeld refuses held outside the rates, where there is no time between the rows.
func (r *reader) checkHeld() {
	fitted := slices.DeleteFunc(r.model.fittedFormulas(), func(n *expr.Node) bool { return n == nil })
	if held := r.model.Graph.HeldColumns(fitted...); len(held) > 0 {
		r.errs.Addf(r.model.Keys[r.problems()[0]], "held can be used only in the rate of a state; elsewhere write %s alone", held[0].Name)
	}
}

// solveStates keeps the states that the fit needs, and replaces each by its solution.
func (r *reader) solveStates(e *equations) {
	m, g := r.model, r.model.Graph
	system := &expr.Equations{Time: e.Time, From: e.From}
	for i, needed := range e.Needed(m.fittedFormulas()...) {
		if needed {
			system.States, r.fitted = append(system.States, e.States[i]), r.fitted.Union(e.mentions[i])
		}
	}
	if len(system.States) == 0 {
		r.errs.Addf(m.Keys["states"], "what is fitted uses none of the states; use one, as in y ~ %s, or remove them", e.States[0].Name)
		r.mentionsLost = true
		return
	}
	system.Held = g.HeldColumns(system.Continuous()...)
	for _, p := range m.Params {
		if system.TakeOutAmplitude(g, p.Node) {
			break
		}
	}
	solutions := map[*expr.Node]*expr.Node{}
	for i, s := range system.States {
		solutions[s.Variable] = system.Solution(g, i)
	}
	solve := g.Substituter(solutions)
	for i := range m.Residuals {
		if m.Residuals[i] = solve(m.Residuals[i]); m.Outputs[i].Right != nil {
			m.Outputs[i].Right = solve(m.Outputs[i].Right)
		}
		if m.Outputs[i].Sigma != nil {
			m.Outputs[i].Sigma = solve(m.Outputs[i].Sigma)
		}
	}
	if m.Objective != nil {
		m.Objective = solve(m.Objective)
	}
	m.Equations = system
}
