// Package jsonform writes and reads a generated package's Result and Statistics as JSON. The
// form is that of encoding/json, which refuses numbers that are not finite. Here NaN is
// null, and the infinities are the strings "Infinity" and "-Infinity".
//
// It does not import encoding/json, which would then be linked into every program. Its use
// of reflect is linked only into those that can call it.
package jsonform

import (
	"encoding"
	"math"
	"reflect"
	"strconv"
)

const infinity, minusInfinity = "Infinity", "-Infinity"

// Write returns the JSON of the struct that pointer points to. It may hold
// structs, arrays, float64s, ints, uint8s, and types with a text form that needs no escapes.
func Write(pointer any) ([]byte, error) { return appendValue(nil, reflect.ValueOf(pointer).Elem()) }

func appendValue(b []byte, v reflect.Value) (_ []byte, err error) {
	switch v.Kind() {
	case reflect.Struct:
		b = append(b, '{')
		for i := 0; i < v.NumField() && err == nil; i++ {
			field := v.Type().Field(i)
			if field.IsExported() && (field.Tag.Get("json") != ",omitzero" || !v.Field(i).IsZero()) {
				b, err = appendValue(append(appendComma(b), `"`+field.Name+`":`...), v.Field(i))
			}
		}
		return append(b, '}'), err
	case reflect.Array:
		b = append(b, '[')
		for i := 0; i < v.Len() && err == nil; i++ {
			b, err = appendValue(appendComma(b), v.Index(i))
		}
		return append(b, ']'), err
	case reflect.Float64:
		return appendFloat(b, v.Float()), nil
	case reflect.Int:
		return strconv.AppendInt(b, v.Int(), 10), nil
	default:
		if named, ok := v.Addr().Interface().(encoding.TextMarshaler); ok {
			text, err := named.MarshalText()
			return strconv.AppendQuote(b, string(text)), err
		}
		return strconv.AppendUint(b, v.Uint(), 10), nil
	}
}

// appendComma adds one unless a list has just been opened.
func appendComma(b []byte) []byte {
	if last := b[len(b)-1]; last == '{' || last == '[' {
		return b
	}
	return append(b, ',')
}

// appendFloat spells a finite number as JavaScript does, and so encoding/json.
func appendFloat(b []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return append(b, "null"...)
	case math.IsInf(v, 1):
		return strconv.AppendQuote(b, infinity)
	case math.IsInf(v, -1):
		return strconv.AppendQuote(b, minusInfinity)
	case size == 0 || 1e-6 <= size && size < 1e21:
		return strconv.AppendFloat(b, v, 'f', -1, 64)
	}
	b = strconv.AppendFloat(b, v, 'e', -1, 64)
	if end := len(b); string(b[end-3:end-1]) == "-0" {
		return append(b[:end-2], b[end-1])
	}
	return b
}
