package table

import (
	"math"
	"slices"
)

// gatherInputs turns the columns of inputs into a value for each group. The value may stand in all
// the group's rows or in only some.
func (b *body) gatherInputs(t *Table) {
	first := slices.IndexFunc(b.req.wants, func(w want) bool { return w.input })
	if first < 0 {
		return
	}
	for i, column := range t.Columns[first:] {
		values := slices.Repeat([]float64{math.NaN()}, len(t.Groups))
		source, reported := make([]int, len(t.Groups)), map[int32]bool{}
		for row, x := range column {
			switch group := t.GroupOf[row]; {
			case math.IsNaN(x):
			case math.IsNaN(values[group]):
				values[group], source[group] = x, row
			case x != values[group] && !reported[group]:
				reported[group] = true
				b.fault(place{t.Line(row), 1}, "%s: the group %s has %v here and %v on line %d, but an input has one value in a fit; if it varies, list it under `data`",
					b.label(first+i), quote(t.Groups[group]), x, values[group], t.Line(source[group]))
			}
		}
		t.Inputs = append(t.Inputs, values)
	}
	t.Columns, t.Headers = slices.Delete(t.Columns, first, len(t.Columns)), t.Headers[:first]
}
