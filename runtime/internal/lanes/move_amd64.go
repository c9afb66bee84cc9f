//go:build !purego

package lanes

import rt "github.com/optgen/optgen/runtime"

// The assembly moves four numbers at a time, and ends with the last four, so it needs at least so many.
func inVectors(n int) bool { return n >= 4 && rt.AVX2() }

func transpose(double []float64, single []float32, source []float64, curves, rows, n int) {
	if curves == 8 && inVectors(n) && rt.AVX512() {
		transposeAVX512(&double[0], &single[0], &source[0], rows, n)
		return
	}
	l := 0
	for ; l+4 <= curves && inVectors(n); l += 4 {
		transposeAVX2(&double[l], &single[l], &source[l*rows], rows, n)
	}
	if l < curves {
		transposeGo(double[l:], single[l:], source[l*rows:], curves-l, rows, n)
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
func transposeAVX512(double *float64, single *float32, source *float64, rows, n int)

//go:noescape
func transposeAVX2(double *float64, single *float32, source *float64, rows, n int)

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
