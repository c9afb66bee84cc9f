package gocode

import (
	"cmp"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/plan"
)

// store gives a place the value of a formula.
type store struct {
	to    plan.Place
	value string
}

// longestStores is the most characters of places and formulas that share one assignment.
const longestStores = 140

// store adds assignments, none of which may read a place that another sets. Those
// to one array are brought together, and share a statement as far as a line holds them.
func (b *body) store(prefix string, stores []store) {
	if b.worthATable(len(stores)) {
		statements := make([]string, len(stores))
		for i, s := range stores {
			statements[i] = prefix + placeText(s.to) + " = " + s.value
		}
		b.addLoopOver(statements)
		return
	}
	arrayOf := func(s store) string {
		return placeText(plan.Place{Variable: s.to.Variable, Indices: s.to.Indices[:max(len(s.to.Indices)-1, 0)]})
	}
	first := map[string]int{}
	for i, s := range slices.Backward(stores) {
		first[arrayOf(s)] = i
	}
	slices.SortStableFunc(stores, func(s, t store) int {
		return cmp.Or(first[arrayOf(s)]-first[arrayOf(t)], slices.Compare(s.to.Indices, t.to.Indices))
	})
	for len(stores) > 0 {
		var places, values []jen.Code
		for array, length := arrayOf(stores[0]), 0; len(stores) > 0 && arrayOf(stores[0]) == array; stores = stores[1:] {
			place, value := prefix+placeText(stores[0].to), stores[0].value
			if length += len(place + ", " + value + ", "); length > longestStores && len(places) > 0 {
				break
			}
			places, values = append(places, jen.Id(place)), append(values, jen.Id(value))
		}
		b.add(jen.List(places...).Op("=").List(values...))
	}
}
