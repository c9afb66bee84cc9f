package vector

import "math"

// Precision is a format of floating-point numbers, with the constants that the functions need in it.
// The polynomials have their constant terms first. They interpolate at Chebyshev nodes, computed to 60 digits.
type Precision struct {
	Bytes    int
	fraction int // the bits after the binary point
	bias     int // of the exponent
	largest  float64
	// tiny is far enough above the subnormal numbers that their rounding errors are nothing beside it.
	tiny float64
	// logOfZero stands for -Inf in finitelog. Its square is finite.
	logOfZero float64

	// headroom is taken out of an exponential's polynomial and put into its power of
	// two, which then stays normal: one multiplication rounds even a subnormal result.
	// The price is that the power overflows early, past largestExponent.
	headroom        int
	largestExponent float64
	// largestAngle is where halfPi's bits run out. Larger angles are left to the Go code.
	largestAngle float64
	// bellWidth is a size of x at which exp(-x²) is zero.
	bellWidth float64

	ln2    [2]float64 // ln 2, as a sum of positive parts
	halfPi [3]float64 // π/2, as a sum

	powersOfTwo  []float64 // 2^(j/n), for a table of n numbers that fills two vectors of 64 bytes
	expTail      []float64 // (exp(r) - 1 - r)/r², for |r| <= ln(2)/2
	shortExpTail []float64 // the same for |r| <= ln(2)/2n
	logTail      []float64 // (2*atanh(s)/s - 2)/s², in powers of s², for |s| <= 0.1716
	sinTail      []float64 // (sin(r)/r - 1)/r², in powers of r², for |r| <= π/4
	cosTail      []float64 // (cos(r) - 1)/r², likewise
	atanTail     []float64 // (atan(t)/t - 1)/t², in powers of t², for |t| <= tan(π/8)
	erfSeries    []float64 // erf(x)/x, in powers of x², for |x| <= 1
	erfcSeries   []float64 // (x + 4)*exp(x²)*erfc(x), in powers of (x - 4)/(x + 4), for 0 <= x <= bellWidth

	specialLimits
	specialSeries
}

// Encode returns the bits of the nearest number.
func (p *Precision) Encode(v float64) uint64 {
	if p.Bytes == 4 {
		return uint64(math.Float32bits(float32(v)))
	}
	return math.Float64bits(v)
}

