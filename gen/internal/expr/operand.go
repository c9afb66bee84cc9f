package expr

// operand is a part of a formula: a number, a vector or a matrix.
type operand struct {
	elements []number
	shape    Shape
	start    int // the offset at which it starts
	// named is the first name in it that has given it its shape, for messages. Its text is empty if there is none.
	named token
}

func scalar(n *Node, start int) operand { return operand{elements: []number{{re: n}}, start: start} }

// from returns x as the operand that starts at an offset.
func (x operand) from(start int) operand {
	x.start = start
	return x
}

// faulty returns a stand-in for an operand that has an error.
func (r *reading) faulty(start int) operand { return scalar(r.unknown(), start) }

// subject returns what a message about x's shape calls it, and where that is.
func (x operand) subject(otherwise string) (what string, offset int) {
	if x.named.text == "" {
		return otherwise, x.start
	}
	return x.named.text, x.named.start
}

func (x operand) isComplex() bool { return x.elements[0].im != nil }

// isUnknown reports whether x has a part with an error, about which no further check complains.
func (x operand) isUnknown() bool {
	z := x.elements[0]
	return isUnknown(z.re) || z.im != nil && isUnknown(z.im)
}

// operand returns what a name stands for where it is written.
func (b Binding) operand(name token) operand {
	x := operand{start: name.start, shape: b.Shape}
	if !b.Shape.IsNumber() {
		x.named = name
	}
	for i, n := range b.Nodes {
		x.elements = append(x.elements, number{re: n})
		if b.Imag != nil {
			x.elements[i].im = b.Imag[i]
		}
	}
	return x
}

// binding returns the meaning of a name that stands for x.
func (x operand) binding() Binding {
	b := Binding{Shape: x.shape}
	for _, z := range x.elements {
		b.Nodes, b.Imag = append(b.Nodes, z.re), append(b.Imag, z.im)
	}
	return b
}

// each applies f to the arguments, element by element. A number goes with any shape. The text of the result runs from start to the last token read.
func (r *reading) each(start int, f func(args []number) number, args ...operand) operand {
	result := operand{start: start}
	for _, x := range args {
		switch {
		case x.shape.IsNumber():
		case result.shape.IsNumber():
			result.shape, result.named = x.shape, x.named
		case x.shape != result.shape:
			this, offset := x.subject("this")
			other, _ := result.subject("what it goes with")
			r.faultf(offset, "%s is %s, but %s is %s; %s", this, x.shape, other, result.shape, adviceOnShapes(result.shape, x.shape))
			return r.faulty(start)
		}
	}
	size := result.shape.Len()
	r.terms += size - 1
	for i := range size {
		elements := make([]number, len(args))
		for j, x := range args {
			elements[j] = x.elements[min(i, len(x.elements)-1)]
		}
		result.elements = append(result.elements, f(elements))
	}
	return r.made(result)
}

func adviceOnShapes(a, b Shape) string {
	if a.IsVector() && b.IsVector() {
		return "vectors go together element by element, so they must be of one size"
	}
	return "they go together element by element, and a matrix product is written @"
}

// arithmetic applies an operator to two numbers. It reads the second with next.
func (r *reading) arithmetic(op func(z, w number) number, x operand, next func() operand) operand {
	return r.each(x.start, func(args []number) number { return op(args[0], args[1]) }, r.numeric(x), r.numeric(next()))
}

// eachReal is each for a function of real numbers or of truths.
func (r *reading) eachReal(start int, f func(args ...*Node) *Node, args ...operand) operand {
	return r.each(start, func(args []number) number {
		nodes := make([]*Node, len(args))
		for i, z := range args {
			nodes[i] = z.re
		}
		return number{re: f(nodes...)}
	}, args...)
}

// numeric returns x, which must not be a truth value.
func (r *reading) numeric(x operand) operand {
	if x.elements[0].re.IsTruth() {
		r.faultf(x.start, "a comparison is not a number; write if(condition, 1, 0)")
		return r.faulty(x.start)
	}
	return x
}

// real returns x, which must be a real number, or a vector of them. need says why, in the words of a message.
func (r *reading) real(x operand, need string) operand {
	x = r.numeric(x)
	for _, z := range x.elements {
		if z.isReal() {
			continue
		}
		if !x.isUnknown() {
			r.faultf(x.start, "%s, but this is complex; take its real, imag, abs or arg", need)
		}
		return r.faulty(x.start)
	}
	return x
}

// truths returns x, which must be a truth value, or a vector of them.
func (r *reading) truths(x operand) operand {
	if x.elements[0].re.IsTruth() {
		return x
	}
	if !x.isUnknown() {
		r.faultf(x.start, "expected a comparison, such as x > 0")
	}
	return scalar(r.Graph.Less(r.unknown(), r.unknown()), x.start)
}

// single returns the value of x, which must be one number.
func (r *reading) single(x operand) number {
	if x.shape.IsNumber() {
		return x.elements[0]
	}
	if what, offset := x.subject("this"); !x.isUnknown() {
		r.faultf(offset, "%s is %s, but a number is needed here; %s", what, x.shape, x.adviceOnShape())
	}
	return number{re: r.unknown()}
}

// adviceOnShape says how to make a number of x. A vector of one element most likely comes from square brackets that were meant to group.
func (x operand) adviceOnShape() string {
	if len(x.elements) == 1 {
		return "square brackets make a vector, so group with ( and )"
	}
	return "take an element by " + x.shape.Index(0) + ", or sum over it with total"
}

// number returns x, which must be one real number.
func (r *reading) number(x operand) *Node {
	return r.single(r.real(x, "a real number is needed here")).re
}

// truth returns x, which must be one truth value.
func (r *reading) truth(x operand) *Node { return r.single(r.truths(x)).re }

// total reads the argument of total(v), and adds up its elements.
func (r *reading) total(name, open token) operand {
	args := r.arguments(open)
	if !r.takes(name, 1, len(args)) {
		return r.faulty(name.start)
	}
	x := r.numeric(args[0])
	if x.shape.IsNumber() && !r.failed {
		r.faultf(name.start, "total sums over the elements of a vector, but its formula is a number; a parameter with a size is a vector")
	}
	sum := x.elements[0]
	for _, z := range x.elements[1:] {
		sum = r.Graph.plus(sum, z)
	}
	return r.made(operand{elements: []number{sum}, start: name.start})
}
