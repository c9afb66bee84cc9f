package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// LeastTaped is the fewest operations that are worth a tape in a Tabled model.
const LeastTaped = 200

// Tape lists the operations of some long formulas, for a loop to interpret. solve.TapeText says how it refers to values.
type Tape struct {
	Leaves              []*expr.Node
	Constants           []float64
	Operations, Results []int
	// Forms has the numbers of those that it uses.
	Forms map[int]bool
}

// Form is a kind of operation, as a formula of its own arguments. A truth is the number 1 or 0.
type Form struct {
	Args  []*expr.Node
	Value *expr.Node
	// Sloped marks the arguments that pass on a derivative or a rounding error: the parameters and the computed numbers.
	Sloped []bool
}

// formKey tells forms apart. Its bits are those of the arguments.
type formKey struct {
	op             expr.Op
	function       *expr.Func
	args           int
	sloped, truths uint
	order          float64 // of a derivative's function, or -1
}

// Forms numbers the forms that a package's tapes use.
type Forms struct {
	List    []Form
	g       *expr.Graph
	numbers map[formKey]int
}

// NewForms returns an empty list.
func (p *Plan) NewForms() *Forms { return &Forms{g: p.g, numbers: map[formKey]int{}} }

// Record returns the tape of some formulas. It goes no deeper than the nodes for which isLeaf holds.
func (f *Forms) Record(roots []*expr.Node, isLeaf func(*expr.Node) bool) *Tape {
	t := &Tape{Forms: map[int]bool{}}
	var constants, operations []*expr.Node
	seen := make([]bool, f.g.Len())
	var visit func(n *expr.Node)
	visit = func(n *expr.Node) {
		if seen[n.ID] {
			return
		}
		switch seen[n.ID] = true; {
		case n.Op == expr.Const:
			constants, t.Constants = append(constants, n), append(t.Constants, n.Value)
		case isLeaf(n):
			t.Leaves = append(t.Leaves, n)
		default:
			for _, a := range n.Args {
				visit(a)
			}
			operations = append(operations, n)
		}
	}
	for _, n := range roots {
		visit(n)
	}

	places, first := make([]int, len(seen)), len(t.Leaves)+len(constants)
	for i, n := range slices.Concat(t.Leaves, constants, operations) {
		places[n.ID] = i
	}
	computed := func(n *expr.Node) bool { return places[n.ID] >= first }
	refer := func(list []int, to []*expr.Node, from int) []int {
		for _, n := range to {
			if computed(n) {
				list = append(list, from-places[n.ID])
			} else {
				list = append(list, -places[n.ID])
			}
		}
		return list
	}
	for _, n := range operations {
		form := f.number(n, computed)
		t.Operations, t.Forms[form] = refer(append(t.Operations, form), n.Args, places[n.ID]), true
	}
	t.Results = refer(nil, roots, first+len(operations))
	return t
}

// number returns that of an operation's form, which it adds if it is new.
func (f *Forms) number(n *expr.Node, computed func(*expr.Node) bool) int {
	key := formKey{op: n.Op, function: n.Func, args: len(n.Args), order: -1}
	if n.HasOrder() {
		key.order = n.Args[len(n.Args)-1].Value
	}
	for i, a := range n.Args {
		if a.IsTruth() {
			key.truths |= 1 << i
		} else if !n.IsTruth() && (a.Op == expr.Param || computed(a)) {
			key.sloped |= 1 << i
		}
	}
	if number, ok := f.numbers[key]; ok {
		return number
	}
	var form Form
	args := slices.Clone(n.Args)
	for i := range args {
		arg := f.g.Var(i, string(rune('a'+i)))
		form.Args, form.Sloped = append(form.Args, arg), append(form.Sloped, key.sloped>>i&1 == 1)
		switch {
		case args[i].IsTruth():
			args[i] = f.g.Compare(expr.NotEqual, arg, f.g.Const(0))
		case i < len(args)-1 || !n.HasOrder():
			args[i] = arg
		}
	}
	if form.Value = f.g.Rebuild(n, args); n.IsTruth() {
		form.Value = f.g.If(form.Value, f.g.Const(1), f.g.Const(0))
	}
	f.numbers[key], f.List = len(f.List), append(f.List, form)
	return len(f.List) - 1
}

// Slopes returns a form's derivative by each argument that is Sloped.
func (f *Forms) Slopes(form Form) (slopes []*expr.Node) {
	plain := powers(f.g)
	for i, arg := range form.Args {
		if form.Sloped[i] {
			slopes = append(slopes, plain(f.g.Derivative(form.Value, arg)))
		}
	}
	return slopes
}

// TapedEquations asks for the equation of each of some formulas, from their tape.
type TapedEquations struct {
	Formulas []*expr.Node
	// To is the array of equations: one of the routine's results, or else a variable that its assignments read.
	To Variable
	// Fixed has the parameters whose derivatives are to be zero.
	Fixed []int
}

// tapes reports whether formulas are differentiated as the program runs. A track's derivatives are further tracks, which a tape cannot find.
func (p *Plan) tapes(formulas ...*expr.Node) bool {
	return p.Tabled() && !p.dynamic() && len(expr.Sorted(formulas...)) >= LeastTaped
}

// setFromTape sets the equations of the formulas, with the derivatives by those parameters, if tapes holds of them.
func (p *Plan) setFromTape(b *body, equations Variable, formulas []*expr.Node, params []int) (done bool) {
	if !p.tapes(formulas...) {
		return false
	}
	fixed := slices.DeleteFunc(p.all(), func(k int) bool { return slices.Contains(params, k) })
	b.routine.Taped = &TapedEquations{mapped(formulas, b.plain), equations, fixed}
	return true
}

// tapedTerms has the equations of the two parts of splitObjective.
var tapedTerms = Variable{"terms", Array{"2", equationType}}

// termsFromTape returns a function that reads a place in the equation of each part of splitObjective, or nil if they are not taped.
func (p *Plan) termsFromTape(b *body) func(place int) (varying, constant *expr.Node) {
	if varying, constant := p.splitObjective(); !p.setFromTape(b, tapedTerms, []*expr.Node{varying, constant}, p.all()) {
		return nil
	}
	return func(place int) (_, _ *expr.Node) {
		return b.read(tapedTerms.at(0, place)), b.read(tapedTerms.at(1, place))
	}
}
