package stack

import (
	"fmt"
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
)

// Mask says which curves to fit, in a bit for each. The nil Mask has them all.
type Mask struct {
	bits []byte
	size int
}

// ReadMask reads an array that is true, or a number other than zero, for each curve to fit.
// It has the shape of the maps or, as NumPy would broadcast it, that of their last axes. Axes of length 1 do not matter.
func ReadMask(a *ndarray.Array, maps ndarray.Shape) (*Mask, error) {
	own, wanted := a.Shape.Squeezed(), maps.Squeezed()
	if lacking := len(wanted) - len(own); lacking < 0 || !slices.Equal(own, wanted[lacking:]) {
		return nil, fmt.Errorf("%s has the shape %s, but the stack's curves are laid out as %s", a.Name, a.Shape, maps)
	}
	elements, part := a.Curves(0), make([]float64, mostCurves)
	m := &Mask{size: a.Shape.Size()}
	for done := 0; done < m.size; done += len(part) {
		part = part[:min(len(part), m.size-done)]
		if err := elements.Read(part); err != nil {
			return nil, err
		}
		for i, x := range part {
			// The bits grow as they are read, since a stream's header may promise any size.
			place := elements.Place(done + i)
			m.bits = append(m.bits, make([]byte, max(place/8+1-len(m.bits), 0))...)
			if x != 0 && !math.IsNaN(x) {
				m.bits[place/8] |= 1 << (place % 8)
			}
		}
	}
	return m, elements.Finish()
}

// has takes a curve's place in C order.
func (m *Mask) has(place int) bool {
	if m == nil {
		return true
	}
	place %= m.size
	return m.bits[place/8]>>(place%8)&1 == 1
}
