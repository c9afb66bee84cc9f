package feature

import (
	"math"
	"math/bits"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// waveDecay is the damping that is tried on a run of points, times its span. The run is then
// long enough to hold most of such a wave, and an undamped one keeps 92% of its score.
const waveDecay = 1.5

// fewestForWave is the shortest run in which a wave is sought, unless that is all there is.
const fewestForWave = 10

// waveZoom is the factor by which each further search shortens a range of x that had to be binned.
const waveZoom = 16

// wave finds a damped wave, and returns its score too. It takes the periodogram of all the
// points, of the first half, of the first quarter and so on, each under a decaying window.
func (c *curve) wave() (found Found, score float64) {
	if c.n <= 256 {
		var grid [2 * 256]complex128
		return c.waveOn(grid[:])
	}
	return c.waveInMany()
}

//go:noinline
func (c *curve) waveInMany() (Found, float64) {
	var grid [2 * maxPoints]complex128
	return c.waveOn(grid[:])
}

func (c *curve) waveOn(grid []complex128) (found Found, score float64) {
	for n := c.n; n == c.n || n >= fewestForWave; n /= 2 {
		if f, s := periodogram(c.points[:n], grid); n == c.n || s > score {
			found, score = f, s
		}
	}
	return found, score
}

// periodogram returns the wave, among those with one damping, that scores best on the points. Its score is
//
//	|Σ w·y·exp(-2πi·f·t)| / sqrt(Σ w²/2), with w = exp(-damping·t).
//
// Each point is shared between the two nearest nodes of an even grid, whose
// transform gives the sum at twice as many frequencies as the points resolve.
func periodogram(points []point, grid []complex128) (found Found, score float64) {
	n := len(points)
	span := points[n-1].x - points[0].x
	grid = grid[:1<<bits.Len(uint(2*n-1))]
	clear(grid)
	energy, perNode := 0.0, math.Exp(-waveDecay/float64(n-1))
	for _, p := range points {
		position := (p.x - points[0].x) / span * float64(n-1)
		i := cell(position, n)
		share := position - float64(i)
		grid[i] += complex((1-share)*p.y, 1-share)
		grid[i+1] += complex(share*p.y, share)
	}
	// The imaginary parts have counted the points at each node.
	for i, w := 0, 1.0; i <= n; i, w = i+1, w*perNode {
		energy += w * w * imag(grid[i])
		grid[i] = complex(w*real(grid[i]), 0)
	}
	dense.Fourier(grid)

	power := func(k int) float64 { return real(grid[k])*real(grid[k]) + imag(grid[k])*imag(grid[k]) }
	// At the Nyquist frequency a wave's sine vanishes, and a fit cannot leave it.
	top := ranked(0, 1)
	for k := 1; k < len(grid)/2; k++ {
		top = max(top, ranked(power(k), k))
	}
	_, k := unranked(top)
	// A parabola through the three highest values puts the maximum between the frequencies.
	below, height, above := math.Sqrt(power(k-1)), math.Sqrt(power(k)), math.Sqrt(power(k+1))
	shift := 0.0
	if curvature := 2*height - below - above; curvature > 0 && height >= max(below, above) {
		shift = (above - below) / (2 * curvature)
		height += shift * (above - below) / 4
	}
	cycles := (float64(k) + shift) * float64(n-1) / float64(len(grid))
	return Found{Frequency: cycles / span, Damping: waveDecay / span}, height / math.Sqrt(energy/2)
}
