package feature

import "math"

// axis divides the range of one coordinate into cells, the first and the last of which are centred on its ends.
type axis struct {
	extent
	pitch float64
	cells int
}

// extent holds the least value of a coordinate, the least above that, and the greatest.
type extent struct{ low, second, high float64 }

func (e extent) with(x float64) extent {
	if x < e.second && x != e.low {
		e.low, e.second = min(x, e.low), max(x, e.low)
	}
	if x > e.high {
		e.high = x
	}
	return e
}

// offGrid is how far, in pixels, the rounding of coordinates may move the last line of a grid.
const offGrid = 0.02

// lines returns the number of values that the coordinate takes on an even grid, or infinity if it is on none.
func (a *axis) lines() float64 {
	steps := (a.high - a.low) / (a.second - a.low)
	if whole := math.Floor(steps + 0.5); math.Abs(steps-whole) <= offGrid {
		return whole + 1
	}
	return math.Inf(1)
}

func (a *axis) divide(cells float64) {
	a.cells = max(1, int(cells))
	a.pitch = (a.high - a.low) / float64(max(1, a.cells-1))
}

// at returns the coordinate at a position, which counts cells from the centre of the first.
func (a *axis) at(position float64) float64 { return a.low + position*a.pitch }

// tally is a number of rows and the sum of their z.
type tally struct{ count, sum float64 }

func (t tally) less(other tally) tally { return tally{t.count - other.count, t.sum - other.sum} }

// image holds rows in cells, as a summed-area table: the entry at (i, j) is
// the tally of the cells to the left of column i and above line j.
type image struct {
	x, y          axis
	table         []tally
	count         float64 // of the rows
	mean, unit    float64 // the table's z are shifted to a mean of zero and divided by unit
	squares       float64 // Σ z²
	pixelsPerCell float64
	isFull        bool // each cell has one row
}

// read takes the rows within a rectangle, into a table of zeros. Pixels get a
// cell each, if it has room, and scattered rows about as many cells as there are rows.
func (m *image) read(rows *Rows, withinX, withinY interval) {
	if rows.At == nil && withinX == everywhere && withinY == everywhere && m.readPixels(rows.X[:rows.N], rows.Y[:rows.N], rows.Z[:rows.N]) {
		return
	}
	if m.survey(rows, withinX, withinY); m.count == 0 {
		return
	}
	m.layOut(len(m.table))
	m.table = m.table[:(m.x.cells+1)*(m.y.cells+1)]
	var b buffer
	for from := 0; from < rows.N; {
		xs, ys, zs := rows.block(from, &b)
		from += len(xs)
		m.add(xs, ys, zs, withinX, withinY)
	}
	for stride, j := m.x.cells+1, 1; j <= m.y.cells; j++ {
		var run tally
		above, line := m.table[(j-1)*stride:][:stride], m.table[j*stride:][:stride]
		for i, t := range line {
			run = tally{run.count + t.count, run.sum + t.sum}
			line[i] = tally{run.count + above[i].count, run.sum + above[i].sum}
		}
	}
}

// readPixels is the quick way to read the usual image: all its pixels, line by line on an even grid, with z
// of a moderate size. It reports false for any other, and then changes nothing.
func (m *image) readPixels(xs, ys, zs []float64) bool {
	columns := 1
	for columns < len(ys) && ys[columns] == ys[0] {
		columns++
	}
	lines := len(ys) / columns
	if columns < 2 || lines < 2 || columns*lines != len(ys) || (columns+1)*(lines+1) > len(m.table) {
		return false
	}
	x, isEvenX := evenAxis(xs, columns, 1)
	y, isEvenY := evenAxis(ys, lines, columns)
	var sum, squares float64
	for from := 0; from < len(zs); from += columns {
		lineX, lineY, lineZ := xs[from:][:columns], ys[from:][:columns], zs[from:][:columns]
		for i, x := range xs[:columns] {
			if lineX[i] != x || lineY[i] != lineY[0] {
				return false
			}
			d := lineZ[i] - zs[0]
			sum, squares = sum+d, squares+d*d
		}
	}
	// The searches multiply a square by a few counts, which must neither overflow nor underflow.
	if !(isEvenX && isEvenY && 1e-200 < squares && squares < 1e200) {
		return false
	}
	count := float64(len(zs))
	mean, table := zs[0]+sum/count, m.table[:(columns+1)*(lines+1)]
	for j := range lines {
		var run tally
		above, line := table[j*(columns+1)+1:][:columns], table[(j+1)*(columns+1)+1:][:columns]
		for i, z := range zs[j*columns:][:columns] {
			run = tally{run.count + 1, run.sum + (z - mean)}
			line[i] = tally{run.count + above[i].count, run.sum + above[i].sum}
		}
	}
	m.table = m.table[:len(table)]
	m.x, m.y, m.count, m.mean, m.unit, m.squares, m.pixelsPerCell, m.isFull = x, y, count, mean, 1, squares-sum*sum/count, 1, true
	return true
}

