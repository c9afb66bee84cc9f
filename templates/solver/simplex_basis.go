package solver

import "math"

// ray is a point or a direction of a linear program: a step in each parameter,
// then one in the level, which under minimax bounds the residuals' sizes.
type ray = [NumParams + 1]float64

// level is the place of that last variable.
const level = NumParams

// simplexBasis is the set of facets that are held at zero. Their normals are
// factored as LQ, which rotations keep up to date in O(n²) for each change.
type simplexBasis struct {
	// The first held rows of q span the normals, and the rest, up to movable, the directions that they leave open.
	l, q          *[level + 1]ray
	facets        [level + 1]int
	held, movable int
}

// reset empties the basis. Only the variables with a norm can move, and the level under minimax.
func (b *simplexBasis) reset(norms *vector) {
	b.held, b.movable = 0, 0
	for k := range b.q {
		if k < level && norms[k] > 0 || k == level && isMinimax {
			b.q[b.movable] = ray{}
			b.q[b.movable][k] = 1
			b.movable++
		}
	}
}

// hold adds facet i, unless the part of its normal outside the basis is no longer than least.
func (b *simplexBasis) hold(i int, normal *ray, least float64) bool {
	if b.held == b.movable {
		return false
	}
	w := &b.l[b.held]
	for j := range b.movable {
		w[j] = inner(&b.q[j], normal)
	}
	for j := b.movable - 1; j > b.held; j-- {
		b.turn(j-1, b.held, b.held+1)
	}
	if !(math.Abs(w[b.held]) > least) {
		return false
	}
	b.facets[b.held] = i
	b.held++
	return true
}

// release removes the facet in that place.
func (b *simplexBasis) release(place int) {
	b.held--
	copy(b.facets[place:], b.facets[place+1:])
	copy(b.l[place:b.held], b.l[place+1:])
	for j := place; j < b.held; j++ {
		b.turn(j, j, b.held)
	}
}

// turn rotates directions j and j+1 so that row first of L has nothing in the latter. It updates L's rows up to end.
func (b *simplexBasis) turn(j, first, end int) {
	if b.l[first][j+1] == 0 {
		return
	}
	size := math.Hypot(b.l[first][j], b.l[first][j+1])
	cos, sin := b.l[first][j]/size, b.l[first][j+1]/size
	for i := first; i < end; i++ {
		row := &b.l[i]
		row[j], row[j+1] = cos*row[j]+sin*row[j+1], cos*row[j+1]-sin*row[j]
	}
	v, w := &b.q[j], &b.q[j+1]
	for k := range v {
		v[k], w[k] = cos*v[k]+sin*w[k], cos*w[k]-sin*v[k]
	}
}

// multipliers returns the weights of the held normals that cancel as much of the gradient as they can.
func (b *simplexBasis) multipliers(gradient *ray) (pulls ray) {
	for i := b.held - 1; i >= 0; i-- {
		sum := inner(&b.q[i], gradient)
		for j := i + 1; j < b.held; j++ {
			sum += pulls[j] * b.l[j][i]
		}
		pulls[i] = -sum / b.l[i][i]
	}
	return pulls
}

// coordinates returns, in terms of Q, the shortest step that changes the held facets by those amounts.
func (b *simplexBasis) coordinates(changes *ray) (y ray) {
	for i := range b.held {
		sum := changes[i]
		for j := range i {
			sum -= b.l[i][j] * y[j]
		}
		y[i] = sum / b.l[i][i]
	}
	return y
}

// combine returns the direction with those coordinates.
func (b *simplexBasis) combine(y *ray) (d ray) {
	for i, share := range y[:b.movable] {
		for k := range d {
			d[k] += share * b.q[i][k]
		}
	}
	return d
}

// shortest returns the shortest step that changes the held facets by those amounts.
func (b *simplexBasis) shortest(changes *ray) ray {
	y := b.coordinates(changes)
	return b.combine(&y)
}

// reduce sets the lower triangle of reduced to the curvature h in the open directions, which it marks.
func (b *simplexBasis) reduce(h, reduced *matrix) (open mask) {
	for i := range min(b.movable-b.held, NumParams) {
		bent := bend(h, &b.q[b.held+i])
		for j := range i + 1 {
			reduced[i][j] = inner(&bent, &b.q[b.held+j])
		}
		open[i] = true
	}
	return open
}

// along returns the direction with coordinates v among the open ones.
func (b *simplexBasis) along(v *vector) ray {
	var y ray
	copy(y[b.held:], v[:])
	return b.combine(&y)
}

// bend returns h times d.
func bend(h *matrix, d *ray) (bent ray) {
	for k := range h {
		bent[k] = dot(&h[k], (*vector)(d[:]))
	}
	return bent
}

func inner(a, b *ray) (sum float64) {
	for k := range a {
		sum += a[k] * b[k]
	}
	return sum
}

// rayLength returns |d|, whatever its scale.
func rayLength(d *ray) float64 { return math.Hypot(length((*vector)(d[:])), d[level]) }
