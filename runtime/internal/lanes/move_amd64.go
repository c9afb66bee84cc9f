//go:build !purego

package lanes

import rt "github.com/optgen/optgen/runtime"

// The assembly moves four numbers at a time, and ends with the last four, so it needs at least so many.
func inVectors(n int) bool { return n >= quartet && rt.AVX2() }

func transpose(double []float64, single []float32, curves *[quartet][]float64, lo, n int) {
	if inVectors(n) {
		transposeAVX2(&double[0], &single[0], curves, lo, n)
	} else {
		transposeGo(double, single, curves, lo, n)
	}
}

func widen(dst []float64, src []float32) {
	if inVectors(len(dst)) {
		widenAVX2(&dst[0], &src[:len(dst)][0], len(dst))
	} else {
		convert(dst, src)
	}
}

func narrow(dst []float32, src []float64) {
	if inVectors(len(dst)) {
		narrowAVX2(&dst[0], &src[:len(dst)][0], len(dst))
	} else {
		convert(dst, src)
	}
}

func fromUint16(dst []float64, src []uint16) {
	if inVectors(len(dst)) {
		fromUint16AVX2(&dst[0], &src[:len(dst)][0], len(dst))
	} else {
		convert(dst, src)
	}
}

//go:noescape
func transposeAVX2(double *float64, single *float32, curves *[quartet][]float64, lo, n int)

//go:noescape
func widenAVX2(dst *float64, src *float32, n int)

//go:noescape
func narrowAVX2(dst *float32, src *float64, n int)

//go:noescape
func fromUint16AVX2(dst *float64, src *uint16, n int)

// These need AVX2, as do the kernels whose verdicts they read.

//go:noescape
func lanesEqual(slot *[Lanes]float64, v float64) uint32

//go:noescape
func lanesEqual32(slot *[Lanes]float32, v float32) uint32
