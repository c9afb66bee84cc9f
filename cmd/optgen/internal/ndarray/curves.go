package ndarray

import (
	"errors"
	"fmt"
	"io"
	"slices"
)

// Curves reads an array as a stack of curves: its last axes are those of one curve, and the leading ones count the curves.
// A curve's samples come in C order. The curves come in the file's own order, which Place translates.
type Curves struct {
	*Array
	Leading, Curve Shape

	done    int // curves
	raw     []byte
	samples []float64 // under Fortran order, one sample of each curve
}

// HasPages reports whether the array is the pages of a TIFF. Its shape is then (pages, height, width).
func (a *Array) HasPages() bool {
	_, is := a.format.(tiffFormat)
	return is
}

// MovePagesLast makes that (height, width, pages), so that a pixel's values in all the pages are a curve.
func (a *Array) MovePagesLast() {
	a.Shape, a.pagesLast = Shape{a.Shape[1], a.Shape[2], a.Shape[0]}, true
}

// Curves begins to read the array, with so many of its last axes as the curve.
func (a *Array) Curves(axes int) *Curves {
	leading := len(a.Shape) - axes
	return &Curves{Array: a, Leading: a.Shape[:leading], Curve: a.Shape[leading:]}
}

// Place returns the place in C order of the nth curve to be read.
func (c *Curves) Place(n int) int {
	if c.Fortran {
		return c.Leading.fromFortran(n)
	}
	return n
}

// Read fills dst with the next curves, of which it must hold a whole number.
func (c *Curves) Read(dst []float64) error {
	read := c.readInTurn
	if c.Fortran || c.pagesLast {
		read = c.gather
	}
	if err := read(dst); err != nil {
		return fmt.Errorf("%s: %w", c.Name, err)
	}
	c.done += len(dst) / c.Curve.Size()
	return nil
}

func (c *Curves) readInTurn(dst []float64) error {
	return c.readElements(c.stream, c.done*c.Curve.Size(), dst)
}

// gather reads under Fortran order, or across pages. The file then has the first sample of every curve, then the second, and so on.
func (c *Curves) gather(dst []float64) error {
	length := c.Curve.Size()
	c.samples = slices.Grow(c.samples[:0], len(dst)/length)[:len(dst)/length]
	for stored := range length {
		first := stored*c.Leading.Size() + c.done
		if _, err := c.file.Seek(int64(first)*int64(c.element.size), io.SeekStart); err != nil {
			return err
		}
		if err := c.readElements(c.file, first, c.samples); err != nil {
			return err
		}
		sample := c.Curve.fromFortran(stored)
		for curve, x := range c.samples {
			dst[curve*length+sample] = x
		}
	}
	return nil
}

// readElements fills dst from r, which stands at the file's element first.
func (c *Curves) readElements(r io.Reader, first int, dst []float64) error {
	size := c.element.size
	c.raw = slices.Grow(c.raw[:0], len(dst)*size)[:len(dst)*size]
	if n, err := io.ReadFull(r, c.raw); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return c.cutShort(int64(first)*int64(size) + int64(n))
	} else if err != nil {
		return damaged(err)
	}
	inexact := c.element.decode(dst, c.raw)
	if inexact < 0 {
		for i := 0; c.slope != 0 && i < len(dst); i++ {
			dst[i] = c.slope*dst[i] + c.intercept
		}
		return nil
	}
	place := first + inexact
	if c.Fortran {
		place = c.Shape.fromFortran(place)
	} else if c.pagesLast {
		place = place%c.Leading.Size()*c.Curve.Size() + place/c.Leading.Size()
	}
	return fmt.Errorf("the %s at %s has more digits than float64 holds: subtract an offset, or round with astype(float)", c.Type(), c.Shape.Subscript(place))
}

// Finish checks the end of the file once every curve has been read. That is where an archive has its checksum.
func (c *Curves) Finish() error {
	if c.file != nil {
		return nil // its size was checked at the start
	}
	n, err := io.CopyN(io.Discard, c.stream, 1)
	switch _, isNumPy := c.format.(numpyFormat); {
	case n > 0 && isNumPy:
		err = c.overlong()
	case n > 0, errors.Is(err, io.EOF):
		return nil
	default:
		err = damaged(err)
	}
	return fmt.Errorf("%s: %w", c.Name, err)
}

// All reads the whole array, in C order.
func (a *Array) All() ([]float64, error) {
	whole, values := a.Curves(len(a.Shape)), make([]float64, a.Shape.Size())
	if len(values) == 0 {
		return nil, nil
	}
	if err := whole.Read(values); err != nil {
		return nil, err
	}
	return values, whole.Finish()
}
