//go:build !purego

package samples

import rt "github.com/optgen/optgen/runtime"

// The assembly moves four numbers at a time, and ends with the last four, so it needs at least so many.
func inVectors(n int) bool { return n >= 4 && rt.AVX2() }

// Transpose writes n rows of some curves, which lie so many rows apart, in both precisions. Row i begins cache line i.
func Transpose(double []float64, single []float32, source []float64, curves, rows, n int) {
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

// Widen fills dst from the beginning of src.
func Widen(dst []float64, src []float32) {
	if inVectors(len(dst)) {
		widenAVX2(&dst[0], &src[:len(dst)][0], len(dst))
	} else {
		convert(dst, src)
	}
}

// Narrow fills dst from the beginning of src.
func Narrow(dst []float32, src []float64) {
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

//go:noescape
func narrowSlotsAVX2(dst *float32, src *float64, slots int)

//go:noescape
func widenSlotsAVX2(dst *float64, src *float32, slots int)

// The rest need AVX2, as do the kernels whose states they read.

// NarrowSlots copies slots of float64s to the lanes of dst from first on.
func NarrowSlots(dst [][Group]float32, first int, src [][Half]float64) {
	narrowSlotsAVX2(&dst[:len(src)][0][first], &src[0][0], len(src))
}

// WidenSlots fills slots of float64s from the lanes of src from first on.
func WidenSlots(dst [][Half]float64, src [][Group]float32, first int) {
	widenSlotsAVX2(&dst[0][0], &src[:len(dst)][0][first], len(dst))
}

// Equal returns a bit for each lane of the two halves that holds v.
//
//go:noescape
func Equal(low, high *[Half]float64, v float64) uint32

// Equal32 returns a bit for each lane that holds v.
//
//go:noescape
func Equal32(slot *[Group]float32, v float32) uint32
