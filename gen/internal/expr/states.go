package expr

import "slices"

// Equations is a system of differential equations.
type Equations struct {
	// Time is a column. From is the time at which the initial values hold, over inputs, parameters and summaries.
	Time, From *Node
	States     []State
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
}

// Variable returns the leaf that stands for a state until the equations are known. It is a track, so it may be used where one may.
func (g *Graph) Variable(name string) *Node { return g.Track(variable(name)) }

type variable string

func (v variable) String() string               { return string(v) }
func (variable) Formulas() []*Node              { return nil }
func (variable) Derivative(*Graph, *Node) *Node { return nil }
func (variable) ErrorBound(*Graph) *Node        { return nil }
func (variable) Likeness(g *Graph) *Node        { return g.Const(1) }

// Formulas returns all that the solution depends on.
func (e *Equations) Formulas() []*Node {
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
// to it. That holds if each initial value and each rate is multiplied by c when the parameter and the states all are.
func (e *Equations) TakeOutAmplitude(g *Graph, param *Node) bool {
	degrees := map[*Node]int{param: 1}
	for _, s := range e.States {
		degrees[s.Variable] = 1
	}
	if !homogeneous(degrees, e.Formulas()) || degrees[e.From] != 0 {
		return false
	}
	if slices.ContainsFunc(e.Formulas()[2:], func(f *Node) bool { return !f.Is(0) && degrees[f] != 1 }) || Uses(e.Formulas()...)[param] == 0 {
		return false
	}
	unit := g.Substituter(map[*Node]*Node{param: g.Const(1)})
	for i := range e.States {
		s := &e.States[i]
		s.Initial, s.Rate = unit(s.Initial), unit(s.Rate)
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
