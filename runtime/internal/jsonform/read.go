package jsonform

import (
	"encoding"
	"errors"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// Read fills the struct that pointer points to from JSON. As in encoding/json, a key may differ from
// its field in case, keys without a field are passed over, and a field without a key stays as it is.
func Read(text []byte, pointer any) error {
	r, v := reader{rest: string(text)}, reflect.ValueOf(pointer).Elem()
	if r.value(v, v.Type().Name()); r.err == nil && r.token() != "" {
		r.fail(v.Type().Name(), "more text follows it")
	}
	return r.err
}

// reader holds the text that is still to be read, and the first error.
type reader struct {
	rest string
	err  error
}

func (r *reader) fail(place, problem string) {
	if r.err == nil {
		r.err = errors.New("reading " + place + " from JSON: " + problem)
	}
}

// token returns the next punctuation mark, word, number, or string with its quotes. It is empty at the end.
func (r *reader) token() string {
	const space, punctuation = " \t\r\n", "{}[]:,"

	text := strings.TrimLeft(r.rest, space)
	end := strings.IndexAny(text, space+punctuation)
	switch {
	case strings.HasPrefix(text, `"`):
		for end = 1; end < len(text) && text[end] != '"'; end++ {
			if text[end] == '\\' {
				end++
			}
		}
		end++
	case end < 0:
		end = len(text)
	}
	end = min(max(end, 1), len(text))
	r.rest = text[end:]
	return text[:end]
}

// accept takes the next token if it is that punctuation mark.
func (r *reader) accept(mark string) (found bool) {
	r.rest, found = strings.CutPrefix(strings.TrimLeft(r.rest, " \t\r\n"), mark)
	return found
}

// list calls item for each item of an object or array that has been opened.
func (r *reader) list(closing, place string, item func(i int)) {
	for i := 0; r.err == nil && !r.accept(closing); i++ {
		if i > 0 && !r.accept(",") {
			r.fail(place, "a comma or "+closing+" is missing")
			return
		}
		item(i)
	}
}

// skip passes over a value that has no field.
func (r *reader) skip(place string) {
	for depth := 0; ; {
		switch r.token() {
		case "":
			r.fail(place, "the text ends too soon")
			return
		case "{", "[":
			depth++
		case "}", "]":
			depth--
		}
		if depth <= 0 {
			return
		}
	}
}

func (r *reader) value(v reflect.Value, place string) {
	switch token, kind := r.token(), v.Kind(); {
	case token == "null":
		if kind == reflect.Float64 {
			v.SetFloat(math.NaN())
		}
	case token == "{" && kind == reflect.Struct:
		r.list("}", place, func(int) { r.member(v, place) })
	case token == "[" && kind == reflect.Array:
		v.SetZero()
		r.list("]", place, func(i int) {
			if i < v.Len() {
				r.value(v.Index(i), place+"["+strconv.Itoa(i)+"]")
			} else {
				r.skip(place)
			}
		})
	case !setScalar(v, token):
		r.fail(place, strconv.Quote(token)+" is not a value for it")
	}
}

func (r *reader) member(v reflect.Value, place string) {
	key, err := strconv.Unquote(strings.ReplaceAll(r.token(), `\/`, "/"))
	if err != nil || !r.accept(":") {
		r.fail(place, "a key is missing")
		return
	}
	found := -1
	for i := range v.NumField() {
		if field := v.Type().Field(i); field.IsExported() && (field.Name == key || found < 0 && strings.EqualFold(field.Name, key)) {
			found = i
		}
	}
	if found < 0 {
		r.skip(place)
	} else {
		r.value(v.Field(found), place+"."+key)
	}
}

// setScalar sets v from a token, and reports whether the token suits it.
func setScalar(v reflect.Value, token string) bool {
	text, err := strconv.Unquote(token)
	if named, ok := v.Addr().Interface().(encoding.TextUnmarshaler); ok {
		return err == nil && named.UnmarshalText([]byte(text)) == nil
	}
	switch v.Kind() {
	case reflect.Float64:
		if text == infinity || text == minusInfinity {
			token = text
		}
		number, err := strconv.ParseFloat(token, 64)
		v.SetFloat(number)
		return err == nil
	case reflect.Int:
		number, err := strconv.Atoi(token)
		v.SetInt(int64(number))
		return err == nil
	case reflect.Uint8:
		number, err := strconv.ParseUint(token, 10, 8)
		v.SetUint(number)
		return err == nil
	default:
		return false
	}
}
