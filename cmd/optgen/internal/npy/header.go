// Package npy reads and writes NumPy's .npy files a part at a time, so that an array need not fit in memory.
// The libraries for that format take only whole arrays.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// magic begins every file.
const magic = "\x93NUMPY"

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
	start := make([]byte, len(magic)+2)
	if _, err := io.ReadFull(r, start); err != nil {
		return h, 0, cutShort(err)
	}
	if !bytes.HasPrefix(start, []byte(magic)) {
		return h, 0, errNotNumPy
	}
	// Version 2 widens the header's length to four bytes. Version 3 differs from it only in the encoding of field names.
	var length [4]byte
	width := len(length)
	switch major := start[len(magic)]; major {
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

// The header is a Python dictionary with three entries, in any order. Writers differ in spaces, quotes and last commas, and Python 2 wrote 7L for 7.
var (
	entryPattern = regexp.MustCompile(`^(?:['"]descr['"]:(['"][^'"]*['"]|\[.*\])|['"]fortran_order['"]:(True|False)|['"]shape['"]:\(((?:-?\d+L?,)*(?:-?\d+L?)?)\))(?:,|$)`)
	digits       = regexp.MustCompile(`-?\d+`)
)

func parseHeader(dictionary string) (h header, err error) {
	rest, opens := strings.CutPrefix(strings.Join(strings.Fields(dictionary), ""), "{")
	rest, closes := strings.CutSuffix(rest, "}")
	seen := map[byte]bool{} // by the keys' first letters
	for rest != "" {
		entry := entryPattern.FindStringSubmatch(rest)
		if entry == nil || seen[entry[0][1]] {
			return h, errDamagedHeader
		}
		seen[entry[0][1]], rest = true, rest[len(entry[0]):]
		h.descr, h.fortran = h.descr+strings.ReplaceAll(entry[1], `"`, "'"), h.fortran || entry[2] == "True"
		for _, text := range digits.FindAllString(entry[3], -1) {
			length, err := strconv.Atoi(text)
			if err != nil {
				return h, errDamagedHeader
			}
			h.shape = append(h.shape, length)
		}
	}
	if !opens || !closes || len(seen) < 3 || len(h.shape) > mostAxes {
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
	const alignment, preamble = 64, len(magic) + 4
	dictionary += strings.Repeat(" ", alignment-1-(preamble+len(dictionary))%alignment) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dictionary)))
	return append(start, dictionary...)
}
