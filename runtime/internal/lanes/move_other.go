//go:build !amd64 || purego

package lanes

func transpose(double []float64, single []float32, source []float64, curves, rows, n int) {
	transposeGo(double, single, source, curves, rows, n)
}

func widen(dst []float64, src []float32)     { convert(dst, src) }
func narrow(dst []float32, src []float64)    { convert(dst, src) }
func fromUint16(dst []float64, src []uint16) { convert(dst, src) }

func lanesEqual(slot *[Lanes]float64, v float64) uint32   { return lanesEqualGo(slot, v) }
func lanesEqual32(slot *[Lanes]float32, v float32) uint32 { return lanesEqualGo(slot, v) }

// lanesEqualGo returns a bit for each lane that holds v.
func lanesEqualGo[T float32 | float64](slot *[Lanes]T, v T) (set uint32) {
	for l := range slot {
		var bit uint32
		if slot[l] == v {
			bit = 1
		}
		set |= bit << l
	}
	return set
}
