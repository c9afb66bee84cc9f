package generated_test

import (
	"math"
	"math/rand/v2"
	"slices"
)

// trial draws one synthetic experiment.
type trial struct {
	*rand.Rand
	xUnit, yUnit float64 // the sizes of the features in x and in y
	truthRSS     float64 // the sum of the squared noise drawn so far
}

// newTrial returns a trial whose units lie between 1e-15 and 1e15.
func newTrial(seed int) *trial {
	r := &trial{Rand: rand.New(rand.NewPCG(uint64(seed), 1))}
	r.xUnit, r.yUnit = r.logBetween(1e-15, 1e15), r.logBetween(1e-15, 1e15)
	return r
}

func (r *trial) between(low, high float64) float64 { return low + (high-low)*r.Float64() }

func (r *trial) logBetween(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

func (r *trial) oneIn(n int) bool { return r.IntN(n) == 0 }

func (r *trial) sign() float64 { return float64(2*r.IntN(2) - 1) }

func (r *trial) rows() int { return int(r.logBetween(30, 400)) }

// height returns an amplitude of either sign.
func (r *trial) height() float64 { return r.sign() * r.yUnit }

// offset returns zero, or up to a million units of either sign.
func (r *trial) offset(unit float64) float64 {
	if r.oneIn(3) {
		return 0
	}
	return r.sign() * r.logBetween(0.1, 1e6) * unit
}

// window returns n values that span one xUnit, evenly or unevenly.
func (r *trial) window(from float64, n int) []float64 {
	x, jitter := make([]float64, n), float64(r.IntN(2))
	for i := range x {
		x[i] = from + r.xUnit*(float64(i)+jitter*r.Float64())/float64(n-1)
	}
	return r.reorder(x)
}

// decades returns n log-spaced values that end at xUnit.
func (r *trial) decades(count float64, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.xUnit * math.Pow(10, count*(float64(i)/float64(n-1)-1))
	}
	return r.reorder(x)
}

// times returns values from near zero to xUnit, in a window or log-spaced.
func (r *trial) times(n int) []float64 {
	if r.oneIn(3) {
		return r.decades(r.between(2, 4), n)
	}
	return r.window(0, n)
}

// reorder leaves x ascending, reverses it or shuffles it.
func (r *trial) reorder(x []float64) []float64 {
	switch r.IntN(3) {
	case 0:
		slices.Reverse(x)
	case 1:
		r.Shuffle(len(x), func(i, j int) { x[i], x[j] = x[j], x[i] })
	}
	return x
}

func (r *trial) noise(sigma float64) float64 {
	v := sigma * r.NormFloat64()
	r.truthRSS += v * v
	return v
}

// level returns a noise level from a thousandth of the worst to the worst, which are shares of yUnit.
func (r *trial) level(worst float64) float64 { return r.yUnit * r.logBetween(worst/1000, worst) }

// observe returns f of each x, with noise.
func (r *trial) observe(x []float64, worst float64, f func(x float64) float64) []float64 {
	y, sigma := make([]float64, len(x)), r.level(worst)
	for i := range y {
		y[i] = f(x[i]) + r.noise(sigma)
	}
	return y
}

// peak returns where to sample a peak, its centre, and a width at half height that covers four rows or more.
func (r *trial) peak() (x []float64, centre, fwhm float64) {
	n := r.rows()
	if r.oneIn(5) {
		centre = r.xUnit * r.logBetween(0.03, 0.4)
		return r.decades(2, 2*n), centre, centre * r.between(0.4, 1)
	}
	from := r.offset(r.xUnit)
	return r.window(from, n), from + r.xUnit*r.between(0.2, 0.8), r.xUnit * r.logBetween(4/float64(n), 0.4)
}

// image returns a noisy grid of pixels, a spot's centre on it, and the spot's width.
// shape takes offsets from the centre, in widths.
func (r *trial) image(shape func(u, v float64) float64) (x, y, z []float64, x0, y0, width float64) {
	columns, rows := 11+r.IntN(15), 11+r.IntN(15)
	left, top, sigma := r.offset(r.xUnit), r.offset(r.xUnit), r.level(0.1)
	x0 = left + r.xUnit*float64(columns-1)*r.between(0.2, 0.8)
	y0 = top + r.xUnit*float64(rows-1)*r.between(0.2, 0.8)
	width = r.xUnit * r.between(1, float64(min(columns, rows))/6)
	for _, i := range r.Perm(columns * rows) {
		px, py := left+r.xUnit*float64(i%columns), top+r.xUnit*float64(i/columns)
		x, y, z = append(x, px), append(y, py), append(z, shape((px-x0)/width, (py-y0)/width)+r.noise(sigma))
	}
	return x, y, z, x0, y0, width
}

// origin returns the x0 that the exponential models promise: zero, or the least x if that is far from zero.
func origin(x []float64) float64 {
	if low := slices.Min(x); math.Abs(low) > 2*(slices.Max(x)-low) {
		return low
	}
	return 0
}

func (r *trial) onSphere(radius float64) (x, y, z float64) {
	x, y, z = r.NormFloat64(), r.NormFloat64(), r.NormFloat64()
	scale := radius / math.Sqrt(x*x+y*y+z*z)
	return scale * x, scale * y, scale * z
}
