package feature

import "math"

// The rates that are tried are slowestRate/span, twice that, and so on.
const (
	slowestRate = 0.75
	maxRates    = 12
)

// An exponential changes ever more slowly, so the points are averaged over
// stretches of x that each end twice as far from the first point as the last.
const maxStretches = 13

// stretches are the means of runs of points. t is the distance from the first point, as a share of the span.
type stretches struct {
	n             int
	t, count, sum [maxStretches]float64
}

func (s *stretches) average(c *curve) {
	points := c.points[:c.n]
	first, span := points[0].x, points[c.n-1].x-points[0].x
	end := span / (1 << (maxStretches - 1))
	for i, left := 0, maxStretches; left > 0; left, end = left-1, 2*end {
		from, sum := i, 0.0
		for ; i < len(points) && (points[i].x-first <= end || left == 1); i++ {
			sum += points[i].x - first
		}
		if count := float64(i - from); count > 0 {
			s.t[s.n], s.count[s.n], s.sum[s.n] = sum/(count*span), count, c.sum(from, i)
			s.n++
		}
	}
}

// decays returns the two rates whose exponentials, with a constant, best fit the points. With b the
// exponentials' products with y and G their Gram matrix, both about their means, the squared score is bᵀG⁻¹b.
func (c *curve) decays() (fast, slow float64) {
	var s stretches
	s.average(c)
	// An exponential that has all but gone by the second stretch fits only the first point.
	rates := 2
	for rates < maxRates && slowestRate*float64(int(1)<<rates)*s.t[1] < 1.5 {
		rates++
	}

	var basis [maxRates][maxStretches]float64 // the exponentials, times the roots of the counts
	var mean, b, diagonal [maxRates]float64
	for i, t := range s.t[:s.n] {
		e, count, sum := math.Exp(-slowestRate*t), s.count[i], s.sum[i]
		root := math.Sqrt(count)
		for j := range rates {
			basis[j][i] = root * e
			mean[j], b[j], diagonal[j] = mean[j]+count*e, b[j]+sum*e, diagonal[j]+count*e*e
			// The offset keeps the squares from becoming subnormal, which is slow.
			e = e*e + 1e-30
		}
	}
	top, perPoint := ranked(0, maxRates), 1/float64(c.n)
	for j := range rates {
		diagonal[j] -= mean[j] * mean[j] * perPoint
		faster := basis[j][:s.n]
		for k := range j {
			cross := -mean[j] * mean[k] * perPoint
			for i, e := range basis[k][:s.n] {
				cross += e * faster[i]
			}
			if determinant := diagonal[j]*diagonal[k] - cross*cross; determinant > 1e-9*diagonal[j]*diagonal[k] {
				squared := (b[j]*b[j]*diagonal[k] - 2*b[j]*b[k]*cross + b[k]*b[k]*diagonal[j]) / determinant
				top = max(top, ranked(squared, j*maxRates+k))
			}
		}
	}
	_, pair := unranked(top)
	slowest := slowestRate / (c.points[c.n-1].x - c.points[0].x)
	return slowest * float64(int(1)<<(pair/maxRates)), slowest * float64(int(1)<<(pair%maxRates))
}
