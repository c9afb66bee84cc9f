// Package suggest finds a polynomial or a cubic spline that is just flexible
// enough for some data, after Madsen and Nielsen, Introduction to Optimization
// and Data Fitting, 5.6 to 5.8, and writes its spec.
package suggest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Kind says which curves to try.
type Kind string

// The kinds of curve.
const (
	Auto   Kind = "auto"
	Poly   Kind = "poly"
	Spline Kind = "spline"
)

const (
	// Beyond usualDegree a polynomial swings at the ends, so Auto takes one only if it is exact.
	usualDegree, mostDegree = 10, 20
	// clearTrend is a trend measure that noise reaches in one fit of sixty. It reaches 1 in one of four.
	clearTrend = 3
)

// candidate is a curve that was fitted.
type candidate struct {
	params          int
	knots           []float64 // nil for a polynomial
	variance, trend float64
	exact           bool
	score           float64 // the lower the better
}

// Suggestion is the curves that were tried, and the best of them.
type Suggestion struct {
	tried         []candidate
	best          int
	centre, scale float64 // of a polynomial's x
}

// Choose fits curves of growing flexibility to finite data, in any order.
func Choose(x, y []float64, kind Kind) (*Suggestion, error) {
	if len(x) == 0 || slices.Min(x) == slices.Max(x) {
		return nil, errors.New("a curve needs at least two different values of x")
	}
	if width := slices.Max(x) - slices.Min(x); width > 1e300 || width < 1e-300 {
		return nil, errors.New("the range of x is too extreme to compute with: change its units")
	}
	s := newSample(x, y)
	first, last := s.points[0].x, s.points[len(s.points)-1].x
	half := (last - first) / 2
	g := &Suggestion{centre: roundest(first+half, 0.02*half), scale: roundest(half, 0.02*half)}
	if kind != Spline {
		g.tried = s.polynomials(g.centre, g.scale)
	}
	exact := len(g.tried) > 0 && g.tried[len(g.tried)-1].exact
	if kind == Spline {
		g.tried = s.splines()
	} else if kind == Auto && !exact {
		// The first spline is the cubic polynomial.
		splines := s.splines()
		g.tried = append(g.tried[:min(len(g.tried), usualDegree+1)], splines[min(1, len(splines)):]...)
	}
	if len(g.tried) == 0 {
		return nil, fmt.Errorf("a spline needs at least 4 well-separated values of x, and there are %d in all: use --kind poly", len(s.points))
	}
	g.best = lowest(g.tried)
	return g, nil
}

func lowest(tried []candidate) (best int) {
	for i, c := range tried {
		if cmp.Less(c.score, tried[best].score) {
			best = i
		}
	}
	return best
}

// judge measures a fit. Its score is Schwarz's criterion, so that a parameter must
// lower the variance by more than noise would, with more to pay when few rows
// are left over, for a knot's freely chosen place, and for a trend above 1.
func (s *sample) judge(params int, knots []float64, r *residuals) candidate {
	rows, n, rss := float64(s.rows), float64(params), r.squares+s.scatter
	c := candidate{params: params, knots: knots, variance: math.NaN(), exact: rss <= s.exact, score: math.Inf(-1)}
	if s.rows > params {
		c.variance = rss / (rows - n) * s.scale * s.scale
	}
	if c.exact {
		return c
	}
	if r.squares > s.exact {
		c.trend = r.trend(r.variance(params))
	}
	price := (n + float64(max(len(knots)-2, 0))/2) * math.Log(rows) * rows / max(rows-n-1, 0.5)
	c.score = rows*math.Log(rss) + price + math.Pow(max(c.trend-1, 0), 2)/2
	return c
}

// mostParams leaves a row over, without which any data would look exact.
func (s *sample) mostParams() int { return min(len(s.points), max(s.rows-1, 2)) }

// polynomials fits each degree in turn, until one is exact. One factorisation serves them all.
func (s *sample) polynomials(centre, scale float64) (tried []candidate) {
	most := min(s.mostParams(), mostDegree+1)
	reduced := reduce(len(s.points), most+1, func(i int, row []float64) {
		p := s.points[i]
		u, power := (p.x-centre)/scale, p.weight
		for k := range most {
			row[k], power = power, power*u
		}
		row[most] = p.weight * p.y
	})
	for n := 1; n <= most && (n == 1 || !tried[n-2].exact); n++ {
		c := solve(reduced, n)
		if c == nil {
			break
		}
		var r residuals
		for _, p := range s.points {
			u, sum := (p.x-centre)/scale, 0.0
			for _, coefficient := range slices.Backward(c) {
				sum = sum*u + coefficient
			}
			r.add(p.weight * (p.y - sum))
		}
		tried = append(tried, s.judge(n, nil, &r))
	}
	return tried
}
