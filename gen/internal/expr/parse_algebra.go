package expr

import (
	"slices"
)

// This file reads the products of vectors and matrices, and the functions that take them whole.

// ofShapes returns the reader of a function of so many whole operands. f is not called if one has an error.
func ofShapes(arity int, f func(r *reading, name token, args []operand) operand) func(r *reading, name, open token) operand {
	return func(r *reading, name, open token) operand {
		args := r.arguments(open)
		for i, x := range args {
			args[i] = r.numeric(x)
		}
		if !r.takes(name, arity, len(args)) || r.stopped || slices.ContainsFunc(args, operand.isUnknown) {
			return r.faulty(name.start)
		}
		return r.made(f(r, name, args).from(name.start))
	}
}

// matrixProduct returns a @ b. As in NumPy, a vector is a row on the left and a column on the right.
func (r *reading) matrixProduct(a operand, at token, b operand) operand {
	inner, rows, columns := a.shape.Columns, a.shape.Rows, b.shape.Columns
	if a.shape.IsVector() {
		inner, rows = a.shape.Rows, 0
	}
	product := operand{start: a.start, shape: Shape{rows, columns}}
	if rows == 0 {
		product.shape = Shape{Rows: columns}
	}
	switch {
	case a.isUnknown() || b.isUnknown():
		return r.faulty(a.start)
	case a.shape.IsNumber() || b.shape.IsNumber():
		r.faultf(at.start, "@ cannot multiply %s by %s; write a product with a number as *", a.shape, b.shape)
		return r.faulty(a.start)
	case inner != b.shape.Rows:
		r.faultf(at.start, "@ cannot multiply %s by %s: the inner sizes, %d and %d, differ", a.shape, b.shape, inner, b.shape.Rows)
		return r.faulty(a.start)
	}
	r.terms += product.shape.Len() * inner
	if r.checkSize(a.start); r.stopped {
		return r.faulty(a.start)
	}
	columns = max(columns, 1)
	for e := range product.shape.Len() {
		sum := number{re: r.Graph.Const(0)}
		for k := range inner {
			sum = r.Graph.plus(sum, r.Graph.times(a.elements[e/columns*inner+k], b.elements[k*columns+e%columns]))
		}
		product.elements = append(product.elements, sum)
	}
	return r.made(product)
}

func (r *reading) dot(name token, args []operand) operand {
	if a, b := args[0].shape, args[1].shape; !a.IsVector() || a != b {
		r.faultf(name.start, "dot needs two vectors of one size, but has %s and %s", a, b)
		return r.faulty(name.start)
	}
	return r.matrixProduct(args[0], name, args[1])
}

// cross of two vectors in the plane is the number that would be the third element.
func (r *reading) cross(name token, args []operand) operand {
	g, a, b := r.Graph, args[0], args[1]
	minor := func(i, j int) number {
		return g.minus(g.times(a.elements[i], b.elements[j]), g.times(a.elements[j], b.elements[i]))
	}
	switch {
	case a.shape == b.shape && a.shape == Shape{Rows: 3}:
		return operand{shape: a.shape, elements: []number{minor(1, 2), minor(2, 0), minor(0, 1)}}
	case a.shape == b.shape && a.shape == Shape{Rows: 2}:
		return operand{elements: []number{minor(0, 1)}}
	}
	r.faultf(name.start, "cross needs two vectors of 3, or two of 2, but has %s and %s", a.shape, b.shape)
	return r.faulty(name.start)
}

// norm is the root of the sum of the elements' squared sizes.
func (r *reading) norm(name token, args []operand) operand {
	g, sum := r.Graph, r.Graph.Const(0)
	for _, z := range args[0].elements {
		if sum = g.Add(sum, g.Square(z.re)); z.im != nil {
			sum = g.Add(sum, g.Square(z.im))
		}
	}
	return scalar(g.Apply(root, sum), name.start)
}

// transpose leaves a number or a vector as it is.
func (r *reading) transpose(_ token, args []operand) operand {
	x := args[0]
	if x.shape.Columns == 0 {
		return x
	}
	turned := operand{shape: Shape{x.shape.Columns, x.shape.Rows}}
	for i := range x.elements {
		turned.elements = append(turned.elements, x.elements[i%x.shape.Rows*x.shape.Columns+i/x.shape.Rows])
	}
	return turned
}
