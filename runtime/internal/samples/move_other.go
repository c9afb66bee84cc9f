//go:build !amd64 || purego

package samples

// Transpose writes n rows of some curves, which lie so many rows apart, in both precisions. Row i begins cache line i.
func Transpose(double []float64, single []float32, source []float64, curves, rows, n int) {
	transposeGo(double, single, source, curves, rows, n)
}

// Widen fills dst from the beginning of src.
func Widen(dst []float64, src []float32) { convert(dst, src) }

// Narrow fills dst from the beginning of src.
func Narrow(dst []float32, src []float64) { convert(dst, src) }

func fromUint16(dst []float64, src []uint16) { convert(dst, src) }

// NarrowSlots copies slots of float64s to the lanes of dst from first on.
func NarrowSlots(dst [][Group]float32, first int, src [][Half]float64) {
	for i := range src {
		convert(dst[i][first:][:Half], src[i][:])
	}
}

// WidenSlots fills slots of float64s from the lanes of src from first on.
func WidenSlots(dst [][Half]float64, src [][Group]float32, first int) {
	for i := range dst {
		convert(dst[i][:], src[i][first:])
	}
}

// Equal returns a bit for each lane of the two halves that holds v.
func Equal(low, high *[Half]float64, v float64) uint32 {
	return equal(low[:], v) | equal(high[:], v)<<Half
}

// Equal32 returns a bit for each lane that holds v.
func Equal32(slot *[Group]float32, v float32) uint32 { return equal(slot[:], v) }

func equal[T float32 | float64](lanes []T, v T) (set uint32) {
	for l, x := range lanes {
		var bit uint32
		if x == v {
			bit = 1
		}
		set |= bit << l
	}
	return set
}
