package feature

import "math"

// Spot describes a peak or dip over two coordinates.
type Spot struct {
	At, Width    [2]float64
	Base, Height float64
}

// FindSpot returns the spot that best fits the rows. With no finite row, every field is NaN.
func FindSpot(rows *Rows) Spot {
	// The table has a border, which takes most room in a long and thin image.
	switch {
	case rows.N <= 64:
		var table [100]tally
		return searchImage(rows, table[:])
	case rows.N <= 400:
		var table [512]tally
		return searchImage(rows, table[:])
	}
	return findSpotInMany(rows)
}

//go:noinline
func findSpotInMany(rows *Rows) Spot {
	var table [65 * 65]tally
	return searchImage(rows, table[:])
}

// searchImage finds the spot, and goes on to a part of the image while the cells are too coarse for it.
func searchImage(rows *Rows, table []tally) Spot {
	nan := math.NaN()
	found, withinX, withinY := Spot{[2]float64{nan, nan}, [2]float64{nan, nan}, nan, nan}, everywhere, everywhere
	for range maxZooms {
		m := image{table: table}
		if m.read(rows, withinX, withinY); m.count == 0 {
			break
		}
		best := m.spot()
		if found = m.describe(best); m.pixelsPerCell <= 1 || max(m.x.cells, m.y.cells) <= 2*zoomReach {
			break
		}
		clear(table)
		var inside extremes
		for i := range rows.N {
			if x, y, z := rows.row(i); withinX.holds(x) && withinY.holds(y) && finite(z) {
				inside.add(i, z)
			}
		}
		x, y := found.At[0], found.At[1]
		if i, distance := inside.furthest(); distance > best.score*m.unit {
			x, y, _ = rows.row(i)
		} else if best.width >= unresolved {
			break
		}
		withinX, withinY = around(x, zoomReach*m.x.pitch), around(y, zoomReach*m.y.pitch)
	}
	return found
}

// candidate is a round bell. Its centre and its width at half height are in cells.
type candidate struct{ x, y, width, score float64 }

// square is a box of cells, cut down to the image if that is narrower than side.
type square struct{ side, w, h, stride int }

func (m *image) square(side int) square {
	return square{side, min(side, m.x.cells), min(side, m.y.cells), max(1, side/3)}
}

// wider returns the next side in 2, 3, 5, 8, 12 ...
func wider(side int) int { return (3*side + 1) / 2 }

func (s square) candidate(i, j int, score float64) candidate {
	return candidate{float64(i) + float64(s.w-1)/2, float64(j) + float64(s.h-1)/2, float64(s.side) / boxWidth, score}
}

// squaredScore returns the square of a box's score. The count's offset spares a test for an empty or a full box.
func squaredScore(t tally, n float64) float64 {
	return t.sum * t.sum * n / (t.count*(n-t.count) + 1e-3)
}

// spot searches square boxes, and then bells near the best of them unless one stands clear.
func (m *image) spot() candidate {
	n, columns := m.count, m.x.cells+1
	best, atEdge := m.square(1).candidate(0, 0, 0), false
	for side := 2; side < max(m.x.cells, m.y.cells); side = wider(side) {
		s := m.square(side)
		if squared, index := m.bestBox(s); squared > best.score*best.score {
			i, j := index%columns, index/columns
			best = s.candidate(i, j, math.Sqrt(squared))
			atEdge = i == 0 || j == 0 || i+s.w == m.x.cells || j+s.h == m.y.cells
		}
	}
	if !mayBeReal(best.score, m.squares, int(n)) {
		return best
	}
	// A large box at the edge may be only the ground beside a wide spot of the other sign.
	if large := 2*best.width > float64(min(m.x.cells, m.y.cells)); atEdge && large || !isClear(best.score, m.squares, int(n)) {
		return m.bestBell(best)
	}
	return best
}

