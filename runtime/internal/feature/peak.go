package feature

import "math"

// boxWidth is the width of the box that best fits a Gaussian, in widths at half height.
const boxWidth = 1.19

// peak finds a peak or dip, and returns its score too. The coarse search is over boxes of
// 2, 4, 8 ... points, each half over the last, whose sums cost one subtraction.
func (c *curve) peak() (found Found, score float64) {
	first, size := 0, 1
	for w := 2; w < c.n; w *= 2 {
		var top uint64
		for i, points := 0, c.points; i+w < len(points); i += w / 2 {
			top = max(top, ranked(points[i+w].before-points[i].before, i))
		}
		top = max(top, ranked(c.sum(c.n-w, c.n), c.n-w))
		if sum, i := unranked(top); sum*c.boxScale(w) > score {
			score, first, size = sum*c.boxScale(w), i, w
		}
	}
	found.At, found.Width = c.box(first, size)
	// A box at one end fits as well as its opposite at the other, so only a bell can tell a peak from a dip there.
	if atEnd := first == 0 || first+size == c.n; atEnd || !isClear(score, c.squares, c.n) {
		found.At, found.Width, score = c.bestBell(found.At, found.Width, rivalShare*score)
		first, size = c.within(found.At, found.Width*boxWidth/2)
	}
	// The means inside the box and outside it lie in the range of y, as a model of counts needs.
	sum := c.sum(first, first+size) * c.unit
	outside := -sum / float64(max(1, c.n-size))
	found.Base, found.Height = c.mean+outside, sum/float64(max(1, size))-outside
	return found, score
}

// boxScale turns the sum over a box of w points into its score.
func (c *curve) boxScale(w int) float64 { return math.Sqrt(float64(c.n) / float64(w*(c.n-w))) }

// box returns the centre and the width at half height of the peak that a box stands for.
func (c *curve) box(first, size int) (at, width float64) {
	left, right := c.edge(first), c.edge(first+size)
	return left + (right-left)/2, (right - left) / boxWidth
}

// within returns the run of points that lie within reach of an x.
func (c *curve) within(at, reach float64) (first, size int) {
	first = c.firstFrom(at - reach)
	return first, c.firstFrom(at+reach) - first
}

// firstFrom returns the number of points below x.
func (c *curve) firstFrom(x float64) int {
	low, high := 0, c.n
	for low < high {
		if middle := (low + high) / 2; c.points[middle].x < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// bestBell fits a bell near each box that scores above a threshold and no less than its
// neighbours, and returns the best. With none it returns the at and width that it is given.
func (c *curve) bestBell(at, width, threshold float64) (_, _, score float64) {
	for w := 2; w < c.n; w *= 2 {
		scale, last := c.boxScale(w), c.n-w
		boxScore := func(i int) float64 { i = max(0, min(i, last)); return math.Abs(c.sum(i, i+w)) * scale }
		for i := 0; i < last+w/2; i += w / 2 {
			if s := boxScore(i); s > threshold && s >= boxScore(i-w/2) && s >= boxScore(i+w/2) {
				if a, b, s := c.climb(c.box(min(i, last), w)); s > score {
					at, width, score = a, b, s
				}
			}
		}
	}
	return at, width, score
}

// climb moves a bell, and then widens or narrows it, by half the spacing of the boxes if that raises its score.
func (c *curve) climb(at, width float64) (_, _, score float64) {
	score = c.bellScore(at, width)
	for _, a := range [...]float64{at - width/4, at + width/4} {
		if s := c.bellScore(a, width); s > score {
			at, score = a, s
		}
	}
	for _, w := range [...]float64{width * math.Sqrt2, width / math.Sqrt2} {
		if s := c.bellScore(at, w); s > score {
			width, score = w, s
		}
	}
	return at, width, score
}

func (c *curve) bellScore(at, width float64) float64 {
	var r regression
	perWidth := 1 / width
	for _, p := range c.points[c.firstFrom(at-bellReach*width):c.n] {
		u := (p.x - at) * perWidth
		if u > bellReach {
			break
		}
		r = r.add(bell(u*u), 1, p.y)
	}
	return r.score(float64(c.n))
}
