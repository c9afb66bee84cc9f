// Package samples moves a stack's numbers: from the caller's type to floats, from curves into lanes, and between the precisions.
package samples

import "unsafe"

const (
	// Group is the number of curves that are moved together. As float32s they fill a cache line.
	Group = 16
	// Half of them fill one as float64s.
	Half = Group / 2
)

// Sample is a type in which a stack may hold its observations.
type Sample interface {
	~float64 | ~float32 | ~uint8 | ~uint16 | ~int16 | ~uint32 | ~int32
}

// Curves are the observations of a stack, one curve after another. Only one field has any.
type Curves struct {
	float64s []float64
	float32s []float32
	uint8s   []uint8
	uint16s  []uint16
	int16s   []int16
	uint32s  []uint32
	int32s   []int32
}

// CurvesOf returns the samples as their underlying type, without copying them.
func CurvesOf[T Sample](samples []T) (c Curves) {
	var zero T
	one := zero + 1
	switch size, isFloat, isSigned := unsafe.Sizeof(zero), one/2 != 0, zero-one < 0; {
	case size == 8:
		c.float64s = View[float64](samples)
	case isFloat:
		c.float32s = View[float32](samples)
	case size == 1:
		c.uint8s = View[uint8](samples)
	case size == 2 && isSigned:
		c.int16s = View[int16](samples)
	case size == 2:
		c.uint16s = View[uint16](samples)
	case isSigned:
		c.int32s = View[int32](samples)
	default:
		c.uint32s = View[uint32](samples)
	}
	return c
}

// View returns the same memory as elements of another type. Neither type may hold a pointer.
func View[To, From any](s []From) []To {
	var to To
	var from From
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(from)/unsafe.Sizeof(to))
}

// Converts reports whether Read needs its buffer.
func (c *Curves) Converts() bool { return c.float64s == nil }

// Read returns n samples from lo. Unless they are float64s already, it converts them into the buffer.
func (c *Curves) Read(buffer []float64, lo, n int) []float64 {
	if c.float64s != nil {
		return c.float64s[lo : lo+n]
	}
	switch buffer = buffer[:n]; {
	case c.float32s != nil:
		Widen(buffer, c.float32s[lo:])
	case c.uint16s != nil:
		fromUint16(buffer, c.uint16s[lo:])
	case c.uint8s != nil:
		convert(buffer, c.uint8s[lo:])
	case c.int16s != nil:
		convert(buffer, c.int16s[lo:])
	case c.uint32s != nil:
		convert(buffer, c.uint32s[lo:])
	default:
		convert(buffer, c.int32s[lo:])
	}
	return buffer
}

// convert fills dst from the beginning of src.
func convert[To, From Sample](dst []To, src []From) {
	for i, v := range src[:len(dst)] {
		dst[i] = To(v)
	}
}

// transposeGo is Transpose for any processor.
func transposeGo(double []float64, single []float32, source []float64, curves, rows, n int) {
	for l := range curves {
		for i, v := range source[l*rows:][:n] {
			double[i*Half+l], single[i*Group+l] = v, float32(v)
		}
	}
}
