package runtime

import "math"

// The functions here serve the pure Go kernels.

// ExpRange bounds the size of ExpNear's argument.
const ExpRange = 700

// powersOfTwo[j] has the bits of 2^(j/256), less j<<44, which ExpNear adds back with the exponent.
var powersOfTwo = func() (table [256]uint64) {
	for j := range table {
		table[j] = math.Float64bits(math.Exp2(float64(j)/256)) - uint64(j)<<44
	}
	return table
}()

// ExpReduce is the first half of an exponential, which is split in two so that
// the compiler inlines both. It writes x as k*ln(2)/256 + r, and returns r and 2^(k/256).
func ExpReduce(x float64) (r, scale float64) {
	const (
		shifter = 0x1.8p52
		high    = 0x1.62e42fefp-9 // short, so that its multiples are exact
		low     = math.Ln2/256 - high
	)
	k := x*(256/math.Ln2) + shifter
	bits := math.Float64bits(k)
	k -= shifter
	return x - k*high - k*low, math.Float64frombits(powersOfTwo[uint8(bits)] + bits<<44)
}

// ExpNear returns exp(x) from the results of ExpReduce, for |x| up to ExpRange.
func ExpNear(r, scale float64) float64 {
	square := r * r
	return scale + scale*(r+square*(0.5+r*(1.0/6)+square*(1.0/24)))
}

// sinesAndCosines[j] has the sine and cosine of j*π/64.
var sinesAndCosines = func() (table [128][2]float64) {
	for j := range 17 {
		sin, cos := math.Sincos(float64(j) * (math.Pi / 64))
		for _, at := range [2]int{j, 32 - j} {
			table[at], table[at+32] = [2]float64{sin, cos}, [2]float64{cos, -sin}
			table[at+64], table[(at+96)%128] = [2]float64{-sin, -cos}, [2]float64{-cos, sin}
			sin, cos = cos, sin
		}
	}
	return table
}()

// SinCos returns the sine and cosine of x, each within 2^-52 of the true value.
func SinCos(x float64) (sin, cos float64) {
	if !(math.Abs(x) < 1e5) {
		return math.Sincos(x)
	}
	const (
		shifter = 0x1.8p52
		high    = 0x1.921fb544p-5 // short, so that its multiples are exact
		low     = math.Pi/64 - high
	)
	k := x*(64/math.Pi) + shifter
	near := &sinesAndCosines[math.Float64bits(k)%128]
	k -= shifter
	r := x - k*high - k*low
	square := r * r
	sine := r + r*square*(-1.0/6+square*(1.0/120-square*(1.0/5040)))
	versine := square * (0.5 + square*(-1.0/24+square*(1.0/720)))
	return near[0] + (near[1]*sine - near[0]*versine), near[1] - (near[0]*sine + near[1]*versine)
}
