package expr

import "slices"

// Equations is a system of differential equations.
type Equations struct {
	// Time is a column. From is the time at which the initial values hold, over inputs, parameters and summaries.
	Time, From *Node
	States     []State
	// Held has the columns that the rates read through held.
	Held []*Node
	// Amplitude is a parameter that has been taken out of the formulas, because every state is proportional to it. It may be nil.
	Amplitude *Node
}

// State is one of the unknown functions of a system.
type State struct {
	Name string
	// Variable is the leaf that stands for it in the rates.
	Variable *Node
	// Initial is over inputs and parameters. Rate may also use the columns and the Variables.
	Initial, Rate *Node
	// Add is what each row adds to it, or nil.
	Add *Addition
}

// Addition is an Amount that is added After a row's time, spread Over a time. All three are over columns, inputs and parameters.
type Addition struct{ Amount, After, Over *Node }

// Formulas returns the state's own.
func (s State) Formulas() []*Node {
	if s.Add == nil {
		return []*Node{s.Initial, s.Rate}
	}
	return []*Node{s.Initial, s.Rate, s.Add.Amount, s.Add.After, s.Add.Over}
}

// Variable returns the leaf that stands for a state until the equations are known. It is a track, so it may be used where one may.
func (g *Graph) Variable(name string) *Node { return g.Track(variable(name)) }

type variable string

func (v variable) String() string               { return string(v) }
func (variable) Formulas() []*Node              { return nil }
func (variable) Derivative(*Graph, *Node) *Node { return nil }
func (variable) ErrorBound(*Graph) *Node        { return nil }
func (variable) Likeness(g *Graph) *Node        { return g.Const(1) }

// Held returns the leaf for a column that keeps each row's value until the next row. It is a track, like a Variable.
func (g *Graph) Held(column *Node) *Node {
	return g.Track(held{variable("held(" + column.Name + ")"), column})
}

type held struct {
	variable
	column *Node
}

// HeldColumns returns the columns whose Held the formulas use.
func (g *Graph) HeldColumns(formulas ...*Node) (columns []*Node) {
	for _, track := range g.Tracks(formulas...) {
		if h, ok := g.Tracker(track).(held); ok {
			columns = append(columns, h.column)
		}
	}
	return columns
}

// held reads the argument of held(u). A formula is held by holding each of its columns.
func (r *reading) held(name, open token) operand {
	g, args := r.Graph, r.arguments(open)
	if !r.takes(name, 1, len(args)) {
		return r.faulty(name.start)
	}
	hold := g.Rewriter(func(n *Node, _ func(*Node) *Node) *Node {
		if n.Op == Column {
			return g.Held(n)
		}
		return nil
	})
	return r.eachReal(name.start, func(nodes ...*Node) *Node {
		switch {
		case r.failed:
		case !r.scope.Tracks || r.onLeft:
			r.faultf(name.start, "held can be used only in the rate of a state")
		case !nodes[0].On(OnRows) || len(g.Tracks(nodes[0])) > 0:
			r.faultf(args[0].start, "held needs a column, or a formula of columns, whose value it keeps until the next row")
		}
		return hold(nodes[0])
	}, r.reals(name, args)...)
}

// Formulas returns all that the solution depends on.
func (e *Equations) Formulas() []*Node {
	formulas := []*Node{e.Time, e.From}
	for _, s := range e.States {
		formulas = append(formulas, s.Formulas()...)
	}
	return append(formulas, e.Held...)
}

// Continuous returns the system without its additions and its held columns, in which a row may well have no value.
func (e *Equations) Continuous() []*Node {
	formulas := []*Node{e.Time, e.From}
	for _, s := range e.States {
		formulas = append(formulas, s.Initial, s.Rate)
	}
	return formulas
}

// Needed marks the states that the formulas use, and those that the rates of the marked ones use in turn.
func (e *Equations) Needed(formulas ...*Node) []bool {
	needed := make([]bool, len(e.States))
	for len(formulas) > 0 {
		uses := Uses(formulas...)
		formulas = nil
		for i, s := range e.States {
			if !needed[i] && uses[s.Variable] > 0 {
				needed[i], formulas = true, append(formulas, s.Rate)
			}
		}
	}
	return needed
}

// Solution returns the formula that takes the place of a state's Variable outside the rates.
func (e *Equations) Solution(g *Graph, state int) *Node {
	track := g.Track(StateTrack{Equations: e, State: state})
	if e.Amplitude != nil {
		return g.Mul(e.Amplitude, track)
	}
	return track
}

// StateTrack is the Tracker of a state, of its derivative by a parameter, or of its error.
type StateTrack struct {
	Equations *Equations
	State     int
	// By is the parameter of a derivative, or nil.
	By    *Node
	Error bool
}

// String names a derivative by a suffix, as in conc_by_k.
func (s StateTrack) String() string {
	name := s.Equations.States[s.State].Name
	if a := s.Equations.Amplitude; a != nil {
		name += "_per_" + a.Name
	}
	switch {
	case s.By != nil:
		return name + "_by_" + s.By.Name
	case s.Error:
		return name + "_error"
	}
	return name
}

// Formulas returns those of the whole system.
func (s StateTrack) Formulas() []*Node { return s.Equations.Formulas() }

