package gocode

import (
	"cmp"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/plan"
)

// store gives a place the value of a formula.
type store struct {
	// Stores to one array are brought together, in the order of their indices.
	array     string
	indices   []int
	to, value string
}

// storeAt returns the store of a value in a place.
func storeAt(place plan.Place, value string) store {
	return store{placeText(plan.Place{Variable: place.Variable, Indices: place.Indices[:max(len(place.Indices)-1, 0)]}), place.Indices, placeText(place), value}
}

// longestStores is the most characters of places and formulas that share one assignment.
const longestStores = 140

// store adds assignments, none of which may read a place that another sets. Those
// to one array are brought together, and share a statement as far as a line holds them.
func (b *body) store(stores []store) {
	if b.worthATable(len(stores)) {
		statements := make([]string, len(stores))
		for i, s := range stores {
			statements[i] = s.to + " = " + s.value
		}
		b.addLoopOver(statements)
		return
	}
	first := map[string]int{}
	for i, s := range slices.Backward(stores) {
		first[s.array] = i
	}
	slices.SortStableFunc(stores, func(s, t store) int {
		return cmp.Or(first[s.array]-first[t.array], slices.Compare(s.indices, t.indices))
	})
	for len(stores) > 0 {
		var places, values []jen.Code
		for array, length := stores[0].array, 0; len(stores) > 0 && stores[0].array == array; stores = stores[1:] {
			place, value := stores[0].to, stores[0].value
			if length += len(place + ", " + value + ", "); length > longestStores && len(places) > 0 {
				break
			}
			places, values = append(places, jen.Id(place)), append(values, jen.Id(value))
		}
		b.add(jen.List(places...).Op("=").List(values...))
	}
}
