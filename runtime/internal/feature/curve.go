package feature

import (
	"cmp"
	"math"
	"slices"
)

// point is a row, or the mean of several. before is the sum of y over the earlier points.
type point struct{ x, y, before float64 }

// curve holds n points in the order of x, no two with the same x. Their y are
// shifted to a mean of zero and divided by unit, so that no square overflows.
type curve struct {
	points     []point // has one more at the end, for its sum
	n          int
	mean, unit float64
	squares    float64 // Σ y²

	// If the rows were too many, bin is the width of the bins, and rows has their extremes.
	bin  float64
	rows extremes
}

// read takes the rows whose x is within a range, into the room that c.points has.
func (c *curve) read(rows *Rows, within interval) {
	if rows.At == nil && rows.N < len(c.points) && within == everywhere && c.readIncreasing(rows.X[:rows.N], rows.Y[:rows.N]) {
		return
	}
	space := c.points
	count, sorted := gather(rows, within, space[:len(space)-1])
	if count < 0 {
		count, sorted = c.average(rows, within, space[:len(space)-1]), true
	}
	if !sorted {
		count = sortAndMerge(space[:count])
	}
	c.points = c.points[:count+1]
	c.n = count
	if count > 0 {
		c.normalise()
	}
}

// readIncreasing is the quick way to read the usual columns, in which x increases and y is of
// a moderate size. It reports false for any others, and then changes nothing.
func (c *curve) readIncreasing(xs, ys []float64) bool {
	if len(xs) < 2 || !finite(xs[len(xs)-1]) {
		return false
	}
	ys = ys[:len(xs)]
	first, previous, sum, squares := ys[0], math.Inf(-1), 0.0, 0.0
	for i, x := range xs {
		if !(x > previous) {
			return false
		}
		d := ys[i] - first
		previous, sum, squares = x, sum+d, squares+d*d
	}
	// The searches multiply a square by a few counts, which must neither overflow nor underflow.
	if !(1e-200 < squares && squares < 1e200) {
		return false
	}
	shift := sum / float64(len(xs))
	mean, before, points := first+shift, 0.0, c.points[:len(xs)]
	for i, x := range xs {
		p, y := &points[i], ys[i]-mean
		p.x, p.y, p.before = x, y, before
		before += y
	}
	c.points = c.points[:len(xs)+1]
	c.points[len(xs)].before = before
	c.n, c.mean, c.unit, c.squares = len(xs), mean, 1, squares-sum*shift
	return true
}

// gather copies the rows into points, and reports whether their x increase. The count is -1 if they are too many.
func gather(rows *Rows, within interval, points []point) (count int, sorted bool) {
	var b buffer
	sorted = true
	for from, previous := 0, math.Inf(-1); from < rows.N; {
		xs, ys, _ := rows.block(from, &b)
		from, ys = from+len(xs), ys[:len(xs)]
		for i, x := range xs {
			y := ys[i]
			// Adding y - y makes x NaN unless y is finite.
			if !within.holds(x + (y - y)) {
				continue
			}
			if count == len(points) {
				return -1, false
			}
			if x <= previous {
				sorted = false
			}
			points[count].x, points[count].y, previous = x, y, x
			count++
		}
	}
	return count, sorted
}

// sortAndMerge sorts the points, replaces those that share an x by their mean, and returns how many are left.
func sortAndMerge(points []point) (count int) {
	inOrder := true // as replicates usually are
	for i := 1; i < len(points) && inOrder; i++ {
		inOrder = points[i-1].x <= points[i].x
	}
	if !inOrder {
		slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x, b.x) })
	}
	for i := 0; i < len(points); count++ {
		x, sum, first := points[i].x, 0.0, i
		for ; i < len(points) && points[i].x == x; i++ {
			sum += points[i].y
		}
		points[count] = point{x: x, y: sum / float64(i-first)}
	}
	return count
}

// average puts in bins the mean row of each equal part of the range of x that has one, and returns their number.
func (c *curve) average(rows *Rows, within interval, bins []point) (count int) {
	low, high := math.Inf(1), math.Inf(-1)
	for i := range rows.N {
		if x, y, _ := rows.row(i); within.holds(x) && finite(y) {
			low, high = min(low, x), max(high, x)
			c.rows.add(i, y)
		}
	}
	clear(bins)
	c.bin = high/float64(len(bins)) - low/float64(len(bins))
	for i := range rows.N {
		if x, y, _ := rows.row(i); within.holds(x) && finite(y) {
			b := &bins[cell((x-low)/c.bin, len(bins))]
			b.x, b.y, b.before = b.x+(x-low), b.y+y, b.before+1
		}
	}
	for _, b := range bins {
		if b.before > 0 {
			bins[count] = point{x: low + b.x/b.before, y: b.y / b.before}
			count++
		}
	}
	return count
}

// cell returns the whole part of a position, kept between 0 and count-1 even if it is NaN.
func cell(position float64, count int) int { return max(0, min(int(position), count-1)) }

func (c *curve) normalise() {
	points := c.points[:c.n]
	first, sum, size := points[0].y, 0.0, 0.0
	for i := range points {
		d := points[i].y - first
		sum, size = sum+d, size+math.Abs(d)
	}
	mean, scale := first+sum/float64(c.n), inverse(size)
	before, squares := 0.0, 0.0
	for i := range points {
		y := (points[i].y - mean) * scale
		points[i].y, points[i].before = y, before
		before, squares = before+y, squares+y*y
	}
	c.points[c.n].before = before
	c.mean, c.unit, c.squares = mean, size, squares
}

// sum returns the sum of y over the points from i up to j.
func (c *curve) sum(i, j int) float64 { return c.points[j].before - c.points[i].before }

// edge returns the x midway between the points i-1 and i. The ends lie half a gap beyond the points.
func (c *curve) edge(i int) float64 {
	p := c.points
	switch i {
	case 0:
		return p[0].x - (p[1].x-p[0].x)/2
	case c.n:
		return p[i-1].x + (p[i-1].x-p[i-2].x)/2
	}
	return p[i-1].x + (p[i].x-p[i-1].x)/2
}