// Decode returns the number with those bits.
func (p *Precision) Decode(bits uint64) float64 {
	if p.Bytes == 4 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

func (p *Precision) signBit() uint64 { return 1 << (8*p.Bytes - 1) }

// shifter, added to a number, rounds it to an integer and leaves that in the low bits.
func (p *Precision) shifter() float64 { return math.Ldexp(1.5, p.fraction) }

// Float64 is IEEE 754's double precision.
var Float64 = &Precision{
	Bytes: 8, fraction: 52, bias: 1023, largest: math.MaxFloat64, tiny: 1e-290, logOfZero: -1e150,
	headroom: 60, largestExponent: 667, largestAngle: 0x1p40, bellWidth: 28,
	specialLimits: specialLimits64, specialSeries: specialSeries64,
	ln2:    [2]float64{0.6931471805599453, 2.3190468138462996e-17},
	halfPi: [3]float64{1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33},
	powersOfTwo: []float64{
		1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916, 1.189207115002721, 1.241857812073484,
		1.2968395546510096, 1.3542555469368927, 1.4142135623730951, 1.4768261459394993, 1.5422108254079407,
		1.6104903319492543, 1.681792830507429, 1.7562521603732995, 1.8340080864093424, 1.9152065613971474,
	},
	expTail: []float64{
		0.5000000000000001, 0.16666666666666669, 0.04166666666662413, 0.008333333333330062, 0.0013888888917213717,
		0.00019841269863053618, 2.4801521295954376e-05, 2.7557268459997064e-06, 2.7620088445409746e-07, 2.510038549551032e-08,
	},
	shortExpTail: []float64{0.5, 0.1666666666530169, 0.041666666664960446, 0.008333449701253456, 0.0013889034348691864},
	logTail: []float64{
		0.666666666666667, 0.39999999999899444, 0.2857142862600327, 0.22222211130259878, 0.18182889455674947,
		0.15331710618210773, 0.14616585424888623,
	},
	sinTail: []float64{
		-0.16666666666666666, 0.008333333333330925, -0.00019841269836722418, 2.755731608381636e-06, -2.5051127944014188e-08,
		1.5917848524808262e-10,
	},
	cosTail: []float64{
		-0.5, 0.041666666666666664, -0.0013888888888887382, 2.480158729874307e-05, -2.7557317260008837e-07,
		2.0876143827993133e-09, -1.1382456778061306e-11,
	},
	atanTail: []float64{
		-0.3333333333333333, 0.19999999999995516, -0.14285714284665682, 0.11111111015187018, -0.0909090457530649,
		0.07692183125376892, -0.06664510525508936, 0.05858140904866328, -0.050854078345894844, 0.03923044778479309,
		-0.019175404711104935,
	},
	erfSeries: []float64{
		1.1283791670955126, -0.37612638903183543, 0.11283791670945006, -0.02686617064323777, 0.0052239776071164225,
		-0.0008548325975389692, 0.00012055294904839707, -1.492473690741966e-05, 1.6447424703317362e-06,
		-1.6208483801871705e-07, 1.3720064546777686e-08, -7.795898827002142e-10,
	},
	erfcSeries: []float64{
		1.095995661000491, -0.976548729080882, 0.7732087022652453, -0.540853831313232, 0.3308515878775732,
		-0.17401093724020053, 0.07638151491851647, -0.026370053333114825, 0.006112055557500744, -0.0002809589581115879,
		-0.0004550520850287462, 0.00017681347792436317, -3.637368094617784e-06, -1.88636825726794e-05, 4.699262077965546e-06,
		1.4314173217233973e-06, -8.522279909356253e-07, -8.667466799943592e-08, 1.2738540695049036e-07,
		1.0296397494415425e-08, -1.490396715699329e-08, -3.227131784144005e-09,
	},
}

// Float32 is IEEE 754's single precision.
var Float32 = &Precision{
	Bytes: 4, fraction: 23, bias: 127, largest: math.MaxFloat32, tiny: 1e-30, logOfZero: -1e15,
	headroom: 26, largestExponent: 70, largestAngle: 0x1p15, bellWidth: 10.5,
	specialLimits: specialLimits32, specialSeries: specialSeries32,
	ln2:    [2]float64{0.6931471, 5.769999e-08},
	halfPi: [3]float64{1.5707964, -4.371139e-08, -1.7151245e-15},
	powersOfTwo: []float64{
		1, 1.0218972, 1.0442737, 1.0671405, 1.0905077, 1.1143868, 1.1387886, 1.1637249, 1.1892071, 1.2152474, 1.2418578,
		1.269051, 1.2968396, 1.3252367, 1.3542556, 1.38391, 1.4142135, 1.4451808, 1.4768262, 1.5091645, 1.5422108, 1.5759809,
		1.6104903, 1.6457555, 1.6817929, 1.7186193, 1.7562522, 1.7947091, 1.8340081, 1.8741677, 1.9152066, 1.9571441,
	},
	expTail:      []float64{0.5, 0.16666578, 0.041666556, 0.008363173, 0.0013926176},
	shortExpTail: []float64{0.50000244, 0.16666715},
	logTail:      []float64{0.66666687, 0.39988774, 0.29580277},
	sinTail:      []float64{-0.16666664, 0.008332748, -0.0001958789},
	cosTail:      []float64{-0.5, 0.04166665, -0.0013887589, 2.4463789e-05},
	atanTail:     []float64{-0.3333333, 0.1999954, -0.14263956, 0.10743731, -0.06451928},
	erfSeries:    []float64{1.1283791, -0.37612626, 0.11283594, -0.026854211, 0.0051890872, -0.00080168643, 7.875875e-05},
	erfcSeries: []float64{
		1.0959957, -0.9765493, 0.7732038, -0.54083365, 0.33095428, -0.17413215, 0.0756324, -0.026579676, 0.007818048,
		0.001698958,
	},
}
