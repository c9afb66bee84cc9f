package dense

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// Fourier replaces values, whose number is a power of two, by their discrete Fourier transform (Cooley and Tukey).
func Fourier(values []complex128) {
	n := len(values)
	for i, shift := 0, bits.UintSize-bits.Len(uint(n-1)); i < n; i++ {
		if j := int(bits.Reverse(uint(i)) >> shift); i < j {
			values[i], values[j] = values[j], values[i]
		}
	}
	for half := 1; half < n; half *= 2 {
		twiddle, turn := complex(1, 0), cmplx.Rect(1, -math.Pi/float64(half))
		for k := range half {
			for i := k; i+half < n; i += 2 * half {
				even, odd := values[i], twiddle*values[i+half]
				values[i], values[i+half] = even+odd, even-odd
			}
			twiddle *= turn
		}
	}
}