// evenAxis returns the axis of so many values, that far apart in the column, and reports whether they increase evenly.
func evenAxis(column []float64, count, stride int) (a axis, isEven bool) {
	a.low, a.high = column[0], column[(count-1)*stride]
	a.divide(float64(count))
	for i := range count {
		if !(math.Abs(column[i*stride]-a.at(float64(i))) < offGrid*a.pitch) {
			return a, false
		}
	}
	return a, true
}

// survey finds the number of the rows, their extents, and the mean and the size of their z.
func (m *image) survey(rows *Rows, withinX, withinY interval) {
	var b buffer
	alongX := extent{math.Inf(1), math.Inf(1), math.Inf(-1)}
	alongY, count := alongX, 0
	var first, sum, size float64
	for from := 0; from < rows.N; {
		xs, ys, zs := rows.block(from, &b)
		from, ys, zs = from+len(xs), ys[:len(xs)], zs[:len(xs)]
		for i, x := range xs {
			if y, z := ys[i], zs[i]; withinX.holds(x+(z-z)) && withinY.holds(y) {
				if count == 0 {
					first = z
				}
				alongX, alongY = alongX.with(x), alongY.with(y)
				count, sum, size = count+1, sum+(z-first), size+math.Abs(z-first)
			}
		}
	}
	m.x.extent, m.y.extent, m.count = alongX, alongY, float64(count)
	m.mean, m.unit = first+sum/m.count, size
}

// add tallies rows in their cells.
func (m *image) add(xs, ys, zs []float64, withinX, withinY interval) {
	scale, perX, perY, squares := inverse(m.unit), inverse(m.x.pitch), inverse(m.y.pitch), 0.0
	columns := m.x.cells + 1
	cells, ys, zs := m.table[columns+1:], ys[:len(xs)], zs[:len(xs)]
	for i, x := range xs {
		if y, z := ys[i], zs[i]; withinX.holds(x+(z-z)) && withinY.holds(y) {
			// The test fails only if the range of a coordinate overflows.
			if k := uint(int((y-m.y.low)*perY+0.5)*columns + int((x-m.x.low)*perX+0.5)); k < uint(len(cells)) {
				z = (z - m.mean) * scale
				cells[k] = tally{cells[k].count + 1, cells[k].sum + z}
				squares += z * z
			}
		}
	}
	m.squares += squares
}

// sparsest is the most cells a row for which rows still count as a grid, with some pixels left out.
const sparsest = 4

// layOut chooses the cells, for a table with that many entries.
func (m *image) layOut(room int) {
	columns, lines := m.x.lines(), m.y.lines()
	if !(columns*lines <= sparsest*m.count) {
		columns = min(math.Ceil(math.Sqrt(m.count)), math.Floor(math.Sqrt(float64(room)))-1)
		lines = columns
	}
	for (columns+1)*(lines+1) > float64(room) {
		if columns > lines {
			columns = math.Ceil(columns / 2)
		} else {
			lines = math.Ceil(lines / 2)
		}
	}
	m.x.divide(columns)
	m.y.divide(lines)
	m.pixelsPerCell = m.count / (columns * lines)
}

func (m *image) entry(i, j int) *tally { return &m.table[j*(m.x.cells+1)+i] }

// box returns the tally of the cells from column i and line j, w wide and h high.
func (m *image) box(i, j, w, h int) tally {
	a, b, c, d := m.entry(i, j), m.entry(i+w, j), m.entry(i, j+h), m.entry(i+w, j+h)
	return tally{a.count - b.count - c.count + d.count, a.sum - b.sum - c.sum + d.sum}
}
