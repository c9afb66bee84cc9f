package expr

// This file reads the functions that take a vector of coefficients.

// poly reads the arguments of poly(x, c).
func (r *reading) poly(name, open token) operand {
	if open.commas != 1 {
		r.stopf(name.start, "poly takes 2 arguments: write poly(x, c), where c is a parameter with a size")
	}
	x := r.numeric(r.expression())
	r.comma()
	c := r.vector(name.text)
	r.close(open, ")")
	if len(c) == 0 {
		return r.faulty(name.start)
	}
	return r.each(name.start, func(x []number) number { return r.Graph.horner(x[0], c) }, x)
}

func (r *reading) comma() {
	if !r.accept(",") {
		r.unexpected("a comma")
	}
}

// naturalEnds is the word that asks for a natural spline.
const naturalEnds = "natural"

// splineReader returns the reader of a spline's derivative by x, of the given order.
func splineReader(order int) func(r *reading, name, open token) operand {
	return func(r *reading, name, open token) operand { return r.spline(name, open, order) }
}

// spline reads the arguments of spline(x, c, [knots]) or spline(x, c, [knots], natural).
func (r *reading) spline(name, open token, order int) operand {
	if open.commas < 2 {
		r.stopf(name.start, "%s takes 3 or 4 arguments: write %[1]s(x, c, [knots]) or %[1]s(x, c, [knots], natural)", name.text)
	}
	x := r.reals(name, []operand{r.expression()})[0]
	r.comma()
	coefficients := r.peek()
	c := r.vector(name.text)
	r.comma()
	knots := r.knots()
	natural := r.accept(",")
	if natural && !r.accept(naturalEnds) {
		r.stopf(r.peek().start, "the only end condition is natural; state others as constraints on spline, spline_d1 and spline_d2")
	}
	r.close(open, ")")
	kind, size := "a spline", len(knots)+2
	if natural {
		kind, size = "a natural spline", len(knots)
	}
	switch {
	case len(c) == 0 || len(knots) == 0 || r.stopped:
	case len(c) != size:
		r.faultf(coefficients.start, "%s with %d knots needs %d coefficients, but %s has size %d", kind, len(knots), size, coefficients.text, len(c))
	default:
		nodes := r.reals(name, []operand{{elements: c, start: coefficients.start}})[0].binding().Nodes
		if len(nodes) == size {
			return r.eachReal(name.start, func(x ...*Node) *Node { return r.Graph.spline(x[0], nodes, knots, natural, order) }, x)
		}
	}
	return r.faulty(name.start)
}

// knots reads a list of knots, and returns nil if it is faulty.
func (r *reading) knots() []float64 {
	open := r.peek()
	switch {
	case !r.accept("["):
		r.stopf(open.start, "expected a list of knots, such as [0, 1, 2]")
	case open.commas == 0:
		r.stopf(open.start, "a spline needs at least 2 knots: its ends")
	case open.commas >= MaxParams:
		r.stopf(open.start, "a spline may have at most %d knots", MaxParams)
	}
	var knots []float64
	valid := true
	for more := true; more; more = r.accept(",") {
		x := r.expression()
		switch k := r.number(x); {
		case isUnknown(k):
		case k.Op != Const || unsound(k) != "":
			r.faultf(x.start, "a knot must be a finite constant")
		case len(knots) > 0 && k.Value <= knots[len(knots)-1]:
			r.faultf(x.start, "knots must increase, but %v follows %v", k.Value, knots[len(knots)-1])
			knots[len(knots)-1] = k.Value
		default:
			knots = append(knots, k.Value)
			continue
		}
		valid = false
	}
	r.close(open, "]")
	if !valid {
		return nil
	}
	return knots
}
