// Package guess reads from a model's formula where each parameter may lie, for the search of the thorough effort.
//
// It knows no model, only what operations ask of their operands: the terms of a sum and the sides of a comparison are
// alike in size, a function's argument changes by about one, and a wave's advances at a frequency that the data show.
// Solving such a rule for a parameter gives a formula, from which the library draws candidates. See library.Guess.
package guess

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library"
)

// mostGuesses limits the guesses for one parameter.
const mostGuesses = 4

// Table returns the guesses for the free parameters that are not linear, in the order in which they must be drawn.
// The roots are the residuals, or the objective. A parameter of which the formula says nothing gets an empty Formula.
func Table(roots []*expr.Node, free []int, linear expr.ParamSet) (table []library.Guess) {
	var unknown, drawn expr.ParamSet
	for _, k := range free {
		if unknown = unknown.With(k); !linear.Has(k) {
			drawn = drawn.With(k)
		}
	}
	terms := termsOf(roots, drawn)
	waiting := slices.DeleteFunc(slices.Clone(free), linear.Has)
	a := analysis{roots: roots, linear: linear, texts: map[textKey]string{}}
	// Each parameter that is settled may give the others better rules, so weaker ones are used only when no other is left.
	for allowed := 0; len(waiting) > 0; {
		before := len(waiting)
		for i := 0; i < len(waiting); i++ {
			k := waiting[i]
			guesses, weakness := a.guessesFor(k, unknown)
			if weakness > allowed {
				continue
			}
			for _, g := range guesses {
				g.Param, g.Term = k, terms[k]
				table = append(table, g)
			}
			waiting, i, allowed = slices.Delete(waiting, i, i+1), i-1, 0
			unknown = linear
			for _, other := range waiting {
				unknown = unknown.With(other)
			}
		}
		if len(waiting) == before {
			allowed++
		}
	}
	return table
}

// termsOf numbers the model's terms: two parameters have one number if a term of a sum has both, or a chain of such terms joins them.
func termsOf(roots []*expr.Node, drawn expr.ParamSet) (term [expr.MaxParams]int) {
	for k := range term {
		term[k] = k
	}
	joins := func(n *expr.Node) bool {
		switch n.Op {
		case expr.Add, expr.Sub, expr.Neg:
			return false
		case expr.Mul:
			return n.Args[0].Params.Meets(drawn) && n.Args[1].Params.Meets(drawn)
		case expr.Div:
			return n.Args[1].Params.Meets(drawn)
		default:
			return true
		}
	}
	for _, n := range expr.Frontier(roots, joins) {
		first := -1
		for k := range term {
			if !n.Params.Has(k) || !drawn.Has(k) {
				continue
			}
			if first < 0 {
				first = term[k]
			}
			for j, old := 0, term[k]; j < len(term); j++ {
				if term[j] == old {
					term[j] = first
				}
			}
		}
	}
	return term
}

// Divides reports whether the residuals are jointly linear in the reciprocal of parameter k and in the linear parameters.
func Divides(residuals []*expr.Node, k int, linear expr.ParamSet) bool {
	found := false
	for _, r := range residuals {
		for _, t := range flatten(r, false, nil) {
			if !t.Params.Has(k) {
				continue
			}
			if found = true; t.Params.Meets(linear) || powerOf(t.Node, k) != -1 {
				return false
			}
		}
	}
	return found
}

// powerOf returns 1 or -1 if parameter k occurs in n once, as a factor or a divisor, and otherwise 0.
func powerOf(n *expr.Node, k int) int {
	switch {
	case n.Op == expr.Param:
		return 1
	case n.Op == expr.Neg:
		return powerOf(n.Args[0], k)
	case n.Op != expr.Mul && n.Op != expr.Div, n.Args[0].Params.Has(k) && n.Args[1].Params.Has(k):
		return 0
	case n.Args[0].Params.Has(k):
		return powerOf(n.Args[0], k)
	case n.Op == expr.Div:
		return -powerOf(n.Args[1], k)
	}
	return powerOf(n.Args[1], k)
}

// term is a term of a sum.
type term struct {
	*expr.Node
	negative bool
}

// flatten appends the terms of the sum n.
func flatten(n *expr.Node, negative bool, terms []term) []term {
	// Sums that share their parts can have exponentially many terms.
	const mostTerms = 4 * expr.MaxParams
	switch {
	case len(terms) > mostTerms:
		return terms
	case n.Op == expr.Neg:
		return flatten(n.Args[0], !negative, terms)
	case n.Op == expr.Add, n.Op == expr.Sub:
		return flatten(n.Args[1], negative != (n.Op == expr.Sub), flatten(n.Args[0], negative, terms))
	}
	return append(terms, term{n, negative})
}
