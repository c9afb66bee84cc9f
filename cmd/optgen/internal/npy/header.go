// Package npy reads and writes NumPy's .npy files a part at a time, so that an array need not fit in memory.
//
// The library npyio parses the headers and opens .npz archives. It reads and writes only whole arrays, so the elements are handled here.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

// The limits on a header are NumPy's own.
const (
	mostHeaderBytes = 10_000
	mostAxes        = 64
)

// Shape has the length of each of an array's axes.
type Shape []int

// Size returns the number of elements.
func (s Shape) Size() int {
	size := 1
	for _, length := range s {
		size *= length
	}
	return size
}

// String returns the shape as Python prints it.
func (s Shape) String() string {
	if len(s) == 1 {
		return "(" + joined(s) + ",)"
	}
	return "(" + joined(s) + ")"
}

// Subscript returns the indices of the element at a place in C order, as in "[2, 0]".
func (s Shape) Subscript(place int) string { return "[" + joined(s.Indices(place)) + "]" }

// Indices returns those of the element at a place in C order, where the last index runs fastest.
func (s Shape) Indices(place int) []int {
	indices := make([]int, len(s))
	for axis, length := range slices.Backward(s) {
		indices[axis], place = place%length, place/length
	}
	return indices
}

// FromFortran turns an element's place in Fortran order, where the first index runs fastest, into its place in C order.
func (s Shape) FromFortran(place int) (inC int) {
	for _, length := range s {
		inC, place = inC*length+place%length, place/length
	}
	return inC
}

func joined(numbers []int) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.Itoa(n)
	}
	return strings.Join(texts, ", ")
}

// header is what a file says of its array.
type header struct {
	descr   string // the element type as a Python literal, such as '<u2'
	fortran bool
	shape   Shape
}

// String returns the dictionary as NumPy writes it.
func (h header) String() string {
	order := "False"
	if h.fortran {
		order = "True"
	}
	return fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': %s, }", h.descr, order, h.shape)
}

var errDamagedHeader = errors.New("the header of this NumPy file is damaged or unusual: load it and save it again with numpy.save")

// readHeader reads up to the first element, and returns that element's offset.
func readHeader(r io.Reader) (h header, offset int64, err error) {
	cutShort := func(err error) error {
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return errors.New("the file ends inside its NumPy header")
		}
		return err
	}
	start := make([]byte, len(npy.Magic)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return h, 0, cutShort(err)
	}
	if !bytes.HasPrefix(start, npy.Magic[:]) {
		return h, 0, errNotNumPy
	}
	// Version 2 widens the header's length to four bytes. Version 3 differs from it only in the encoding of field names.
	var length [4]byte
	width := len(length)
	switch major := start[len(npy.Magic)]; major {
	case 1:
		width = 2
	case 2, 3:
	default:
		return h, 0, fmt.Errorf("this is version %d of NumPy's format, and only 1, 2 and 3 are known", major)
	}
	if _, err := io.ReadFull(r, length[:width]); err != nil {
		return h, 0, cutShort(err)
	}
	size := binary.LittleEndian.Uint32(length[:])
	if size > mostHeaderBytes {
		return h, 0, fmt.Errorf("the NumPy header has %d bytes, and the limit is %d", size, mostHeaderBytes)
	}
	text := make([]byte, size)
	if _, err := io.ReadFull(r, text); err != nil {
		return h, 0, cutShort(err)
	}
	h, err = parseHeader(string(text))
	return h, int64(len(start) + width + len(text)), err
}

// tidied spells a dictionary as NumPy does today. Other writers differ in spaces, quotes and last commas, and Python 2 wrote 7L for 7.
func tidied(dictionary string) string {
	text := strings.Join(strings.Fields(dictionary), "")
	text = strings.NewReplacer(`"`, "'", "L,", ",", "L)", ")", ",}", "}").Replace(text)
	return strings.NewReplacer(",)", ")", ":", ": ", ",", ", ", "}", ", }").Replace(text)
}

// parseHeader guards the library, which finds the entries by their offsets in NumPy's own
// spelling, and panics or misreads on any other. So what it read must spell the same header again.
func parseHeader(dictionary string) (h header, err error) {
	defer func() {
		if recover() != nil {
			err = errDamagedHeader
		}
	}()
	text := tidied(dictionary)
	parsed, err := npy.NewReader(bytes.NewReader(framed(text)))
	if err != nil {
		return h, errDamagedHeader
	}
	h = header{parsed.Header.Descr.Type, parsed.Header.Descr.Fortran, parsed.Header.Descr.Shape}
	if tidied(h.String()) != text || len(h.shape) > mostAxes {
		return h, errDamagedHeader
	}
	const widestElement = 8
	room := math.MaxInt / widestElement
	for _, length := range h.shape {
		if room /= max(length, 1); length < 0 || room == 0 {
			return h, fmt.Errorf("no array can have the shape %s that the header gives", h.shape)
		}
	}
	return h, nil
}

// framed returns the start of a file in version 1 of the format, padded so that the elements are aligned.
func framed(dictionary string) []byte {
	const alignment, preamble = 64, len(npy.Magic) + 4
	dictionary += strings.Repeat(" ", alignment-1-(preamble+len(dictionary))%alignment) + "\n"
	start := binary.LittleEndian.AppendUint16(slices.Concat(npy.Magic[:], []byte{1, 0}), uint16(len(dictionary)))
	return append(start, dictionary...)
}
