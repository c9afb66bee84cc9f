package plan

import (
	"fmt"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Routine is a straight-line function that only the Go back end prints.
type Routine struct {
	Name, Doc string
	// Results start as zero.
	Params, Results []Variable
	// Limits makes zero times anything zero in the chain rule, at some cost in speed.
	Limits bool
	// Wide says that its formulas come from a Widener.
	Wide bool

	// Taped, if it is not nil, comes before the Assignments.
	Taped *TapedEquations
	// Assignments are each to a place of its own, which no other reads.
	Assignments []Assignment
	// Reads has the place that each Var in the formulas stands for.
	Reads map[*expr.Node]Place
}

// Variable is a parameter or a result of a routine, or a field.
type Variable struct {
	Name string
	Type Type
}

// The parameters from which a routine's formulas take their other leaves.
var (
	// Data has the columns and the inputs.
	Data = Variable{"d", Pointer{Named("Data")}}
	// Row is the row at which columns are read.
	Row = Variable{"i", IntType}
	// Rows is the number of rows that summaries cover.
	Rows = Variable{"n", IntType}
	// Point has the model's parameters.
	Point = Variable{"x", Pointer{vectorType}}
)

// Place is one number: a variable, or with indices an element of one.
type Place struct {
	Variable
	Indices []int
}

func (v Variable) at(indices ...int) Place { return Place{v, indices} }

// Assignment gives a place a value.
type Assignment struct {
	To    Place
	Value *expr.Node
}

// Roots returns every formula that the routine evaluates.
func (r *Routine) Roots() []*expr.Node {
	if r.Taped != nil {
		return append(r.Values(), r.Taped.Formulas...)
	}
	return r.Values()
}

// Values returns those of the Assignments.
func (r *Routine) Values() []*expr.Node {
	roots := make([]*expr.Node, len(r.Assignments))
	for i, a := range r.Assignments {
		roots[i] = a.Value
	}
	return roots
}

// routine registers a routine. fill, which may be dear, runs only if the templates call it.
func (p *Plan) routine(r Routine, fill func(b *body)) {
	p.Routines[r.Name] = func() Routine {
		b := &body{routine: r, g: p.g, plain: p.plain, readTracks: p.readTracks}
		b.routine.Reads = map[*expr.Node]Place{}
		fill(b)
		return b.routine
	}
}

// body collects a routine's assignments.
type body struct {
	routine Routine
	g       *expr.Graph
	// These rewrite each value: for its powers, and for its tracks.
	plain, readTracks func(*expr.Node) *expr.Node
}

// read returns the value that the caller has put at a place.
func (b *body) read(from Place) *expr.Node {
	n := b.g.Var(0, fmt.Sprint(from.Name, from.Indices))
	b.routine.Reads[n] = from
	return n
}

// set assigns a value to a place, unless the place is sure to have it already.
func (b *body) set(to Place, value *expr.Node) {
	if value.Is(0) && b.isResult(to) || value.Op == expr.Var && value == b.read(to) {
		return
	}
	b.routine.Assignments = append(b.routine.Assignments, Assignment{to, b.readTracks(b.plain(value))})
}

// add adds a value to what a place holds.
func (b *body) add(to Place, value *expr.Node) { b.set(to, b.g.Add(b.read(to), value)) }

func (b *body) isResult(place Place) bool {
	for _, result := range b.routine.Results {
		if result.Name == place.Name {
			return true
		}
	}
	return false
}
