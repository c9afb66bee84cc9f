package solver

import "math"

// The kernels step and damp are straight-line code, which grows with the cube of the
// parameters. A large model has loops instead, over the same sums and with the same rules.

// unknown is a free parameter, and the range of the model's Terms that make its column of the Jacobian.
type unknown struct{ param, firstTerm, endTerm int }

// normal is the normal equations of a pass. The variable in each place is the step of its unknown, times scale.
type normal struct {
	ldl
	f *fit

	weights         [numTerms]float64 // of the basis columns in each variable
	scale, diagonal byPlace
	gross           byPlace // the diagonal, were no terms to cancel
	illConditioned  bool    // some pivot so far has too few digits

	x, moved vector  // the point of the pass, and where the step of the projected parameters leads
	feasible bool    // that step crosses no bound; otherwise nothing is projected
	at       vector  // x with the best projected parameters
	sum      float64 // twice the cost of the pass
	// cost is twice the cost at the point at, and uncertainty bounds its error.
	cost, uncertainty float64
}

// project eliminates the projected parameters from the pass at x, and then writes the equations of the others.
func (n *normal) project(x *vector) {
	n.x, n.at, n.feasible, n.sum = *x, *x, true, n.f.state.sums[0]
	if hasPrepare {
		n.sum += n.f.state.sums[numSums-1]
	}
	n.write(0, numProjected)
	n.eliminate(0, numProjected)
	gained := 0.0
	if n.feasible = n.move(&n.moved, numProjected); n.feasible {
		n.at, gained = n.moved, n.reduction(0, numProjected)
	}
	n.cost, n.uncertainty = n.sum-gained, leastPivot*gained
	n.write(numProjected, numFree)
	n.extend(numProjected, numFree)
}

// gram returns the sum of the products of two basis columns.
func (n *normal) gram(c, d int) float64 {
	c, d = max(c, d), min(c, d)
	return n.f.state.sums[1+numBasis+c*(c+1)>>1+d]
}

// write sets the rows from lo to hi to those of JᵀJ and Jᵀr, with the Jacobian taken at n.at.
func (n *normal) write(lo, hi int) {
	if lo == hi {
		return
	}
	values := coefficients(n.f.d, &n.at)
	for i := lo; i < hi; i++ {
		v := unknowns[i]
		n.scale[i] = 1
		for t := v.firstTerm; t < v.endTerm; t++ {
			// A lone coefficient need not touch the matrix: it only scales the step.
			if n.weights[t] = values[t]; v.endTerm == v.firstTerm+1 {
				n.weights[t], n.scale[i] = 1, values[t]
			}
		}
		if loneTerms {
			n.copyRow(i)
		} else {
			n.combineRow(i)
		}
		n.diagonal[i], n.errors[i] = n.matrix[i][i], n.gross[i]
	}
}

// copyRow writes row i where every variable is one basis column.
func (n *normal) copyRow(i int) {
	row, c := n.matrix[i][:i+1], firstBasis[i]
	for j := range row {
		row[j] = n.gram(c, firstBasis[j])
	}
	n.forward[i], n.gross[i] = n.f.state.sums[1+c], row[i]
}

// combineRow writes row i from the terms.
func (n *normal) combineRow(i int) {
	var products [numBasis]float64 // of the variable's column with each basis column
	terms := model.Terms
	n.forward[i], n.gross[i] = 0, 0
	for t := unknowns[i].firstTerm; t < unknowns[i].endTerm; t++ {
		c, weight := terms[t].Basis, n.weights[t]
		for d := range products {
			products[d] += weight * n.gram(c, d)
		}
		n.forward[i] += weight * n.f.state.sums[1+c]
		n.gross[i] += weight * weight * n.gram(c, c)
	}
	for j, v := range unknowns[:i+1] {
		entry := 0.0
		for t := v.firstTerm; t < v.endTerm; t++ {
			entry += n.weights[t] * products[terms[t].Basis]
		}
		n.matrix[i][j] = entry
	}
}

// pivotFloor returns the least pivot at place j that counts as well conditioned.
func (n *normal) pivotFloor(j int) float64 {
	if isLinear {
		// In a linear model an unseen loss of rank would spoil the shortest solution.
		return leastPivot * n.errors[j]
	}
	return leastPivot*n.gross[j] + leastCertainPivot*n.errors[j]
}

// eliminate factors the places from lo to hi. A parameter that is held, or on an active bound, gets a step of zero.
func (n *normal) eliminate(lo, hi int) {
	for j := lo; j < hi; j++ {
		k := unknowns[j].param
		pivot := n.reduceDiagonal(j, j) + n.f.state.hold[k]
		n.illConditioned = n.illConditioned || !(pivot-n.pivotFloor(j) > leastSum)
		n.finishColumn(j, hi, pivot, n.f.stays(k, n.x[k], n.scale[j]*n.forward[j]))
	}
}

// move writes to next the point after the step of the first places, brought inside the bounds, and reports whether it was inside.
func (n *normal) move(next *vector, places int) (inside bool) {
	var u byPlace
	n.solve(u[:places])
	*next, inside = n.x, true
	for j, v := range unknowns[:places] {
		to := n.x[v.param] - u[j]*n.perUnit(j)
		next[v.param] = n.f.clamp(v.param, to)
		if hasBounds {
			inside = inside && next[v.param] == to
		}
	}
	return inside
}

// perUnit returns the change of a parameter for a unit of the variable in place j. It is zero for one that is held.
func (n *normal) perUnit(j int) float64 {
	return 1 / (n.scale[j] + n.f.state.hold[unknowns[j].param])
}

// effect returns ‖Jₖ change‖² for the parameter in place j.
func (n *normal) effect(j int, change float64) float64 {
	u := n.scale[j] * change // whose square might leave the range of float64
	return n.diagonal[j] * u * u
}

// effects returns Σ‖Jₖxₖ‖² over the first places.
func (n *normal) effects(places int) (sum float64) {
	for j, v := range unknowns[:places] {
		sum += n.effect(j, n.x[v.param])
	}
	return sum
}

// limits returns the bounds of parameter k.
func (f *fit) limits(k int) (low, high float64) {
	if computesBounds {
		return f.state.lower[k], f.state.upper[k]
	}
	return lower[k], upper[k]
}

// clamp returns x, moved inside the bounds of parameter k.
func (f *fit) clamp(k int, x float64) float64 {
	if hasBounds {
		low, high := f.limits(k)
		return within(x, low, high)
	}
	return x
}

// stays reports whether parameter k is held, or the gradient presses it, at x, against a bound.
func (f *fit) stays(k int, x, gradient float64) bool {
	if hasBounds {
		if low, high := f.limits(k); x <= low && gradient > 0 || x >= high && gradient < 0 {
			return true
		}
	}
	return f.state.hold[k] > math.MaxFloat64
}
