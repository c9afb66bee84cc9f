package ndarray

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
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

var errNotArray = errors.New("this is not a NumPy, NIfTI or TIFF file")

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
		return h, 0, errNotArray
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
	if !h.shape.isPossible() {
		return h, impossible(h.shape)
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

// beginNumPy reads the header of a .npy file.
func (a *Array) beginNumPy() error {
	h, offset, err := readHeader(a.stream)
	if err != nil {
		return err
	}
	if a.element, err = parseType(h.descr); err != nil {
		return err
	}
	a.format = numpyFormat{}
	if err := a.locate(h.shape, h.fortran, offset); err != nil {
		return err
	}
	if a.file != nil && a.file.Size() > a.bytes() {
		return a.overlong()
	}
	return nil
}

// overlong is an error because NumPy itself would read the first array alone, and say nothing of the rest.
func (a *Array) overlong() error {
	return fmt.Errorf("the file goes on after its array of shape %s, as when several are saved to one file: join them with numpy.stack", a.Shape)
}

type numpyFormat struct{}

func (numpyFormat) extension() string { return ".npy" }

func (numpyFormat) begin(w io.Writer, c *Curves, holdsCodes bool) (*MapWriter, error) {
	m, descr := &MapWriter{to: w, element: float64Element}, "'<f8'"
	if holdsCodes {
		m.element, descr = uint8Element, "'|u1'"
	}
	_, err := w.Write(framed(header{descr, c.Fortran && len(c.Leading) > 1, c.Leading}.String()))
	return m, err
}
