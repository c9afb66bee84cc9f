package ndarray

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
)

// elementType is a NumPy dtype whose values are real numbers.
type elementType struct {
	name      string // as NumPy has it, such as uint16
	size      int
	bigEndian bool
}

var realTypes = map[string]string{
	"b1": "bool", "f2": "float16", "f4": "float32", "f8": "float64",
	"i1": "int8", "i2": "int16", "i4": "int32", "i8": "int64",
	"u1": "uint8", "u2": "uint16", "u4": "uint32", "u8": "uint64",
}

// letters has the dtypes that NumPy also knows by one letter, or by a name from C. A long is taken to have 64 bits.
var letters = map[string]string{
	"?": "b1", "b": "i1", "B": "u1", "h": "i2", "H": "u2", "i": "i4", "I": "u4", "l": "i8", "L": "u8", "q": "i8", "Q": "u8",
	"e": "f2", "f": "f4", "d": "f8", "half": "f2", "single": "f4", "double": "f8", "float": "f8", "int": "i8",
}

// typeOf returns the type with one of the codes of realTypes. ok is false for any other.
func typeOf(code string, bigEndian bool) (t elementType, ok bool) {
	if realTypes[code] == "" {
		return t, false
	}
	return elementType{realTypes[code], int(code[1] - '0'), bigEndian}, true
}

// otherKinds has what to say of each other kind of dtype, by its letter.
var otherKinds = map[byte]string{
	'c': "complex numbers: save their real parts or their moduli",
	'f': "long doubles, whose format depends on the machine: convert them with astype(float)",
	'M': "dates: convert them to numbers",
	'm': "durations: convert them to numbers",
	'O': "Python objects: convert them with astype(float)",
	'S': "text: convert it with astype(float)",
	'U': "text: convert it with astype(float)",
}

// parseType reads a header's descr, such as '<u2': the byte order, the kind and the size.
func parseType(descr string) (elementType, error) {
	if strings.HasPrefix(descr, "[") {
		return elementType{}, fmt.Errorf("the array holds records with named fields, %.60s: save one field, as in a['name']", descr)
	}
	code := strings.TrimLeft(strings.Trim(descr, "'"), "<>|=")
	for short, name := range realTypes {
		if code == name || letters[code] == short {
			code = short
		}
	}
	if t, ok := typeOf(code, strings.HasPrefix(descr, "'>")); ok {
		return t, nil
	}
	if code != "" && otherKinds[code[0]] != "" {
		return elementType{}, fmt.Errorf("the array's dtype is %s, which is %s", descr, otherKinds[code[0]])
	}
	return elementType{}, fmt.Errorf("the array's dtype is %.60s, and only integers, floats and bool can be read", descr)
}

// decode converts the elements in raw, which it may change. It returns the index of one that float64 cannot hold exactly, or -1.
func (t elementType) decode(dst []float64, raw []byte) (inexact int) {
	if t.bigEndian {
		for element := range slices.Chunk(raw, t.size) {
			slices.Reverse(element)
		}
	}
	le := binary.LittleEndian
	switch t.name {
	case "bool", "uint8":
		fill(dst, func(i int) uint8 { return raw[i] })
	case "int8":
		fill(dst, func(i int) int8 { return int8(raw[i]) })
	case "uint16":
		fill(dst, func(i int) uint16 { return le.Uint16(raw[2*i:]) })
	case "int16":
		fill(dst, func(i int) int16 { return int16(le.Uint16(raw[2*i:])) })
	case "uint32":
		fill(dst, func(i int) uint32 { return le.Uint32(raw[4*i:]) })
	case "int32":
		fill(dst, func(i int) int32 { return int32(le.Uint32(raw[4*i:])) })
	case "float16":
		fill(dst, func(i int) float64 { return fromHalf(le.Uint16(raw[2*i:])) })
	case "float32":
		fill(dst, func(i int) float32 { return math.Float32frombits(le.Uint32(raw[4*i:])) })
	case "float64":
		fill(dst, func(i int) float64 { return math.Float64frombits(le.Uint64(raw[8*i:])) })
	case "uint64":
		return fillExactly[uint64](dst, raw, 1<<64)
	case "int64":
		return fillExactly[int64](dst, raw, 1<<63)
	}
	return -1
}

func fill[T uint8 | int8 | uint16 | int16 | uint32 | int32 | float32 | float64](dst []float64, element func(int) T) {
	for i := range dst {
		dst[i] = float64(element(i))
	}
}

// fillExactly is decode for the types with more digits than float64. The greatest values round to beyond, which T cannot hold.
func fillExactly[T uint64 | int64](dst []float64, raw []byte, beyond float64) (inexact int) {
	for i := range dst {
		n := T(binary.LittleEndian.Uint64(raw[8*i:]))
		if dst[i] = float64(n); dst[i] == beyond || T(dst[i]) != n {
			return i
		}
	}
	return -1
}

// fromHalf converts IEEE 754's binary16.
func fromHalf(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}
