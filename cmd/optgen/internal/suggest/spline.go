package suggest

import (
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// mostCoefficients is the most parameters that a spec may have.
	mostCoefficients = 100
	// leastPoints in each interval keep the spline determined, and from swinging between them.
	leastPoints = 2
	// patience is how many more knots are tried after the best so far, once there is no clear trend.
	patience = 6
)

// interval is the points between two knots. They are reduced once to four
// equations for a cubic, so a new knot costs a factorisation of its own interval only.
type interval struct {
	left, right float64
	points      []point
	reduced     *mat.Dense
	residuals   residuals
}

func newInterval(left, right float64, points []point) *interval {
	v := &interval{left: left, right: right, points: points}
	v.reduced = reduce(len(points), 5, func(i int, row []float64) {
		basis := v.bernstein(points[i].x)
		copy(row, basis[:])
		row[4] = points[i].y
		floats.Scale(points[i].weight, row)
	})
	return v
}

// bernstein returns the basis of the interval's cubics at x.
func (v *interval) bernstein(x float64) [4]float64 {
	u := (x - v.left) / (v.right - v.left)
	w := 1 - u
	return [4]float64{w * w * w, 3 * w * w * u, 3 * w * u * u, u * u * u}
}

// split puts a knot near the interval's middle or, if its points are all to one side, near theirs.
func (v *interval) split() []*interval {
	before := func(x float64) int { return sort.Search(len(v.points), func(i int) bool { return v.points[i].x >= x }) }
	width := v.right - v.left
	knot := roundest(v.left+width/2, 0.05*width)
	if n := before(knot); n < leastPoints || len(v.points)-n < leastPoints {
		low, high := v.points[len(v.points)/2-1].x, v.points[len(v.points)/2].x
		if knot = roundest(low+(high-low)/2, 0.25*(high-low)); knot <= low {
			knot = high
		}
	}
	n := before(knot)
	return []*interval{newInterval(v.left, knot, v.points[:n]), newInterval(knot, v.right, v.points[n:])}
}

// bezier returns the matrix that turns the four B-spline coefficients of interval
// i into its Bernstein ones. Each row is de Boor's recurrence, taken at the interval's ends.
func bezier(knots []float64, i int) *mat.Dense {
	knot := func(j int) float64 { return knots[min(max(i+j, 0), len(knots)-1)] }
	m := mat.NewDense(4, 4, nil)
	for row := range 4 {
		shares := [4][4]float64{{0: 1}, {1: 1}, {2: 1}, {3: 1}}
		for round := 1; round <= 3; round++ {
			at := knot(0)
			if round <= row {
				at = knot(1)
			}
			for j := 3; j >= round; j-- {
				part := (at - knot(j-3)) / (knot(j+1-round) - knot(j-3))
				for k := range shares[j] {
					shares[j][k] = (1-part)*shares[j-1][k] + part*shares[j][k]
				}
			}
		}
		m.SetRow(row, shares[3][:])
	}
	return m
}

// fitSpline fits the spline over the intervals and sums up their residuals. It fails if the data hardly determine it.
func fitSpline(intervals []*interval) (knots []float64, all residuals, ok bool) {
	knots = []float64{intervals[0].left}
	for _, v := range intervals {
		knots = append(knots, v.right)
	}
	n := len(knots) + 2
	equations := make([]mat.Dense, len(intervals))
	for i, v := range intervals {
		equations[i].Mul(v.reduced.Slice(0, 4, 0, 4), bezier(knots, i))
	}
	c := solve(reduce(4*len(intervals), n+1, func(i int, row []float64) {
		copy(row[i/4:], equations[i/4].RawRowView(i%4))
		row[n] = intervals[i/4].reduced.At(i%4, 4)
	}), n)
	if c == nil {
		return nil, all, false
	}
	for i, v := range intervals {
		var control mat.VecDense
		control.MulVec(bezier(knots, i), mat.NewVecDense(4, c[i:i+4]))
		b := [4]float64(control.RawVector().Data)
		v.residuals = residuals{}
		for _, p := range v.points {
			basis := v.bernstein(p.x)
			r := p.weight * (p.y - (b[0]*basis[0] + b[1]*basis[1] + b[2]*basis[2] + b[3]*basis[3]))
			v.residuals.add(r)
			all.add(r)
		}
	}
	return knots, all, true
}

// stiffest returns the interval with the worst local trend (Madsen and Nielsen,
// 5.59) or, if none has a trend, the largest residuals. It is -1 if none can be split.
func stiffest(intervals []*interval, variance float64) int {
	byTrend, bySize, worst, largest := -1, -1, 1.0, 0.0
	for i, v := range intervals {
		r := &v.residuals
		if r.count < 2*leastPoints {
			continue
		}
		if trend := r.trend(max(variance, r.variance(0))); trend >= worst {
			byTrend, worst = i, trend
		}
		if r.squares > largest {
			bySize, largest = i, r.squares
		}
	}
	if byTrend < 0 {
		return bySize
	}
	return byTrend
}

// splines begins with one cubic and inserts a knot at a time where the spline is too stiff.
func (s *sample) splines() (tried []candidate) {
	intervals := []*interval{newInterval(s.points[0].x, s.points[len(s.points)-1].x, s.points)}
	for {
		knots, all, ok := fitSpline(intervals)
		if !ok {
			return tried
		}
		c := s.judge(len(knots)+2, knots, &all)
		tried = append(tried, c)
		settled := c.trend < clearTrend && len(tried) > lowest(tried)+patience
		i := stiffest(intervals, all.variance(c.params))
		if c.exact || settled || i < 0 || c.params >= min(s.mostParams(), mostCoefficients) {
			return tried
		}
		intervals = slices.Replace(intervals, i, i+1, intervals[i].split()...)
	}
}
