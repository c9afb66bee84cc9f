// Package special has the special functions that package math lacks, in plain Go.
// Their vector forms, in gen/internal/vector, take the same steps without branches.
package special

import (
	"math"
	"math/cmplx"
)

// The Voigt profile is the Fourier transform of a Gaussian's times a Lorentzian's, so it is the real part of M[0], where
//
//	M[n] = 1/π ∫ kⁿ exp(ikx - γk - σ²k²/2) dk, over k from 0 to ∞.
//
// Every derivative is another of these moments: ∂M[n]/∂x = i·M[n+1], ∂M[n]/∂γ = -M[n+1] and ∂M[n]/∂σ = -σ·M[n+2].
// With t = (γ - ix)/σ, M[n] = m[n]/(π·σⁿ⁺¹), where m[0] is √(π/2) times Faddeeva's w(it/√2), and
//
//	t·m[0] + m[1] = 1,    t·m[n] + m[n+1] = n·m[n-1].
//
// Upwards that recurrence cancels in the wings. So a rational function gives m[4]/m[3], the recurrence runs
// downwards from there, and the first equation sets the scale, as in Miller's algorithm.

// Moments is the number of moments that one evaluation gives: enough for all second derivatives.
const Moments = 5

const (
	// voigtCentre is the t that v = (voigtCentre - t)/(voigtCentre + t) maps to the centre of the unit disc.
	voigtCentre = 6
	// A σ under leastSigma times |x| or γ changes the profile by less than rounding, so it is raised to that. This keeps t finite.
	leastSigma = 1e-9
	// Under this γ/σ the wings would be lost in the rounding errors of the imaginary part.
	nearlyGaussian = 1e-4
)

// VoigtMoments returns the real and the imaginary part of each M[n] in turn.
func VoigtMoments(x, sigma, gamma float64) (parts [2 * Moments]float64) {
	width := max(sigma, leastSigma*max(math.Abs(x), gamma))
	if !(sigma >= 0 && gamma >= 0 && 0 < width && width <= math.MaxFloat64) {
		return voigtLimits(x, sigma, gamma)
	}
	scaledMoments(&parts, x/width, gamma/width)
	// Each part is divided in turn, because a power of the width may overflow where the part does not.
	inverse := min(1/width, math.MaxFloat64)
	for i := range parts {
		part := parts[i] / math.Pi / width
		for range i / 2 {
			part *= inverse
		}
		parts[i] = part
	}
	return parts
}

// VoigtMoment returns one of those parts, by its index, which may be past the last.
func VoigtMoment(x, sigma, gamma float64, index int) float64 {
	parts := VoigtMoments(x, sigma, gamma)
	if index < len(parts) {
		return parts[index]
	}
	// Only third derivatives come here. They lose digits in the wings, where their factor σ² makes up for it.
	before, now := complex(parts[6], parts[7]), complex(parts[8], parts[9])
	width := max(sigma, leastSigma*max(math.Abs(x), gamma))
	for n := Moments - 1; n < index/2; n++ {
		before, now = now, (complex(float64(n), 0)*before-complex(gamma, -x)*now)/complex(width*width, 0)
	}
	return [2]float64{real(now), imag(now)}[index%2]
}

// voigtLimits returns the moments where an argument is infinite or outside the domain, or all three are zero.
func voigtLimits(x, sigma, gamma float64) (parts [2 * Moments]float64) {
	if sigma >= 0 && gamma >= 0 && math.Abs(x)+sigma+gamma > 1 {
		return parts
	}
	for i := range parts {
		parts[i] = math.NaN()
	}
	if sigma == 0 && gamma == 0 && !math.IsNaN(x) {
		parts[0] = 0
		if x == 0 {
			parts[0] = math.Inf(1)
		}
	}
	return parts
}

// scaledMoments computes the parts of each m[n] at t = y - ix.
func scaledMoments(parts *[2 * Moments]float64, x, y float64) {
	t, shifted := complex(y, -x), y+voigtCentre
	ratio := 2 * voigtCentre / (shifted*shifted + x*x)
	top, bottom := complexPolynomials(&voigtRatio, shifted*ratio-1, x*ratio)
	// With u3 real, the small real parts in the wings take no rounding errors from the large imaginary ones.
	u4, u3 := top*cmplx.Conj(bottom), complex(norm(bottom), 0)
	// These are multiples of the moments: u3 and u4 by 1, u2 by 3, and the others by 6.
	u2 := t*u3 + u4
	u1 := t*u2 + times(3, u3)
	u0 := t*u1 + times(2, u2)
	sum := t*u0 + u1
	scale := times(1/norm(sum), cmplx.Conj(sum))
	for n, u := range [Moments]complex128{u0, u1, times(2, u2), times(6, u3), times(6, u4)} {
		m := u * scale
		parts[2*n], parts[2*n+1] = real(m), imag(m)
	}
	if y < nearlyGaussian {
		restoreGaussian(parts, x, y)
	}
}

func norm(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func times(factor float64, z complex128) complex128 { return complex(factor*real(z), factor*imag(z)) }

// restoreGaussian recomputes the parts that are a Gaussian and its derivatives at y = 0: the real ones of the even
// moments, and the imaginary ones of the odd. By Taylor's series, m[n] at y = 0 is the sum of yʲ/j!·m[n+j] at y.
func restoreGaussian(parts *[2 * Moments]float64, x, y float64) {
	bell := math.Sqrt(math.Pi/2) * math.Exp(-x*x/2)
	for n, hermite := range [...]float64{1, x, 1 - x*x, x * (3 - x*x)} {
		rest := 0.0
		for j := Moments - 1 - n; j > 0; j-- {
			rest = y / float64(j) * (parts[2*(n+j)+n%2] + rest)
		}
		parts[2*n+n%2] = hermite*bell - rest
	}
}

// complexPolynomials returns two real polynomials of one length at re + i·im. It divides each by the real
// quadratic with that root, which takes half the operations of Horner's rule (Knuth, section 4.6.4).
func complexPolynomials(coefficients *[2][]float64, re, im float64) (p, q complex128) {
	twice, square := 2*re, re*re+im*im
	var a, b, c, d float64
	for i := len(coefficients[0]) - 1; i >= 0; i-- {
		a, b = b+twice*a, coefficients[0][i]-square*a
		c, d = d+twice*c, coefficients[1][i]-square*c
	}
	return complex(a*re+b, a*im), complex(c*re+d, c*im)
}

// horner returns the polynomial in x with those coefficients, the constant first.
func horner(x float64, coefficients []float64) (sum float64) {
	for i := len(coefficients) - 1; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}
