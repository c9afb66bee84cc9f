package expr

// horner returns c[0] + c[1]*x + c[2]*x^2 + ...
func (g *Graph) horner(x number, c []number) number {
	sum := c[len(c)-1]
	for i := len(c) - 2; i >= 0; i-- {
		sum = g.plus(c[i], g.times(sum, x))
	}
	return sum
}

// cubic is a polynomial in u, which runs from 0 to 1 across one interval between
// knots. Its coefficients are of order one whatever the units and offset of x.
type cubic [4]float64

// plus returns p + (a + b*u)*q, for q of degree below three if b is not zero.
func (p cubic) plus(a, b float64, q cubic) cubic {
	for i := range p {
		// The conversions forbid fused multiply-adds, so every machine gets the same bits.
		p[i] += float64(a * q[i])
		if i > 0 {
			p[i] += float64(b * q[i-1])
		}
	}
	return p
}

// bSplines returns the clamped cubic B-splines over the knots: basis[j][i] is
// the piece of the j-th on the i-th interval. It is the Cox-de Boor recurrence, on polynomials.
func bSplines(knots []float64) (basis [][]cubic) {
	intervals := len(knots) - 1
	knot := func(i int) float64 { return knots[min(max(i, 0), intervals)] }
	basis = make([][]cubic, intervals+3)
	for j := range basis {
		basis[j] = make([]cubic, intervals)
	}
	for i := range intervals {
		left, width := knots[i], knots[i+1]-knots[i]
		pieces := []cubic{{1}}
		for degree := 1; degree <= 3; degree++ {
			raised := make([]cubic, degree+1)
			for k, piece := range pieces {
				from, to := knot(i+k+1-degree), knot(i+k+1)
				span := to - from
				raised[k] = raised[k].plus((to-left)/span, -width/span, piece)
				raised[k+1] = raised[k+1].plus((left-from)/span, width/span, piece)
			}
			pieces = raised
		}
		for k, piece := range pieces {
			basis[i+k][i] = piece
		}
	}
	return basis
}

// naturalSplines returns a basis of the splines with no curvature at either end.
// That condition makes the second coefficient from each end a weighted mean of
// its neighbours, so its B-spline is shared out between theirs.
func naturalSplines(knots []float64) [][]cubic {
	if len(knots) == 2 {
		return [][]cubic{{{1, -1}}, {{0, 1}}}
	}
	basis := bSplines(knots)
	share := func(outer, middle, inner []cubic, near, far float64) {
		for i, piece := range middle {
			outer[i] = outer[i].plus(far/(near+far), 0, piece)
			inner[i] = inner[i].plus(near/(near+far), 0, piece)
		}
	}
	n := len(knots)
	share(basis[0], basis[1], basis[2], knots[1]-knots[0], knots[2]-knots[0])
	share(basis[n+1], basis[n], basis[n-1], knots[n-1]-knots[n-2], knots[n-1]-knots[n-3])
	basis[1], basis[n] = basis[0], basis[n+1]
	return basis[1 : n+1]
}

// spline returns the derivative by x, of the given order, of the sum of c[j]*B_j(x).
// Outside the knots the end pieces continue.
func (g *Graph) spline(x *Node, c []*Node, knots []float64, natural bool, order int) *Node {
	basis := bSplines
	if natural {
		basis = naturalSplines
	}
	sum := g.Const(0)
	for j, pieces := range basis(knots) {
		var b *Node
		for i := len(pieces) - 1; i >= 0; i-- {
			if i+1 < len(pieces) && pieces[i] == (cubic{}) && pieces[i+1] == (cubic{}) {
				continue // one test covers all the intervals on a side where B_j is zero
			}
			piece := g.piece(x, pieces[i], knots[i], knots[i+1], order)
			if b != nil {
				piece = g.If(g.Less(x, g.Const(knots[i+1])), piece, b)
			}
			b = piece
		}
		sum = g.Add(sum, g.Mul(c[j], b))
	}
	return sum
}

// piece returns the derivative by x, of the given order, of p on the interval from left to right.
func (g *Graph) piece(x *Node, p cubic, left, right float64, order int) *Node {
	width := right - left
	for range order {
		p = cubic{p[1] / width, 2 * p[2] / width, 3 * p[3] / width}
	}
	u := g.Mul(g.Const(1/width), g.Sub(x, g.Const(left)))
	return g.horner(number{re: u}, []number{{re: g.Const(p[0])}, {re: g.Const(p[1])}, {re: g.Const(p[2])}, {re: g.Const(p[3])}}).re
}
