package runtime

import (
	"errors"
	"slices"
	"strconv"
)

// End says what one end of a profile or bootstrap interval is.
type End uint8

// The kinds of end.
const (
	// EndNone means that there is no end, and its value is NaN: the parameter is held, say.
	EndNone End = iota
	// EndFound means that the data put the end there.
	EndFound
	// EndAtBound means that the data allow every value up to the parameter's bound, which is the end.
	EndAtBound
	// EndAtEdge means that they allow every value up to the end, beyond which the constraints cannot be met or the model is not finite.
	EndAtEdge
	// EndOpen means that they allow every value on that side. The end is infinite.
	EndOpen
	// EndUnverified means that the end rests on fits which failed, so the true one may lie farther out.
	EndUnverified
)

var endNames = [...]string{EndNone: "none", EndFound: "found", EndAtBound: "bound", EndAtEdge: "edge", EndOpen: "open", EndUnverified: "unverified"}

// String returns the kind's short name, such as "open".
func (e End) String() string {
	if int(e) >= len(endNames) {
		return "end-" + strconv.Itoa(int(e))
	}
	return endNames[e]
}

// MarshalText returns the short name, so that an End reads well in JSON.
func (e End) MarshalText() ([]byte, error) { return []byte(e.String()), nil }

// UnmarshalText reads a short name.
func (e *End) UnmarshalText(name []byte) error {
	i := slices.Index(endNames[:], string(name))
	if i < 0 {
		return errors.New("unknown kind of end " + strconv.Quote(string(name)))
	}
	*e = End(i)
	return nil
}