// Derivative returns the track of a sensitivity.
func (s StateTrack) Derivative(g *Graph, param *Node) *Node {
	if s.By != nil || s.Error {
		return nil
	}
	s.By = param
	return g.Track(s)
}

// ErrorBound returns the track of the integrator's estimate.
func (s StateTrack) ErrorBound(g *Graph) *Node {
	if s.By != nil || s.Error {
		return nil
	}
	s.Error = true
	return g.Track(s)
}

// Likeness is the state's initial value or, if that is zero, the sum of them all, since it is then filled from the others.
func (s StateTrack) Likeness(g *Graph) *Node {
	size := s.Equations.States[s.State].Initial
	if size.Is(0) {
		for _, other := range s.Equations.States {
			size = g.Add(size, other.Initial)
		}
	}
	if size.Is(0) {
		return g.Const(1)
	}
	return size
}

// TakeOutAmplitude sets a parameter to 1 in the formulas and makes it the Amplitude, if it can prove every state proportional
// to it. That holds if each initial value, rate and amount is multiplied by c when the parameter and the states all are.
func (e *Equations) TakeOutAmplitude(g *Graph, param *Node) bool {
	degrees := map[*Node]int{param: 1}
	for _, s := range e.States {
		degrees[s.Variable] = 1
	}
	if !homogeneous(degrees, e.Formulas()) || degrees[e.From] != 0 {
		return false
	}
	lacks := func(f *Node) bool { return !f.Is(0) && degrees[f] != 1 }
	if Uses(e.Formulas()...)[param] == 0 || slices.ContainsFunc(e.States, func(s State) bool {
		return lacks(s.Initial) || lacks(s.Rate) || s.Add != nil && (lacks(s.Add.Amount) || degrees[s.Add.After] != 0 || degrees[s.Add.Over] != 0)
	}) {
		return false
	}
	unit := g.Substituter(map[*Node]*Node{param: g.Const(1)})
	for i := range e.States {
		s := &e.States[i]
		if s.Initial, s.Rate = unit(s.Initial), unit(s.Rate); s.Add != nil {
			s.Add = &Addition{unit(s.Add.Amount), unit(s.Add.After), unit(s.Add.Over)}
		}
	}
	e.Amplitude = param
	return true
}

// homogeneous reports whether every part of the formulas has a degree, given those of some leaves, and adds them to degrees.
func homogeneous(degrees map[*Node]int, formulas []*Node) bool {
	// Products that share their factors can have degrees that overflow.
	const highest = 64

	for _, n := range Sorted(formulas...) {
		switch a := n.Args; {
		case len(a) == 0:
		case n.Op == Neg:
			degrees[n] = degrees[a[0]]
		case n.Op == Mul, n.Op == Chain:
			degrees[n] = degrees[a[0]] + degrees[a[1]]
		case n.Op == Div:
			degrees[n] = degrees[a[0]] - degrees[a[1]]
		case n.Op == Add, n.Op == Sub, n.Op == If:
			// Zero has every degree.
			u, v := a[len(a)-2], a[len(a)-1]
			if degrees[n] = degrees[u]; u.Is(0) {
				degrees[n] = degrees[v]
			} else if !v.Is(0) && degrees[u] != degrees[v] {
				return false
			}
		case slices.ContainsFunc(a, func(arg *Node) bool { return degrees[arg] != 0 }):
			return false
		}
		if max(degrees[n], -degrees[n]) > highest {
			return false
		}
	}
	return true
}

// HoldBranches returns a function that rewrites formulas so that they are smooth while some signs are held. Each comparison and
// each corner that depends on a Var comes to test only the value of side(d), which stands for the sign of the difference d.
func (g *Graph) HoldBranches(side func(difference *Node) *Node) func(*Node) *Node {
	zero := g.Const(0)
	return g.Rewriter(func(n *Node, hold func(*Node) *Node) *Node {
		switch {
		case !n.On(OnVars):
			return n
		case Less <= n.Op && n.Op <= NotEqual:
			return g.Compare(n.Op, side(g.Sub(hold(n.Args[0]), hold(n.Args[1]))), zero)
		case n.Op != Call:
			return nil
		case n.Func.picksFirst != nil:
			return hold(g.If(n.Func.picksFirst(g, n.Args[0], n.Args[1]), n.Args[0], n.Args[1]))
		case n.Func == builtins["abs"]:
			return hold(g.If(g.Less(n.Args[0], zero), g.Neg(n.Args[0]), n.Args[0]))
		case n.Func == builtins["sign"]:
			return side(hold(n.Args[0]))
		}
		return nil
	})
}

// Switches returns the differences by whose signs the formulas choose between branches, as far as a parameter changes them.
func (g *Graph) Switches(formulas ...*Node) (switches []*Node) {
	for _, n := range Sorted(formulas...) {
		var difference *Node
		switch {
		case n.Op == Less, n.Op == LessEq, n.Op == Call && n.Func.picksFirst != nil:
			difference = g.Sub(n.Args[0], n.Args[1])
		case n.Op == Call && (n.Func == builtins["abs"] || n.Func == builtins["sign"]):
			difference = n.Args[0]
		default:
			continue
		}
		if difference.On(OnParams) && !slices.Contains(switches, difference) {
			switches = append(switches, difference)
		}
	}
	return switches
}
