package expr

import (
	"cmp"
	"math"
	"slices"
)

// This file reads the brackets that put vectors and matrices together, and those that take them apart.

// list reads [a, b, c]. Numbers make a vector, and vectors make the rows of a matrix.
func (r *reading) list() operand {
	open := r.next()
	if r.peek().text == "]" {
		r.stopf(open.start, "a vector needs at least one element")
	}
	items := []operand{r.numeric(r.expression())}
	for r.accept(",") {
		items = append(items, r.numeric(r.expression()))
		r.terms += len(items[len(items)-1].elements)
		r.checkSize(open.start)
	}
	if r.close(open, "]"); r.stopped || slices.ContainsFunc(items, operand.isUnknown) {
		return r.faulty(open.start)
	}
	x := operand{start: open.start, shape: Shape{len(items), items[0].shape.Rows}}
	for _, item := range items {
		switch {
		case item.shape.Columns > 0:
			r.faultf(item.start, "the items of a list are numbers or the rows of a matrix, but this is %s; group with ( and )", item.shape)
		case item.shape != items[0].shape:
			r.faultf(item.start, "the items of a list must have one shape, but the first is %s and this is %s", items[0].shape, item.shape)
		default:
			x.elements = append(x.elements, item.elements...)
			continue
		}
		return r.faulty(open.start)
	}
	// An operand's elements are all complex, or all real.
	for i := 0; i < len(x.elements) && slices.ContainsFunc(items, operand.isComplex); i++ {
		x.elements[i].im = cmp.Or(x.elements[i].im, r.Graph.Const(0))
	}
	return x
}

// indexed reads the indices that follow x, if any do, and returns the part of x that they pick.
func (r *reading) indexed(x operand) operand {
	for open := r.peek(); r.accept("["); open = r.peek() {
		what, index := r.textOf(x.start, r.place-1), r.expression()
		if open.commas > 0 && r.peek().text == "," {
			r.stopf(r.peek().start, "write each index in brackets of its own, as in M[0][1]")
		}
		r.close(open, "]")
		x = r.part(x, what, open, index)
	}
	return x
}

// part returns an element of a vector, or a row of a matrix. what is the text of x.
func (r *reading) part(x operand, what string, open token, index operand) operand {
	part, i := operand{start: x.start, shape: Shape{Rows: x.shape.Columns}}, r.number(index)
	size := part.shape.Len()
	column, first, isColumn := shiftedColumn(i)
	switch {
	case x.isUnknown() || isUnknown(i):
	case x.shape.IsNumber():
		r.faultf(open.start, "%s is a number, so it has no elements; a parameter or an input needs a size to have them", what)
	case isColumn:
		r.Picks = append(r.Picks, Pick{column.Index, first, x.shape.Rows})
		for j := range size {
			part.elements = append(part.elements, r.picked(column, first, x.shape.Rows, func(i int) number { return x.elements[i*size+j] }))
		}
		return r.made(part)
	case i.Op != Const || i.Value != math.Trunc(i.Value):
		r.faultf(index.start, "an index must be a constant whole number, or a column with at most a whole number added")
	case i.Value < 0 || i.Value >= float64(x.shape.Rows):
		r.faultf(index.start, "%s is %s, so it has no %[1]s[%[3]v]; its index goes from 0 to %[4]d", what, x.shape, i.Value, x.shape.Rows-1)
	default:
		part.elements = x.elements[int(i.Value)*size:][:size]
		return part
	}
	return r.faulty(x.start)
}

// Pick says that a column picks one of Count elements. Its value for the first is First.
type Pick struct{ Column, First, Count int }

// shiftedColumn reports whether an index is a column less the whole number first.
func shiftedColumn(index *Node) (column *Node, first int, ok bool) {
	if index.Op != Add && index.Op != Sub {
		return index, 0, index.Op == Column
	}
	column, shift := index.Args[0], index.Args[1]
	if index.Op == Add && column.Op == Const {
		column, shift = shift, column
	}
	if first = int(shift.Value); index.Op == Add {
		first = -first
	}
	return column, first, column.Op == Column && shift.Op == Const && shift.Value == float64(int32(shift.Value))
}

// picked returns the element that the column picks, or NaN if it picks none. As a sum it has short derivatives.
func (r *reading) picked(column *Node, first, count int, element func(i int) number) number {
	g, zero := r.Graph, number{re: r.Graph.Const(0)}
	sum, picks := zero, (*Node)(nil)
	for i := range count {
		is := g.Compare(Equal, column, g.Const(float64(first+i)))
		sum, picks = g.plus(sum, g.byParts(func(a, b *Node) *Node { return g.If(is, a, b) }, element(i), zero)), g.Or(picks, is)
	}
	r.terms += count
	flaw := g.If(picks, zero.re, g.Const(math.NaN()))
	r.markSound(flaw, true)
	return g.plus(sum, number{re: flaw})
}