// bestBox returns the greatest squared score of such boxes, and the index of that box's corner in the table.
func (m *image) bestBox(s square) (squared float64, index int) {
	var top uint64
	columns := m.x.cells + 1
	for j := 0; j+s.h <= m.y.cells; j += s.stride {
		upper, lower := m.table[j*columns:][:columns], m.table[(j+s.h)*columns:][:columns]
		for i := 0; i+s.w < columns; i += s.stride {
			t := lower[i+s.w].less(upper[i+s.w]).less(lower[i].less(upper[i]))
			// The boxes of a full image have one count, so their sums rank them.
			rank := t.sum
			if !m.isFull {
				rank = squaredScore(t, m.count)
			}
			top = max(top, ranked(rank, j*columns+i))
		}
	}
	_, index = unranked(top)
	return squaredScore(m.box(index%columns, index/columns, s.w, s.h), m.count), index
}

// bestBell fits a bell near each box that rivals the best one and scores no less than its neighbours.
func (m *image) bestBell(best candidate) candidate {
	threshold := rivalShare * rivalShare * best.score * best.score
	best.score = 0
	for side := 2; side < max(m.x.cells, m.y.cells); side = wider(side) {
		s := m.square(side)
		lastI, lastJ := m.x.cells-s.w, m.y.cells-s.h
		score := func(i, j int) float64 {
			return squaredScore(m.box(max(0, min(i, lastI)), max(0, min(j, lastJ)), s.w, s.h), m.count)
		}
		for j := 0; j <= lastJ; j += s.stride {
			for i := 0; i <= lastI; i += s.stride {
				here := squaredScore(m.box(i, j, s.w, s.h), m.count)
				if here <= threshold || here < max(score(i-s.stride, j), score(i+s.stride, j), score(i, j-s.stride), score(i, j+s.stride)) {
					continue
				}
				if c := m.climb(s.candidate(i, j, 0)); c.score > best.score {
					best = c
				}
			}
		}
	}
	return best
}

// climb moves a bell along each axis, and then widens or narrows it, if that raises its score.
func (m *image) climb(best candidate) candidate {
	best.score = m.bellScore(best)
	shift := best.width / 5
	for _, move := range [...]candidate{{x: shift}, {y: shift}, {width: shift}} {
		for _, sign := range [...]float64{1, -1} {
			c := candidate{x: best.x + sign*move.x, y: best.y + sign*move.y, width: best.width + sign*move.width}
			if c.score = m.bellScore(c); c.score > best.score {
				best = c
				break
			}
		}
	}
	return best
}

func (m *image) bellScore(c candidate) float64 {
	var r regression
	reach, perWidth := bellReach*c.width, 1/c.width
	first, last, columns := cell(c.x-reach+1, m.x.cells), cell(c.x+reach, m.x.cells), m.x.cells+1
	for j, lastJ := cell(c.y-reach+1, m.y.cells), cell(c.y+reach, m.y.cells); j <= lastJ && first <= last; j++ {
		u, v := (float64(first)-c.x)*perWidth, (float64(j)-c.y)*perWidth
		upper := m.table[j*columns:][first : last+2]
		lower := m.table[(j+1)*columns+first:][:len(upper)]
		left := lower[0].less(upper[0])
		for i := 1; i < len(upper); i++ {
			right := lower[i].less(upper[i])
			r = r.add(bell(u*u+v*v), right.count-left.count, right.sum-left.sum)
			left, u = right, u+perWidth
		}
	}
	return r.score(m.count)
}

// describe returns the spot in the units of the rows. Its base and height come from the means outside and inside its box.
func (m *image) describe(c candidate) Spot {
	reach := (c.width*boxWidth - 1) / 2
	i, j := cell(c.x-reach+0.5, m.x.cells), cell(c.y-reach+0.5, m.y.cells)
	t := m.box(i, j, cell(c.x+reach+0.5, m.x.cells)+1-i, cell(c.y+reach+0.5, m.y.cells)+1-j)
	outside := -t.sum * m.unit / max(1, m.count-t.count)
	return Spot{
		At:    [2]float64{m.x.at(c.x), m.y.at(c.y)},
		Width: [2]float64{c.width * m.x.pitch, c.width * m.y.pitch},
		Base:  m.mean + outside, Height: t.sum*m.unit/max(1, t.count) - outside,
	}
}
