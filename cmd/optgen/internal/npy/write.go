package npy

import (
	"encoding/binary"
	"io"
	"math"
)

// Element is a dtype that can be written.
type Element string

// The dtypes, as a header spells them.
const (
	Float64 Element = "'<f8'"
	Uint8   Element = "'|u1'"
)

// WriteHeader begins a file. All the array's elements must follow, in Fortran order or else in C order.
func WriteHeader(w io.Writer, e Element, shape Shape, fortran bool) error {
	_, err := w.Write(framed(header{string(e), fortran, shape}.String()))
	return err
}

// Append appends x as an element, which must be able to hold it.
func (e Element) Append(b []byte, x float64) []byte {
	if e == Uint8 {
		return append(b, uint8(x))
	}
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
}
