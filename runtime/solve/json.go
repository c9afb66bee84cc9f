package solve

import "github.com/optgen/optgen/runtime/internal/jsonform"

// ToJSON returns the JSON of a generated package's Result or Statistics. NaN is
// null, and the infinities are the strings "Infinity" and "-Infinity".
func ToJSON[T any](v *T) ([]byte, error) { return jsonform.Write(v) }

// FromJSON is the inverse of ToJSON.
func FromJSON[T any](text []byte, v *T) error { return jsonform.Read(text, v) }
