package ndarray

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
)

const gzipMagic = "\x1f\x8b"

// mostDeflation is the most bytes that one byte of a deflated stream can stand for.
const mostDeflation = 1032

// extensionFlags counts the bytes that follow a header, and say whether it has extensions.
const extensionFlags = 4

// niftiVersion has the places of the header's fields. A NIfTI-2 header has doubles and 64-bit lengths, where NIfTI-1 has floats and 16 bits.
type niftiVersion struct {
	size                                             int
	magic, dim, datatype, offset, scale, calibration int
	intent                                           int
	single, pair                                     string
	// These are the sizes of a length, of a real number and of the intent's code.
	lengthSize, realSize, intentSize int
}

var niftiVersions = []niftiVersion{
	{size: 348, magic: 344, dim: 40, datatype: 70, offset: 108, scale: 112, calibration: 124, intent: 68, single: "n+1\x00", pair: "ni1\x00", lengthSize: 2, realSize: 4, intentSize: 2},
	{size: 540, magic: 4, dim: 16, datatype: 12, offset: 168, scale: 176, calibration: 192, intent: 504, single: "n+2\x00", pair: "ni2\x00", lengthSize: 8, realSize: 8, intentSize: 4},
}

// niftiTypes has NumPy's code for each datatype that is a real number.
var niftiTypes = map[int64]string{2: "u1", 4: "i2", 8: "i4", 16: "f4", 64: "f8", 256: "i1", 512: "u2", 768: "u4", 1024: "i8", 1280: "u8"}

// nifti is a header.
type nifti struct {
	niftiVersion
	raw   []byte
	order binary.ByteOrder
}

// readNIfTI reads a header, and reports whether it is one. The first field is its size, which tells the version and the byte order.
func readNIfTI(r io.Reader) (h nifti, ok bool) {
	first := make([]byte, 4)
	if _, err := io.ReadFull(r, first); err != nil {
		return h, false
	}
	for _, v := range niftiVersions {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if int(order.Uint32(first)) == v.size {
				h = nifti{v, append(first, make([]byte, v.size-len(first))...), order}
				_, err := io.ReadFull(r, h.raw[len(first):])
				return h, err == nil && (h.hasMagic(v.single) || h.hasMagic(v.pair))
			}
		}
	}
	return h, false
}

func (h nifti) hasMagic(magic string) bool { return bytes.HasPrefix(h.raw[h.magic:], []byte(magic)) }

func (h nifti) integer(at, size int) int64 {
	if size == 2 {
		return int64(int16(h.order.Uint16(h.raw[at:])))
	}
	return int64(h.order.Uint64(h.raw[at:]))
}

func (h nifti) setInteger(at, size, value int) {
	if size == 2 {
		h.order.PutUint16(h.raw[at:], uint16(value))
	} else {
		h.order.PutUint64(h.raw[at:], uint64(value))
	}
}

func (h nifti) real(at int) float64 {
	if h.realSize == 4 {
		return float64(math.Float32frombits(h.order.Uint32(h.raw[at:])))
	}
	return math.Float64frombits(h.order.Uint64(h.raw[at:]))
}

// firstElement returns its offset, which NIfTI-1 has as a float. An offset within the header means that the elements follow it.
func (h nifti) firstElement() float64 {
	offset := h.real(h.offset)
	if h.realSize == 8 {
		offset = float64(h.integer(h.offset, 8))
	}
	return max(offset, float64(h.size+extensionFlags))
}

func (in *Input) isNIfTI() bool {
	const looked = 4096

	r := io.Reader(bytes.NewReader(in.start(looked)))
	if in.begins(gzipMagic) {
		var err error
		if r, err = gzip.NewReader(r); err != nil {
			return false
		}
	}
	_, ok := readNIfTI(r)
	return ok
}

func (a *Array) beginNIfTI(compressed bool) (err error) {
	const spatialAndTime, mostAxes = 4, 7

	most := math.MaxInt64 / 2.0
	if compressed {
		if a.file != nil {
			most = float64(a.file.Size()) * mostDeflation
		}
		if a.stream, err = gzip.NewReader(a.stream); err != nil {
			return damaged(err)
		}
		a.file = nil
	}
	h, _ := readNIfTI(a.stream)
	if h.hasMagic(h.pair) {
		return errors.New("this is the header of a NIfTI pair: save the image as one .nii file")
	}
	axes, datatype := int(h.integer(h.dim, h.lengthSize)), h.integer(h.datatype, 2)
	if axes < 1 || axes > mostAxes {
		return fmt.Errorf("the NIfTI header is damaged: it gives %d axes", axes)
	}
	for axis := 1; axis <= axes; axis++ {
		a.Shape = append(a.Shape, int(h.integer(h.dim+axis*h.lengthSize, h.lengthSize)))
	}
	for len(a.Shape) > spatialAndTime && a.Shape[len(a.Shape)-1] == 1 {
		a.Shape = a.Shape[:len(a.Shape)-1]
	}
	var known bool
	a.element, known = typeOf(niftiTypes[datatype], h.order == binary.BigEndian)
	offset := h.firstElement()
	switch {
	case !known:
		return fmt.Errorf("the NIfTI datatype is %d, and only integers and floats of up to 64 bits can be read: for complex data, save the moduli", datatype)
	case !a.Shape.isPossible() || a.Shape.Size() == 0:
		return impossible(a.Shape)
	case !(offset+float64(a.bytes()) <= most):
		return fmt.Errorf("the file is cut short: it is far too small for the array of shape %s that its header gives", a.Shape)
	}
	if slope := h.real(h.scale); slope-slope == 0 {
		if a.slope, a.intercept = slope, h.real(h.scale+h.realSize); math.IsNaN(a.intercept) {
			a.intercept = 0
		}
	}
	if a.format = h; a.file == nil {
		if _, err := io.CopyN(io.Discard, a.stream, int64(offset)-int64(h.size)); err != nil {
			return damaged(err)
		}
	}
	return a.locate(a.Shape, true, int64(offset))
}

func (nifti) extension() string { return ".nii.gz" }

// begin keeps the stack's header, and so its geometry, but for what describes the values.
func (h nifti) begin(w io.Writer, c *Curves, holdsCodes bool) (*MapWriter, error) {
	const asFloat64, asUint8 = 64, 2

	h.raw = append(slices.Clone(h.raw), make([]byte, extensionFlags)...)
	h.setInteger(h.dim, h.lengthSize, max(len(c.Leading), 1))
	for axis := range 7 {
		h.setInteger(h.dim+(1+axis)*h.lengthSize, h.lengthSize, 1)
	}
	for axis, length := range c.Leading {
		h.setInteger(h.dim+(1+axis)*h.lengthSize, h.lengthSize, length)
	}
	compressor, _ := gzip.NewWriterLevel(w, gzip.HuffmanOnly) // the level is valid
	m, datatype, bits := &MapWriter{to: compressor, compressor: compressor, element: float64Element, bigEndian: h.order == binary.BigEndian}, asFloat64, 64
	if holdsCodes {
		m.element, datatype, bits = uint8Element, asUint8, 8
	}
	h.setInteger(h.datatype, 2, datatype)
	h.setInteger(h.datatype+2, 2, bits)
	if h.realSize == 4 {
		h.order.PutUint32(h.raw[h.offset:], math.Float32bits(float32(len(h.raw))))
	} else {
		h.setInteger(h.offset, 8, len(h.raw))
	}
	clear(h.raw[h.scale:][:2*h.realSize])
	clear(h.raw[h.calibration:][:2*h.realSize])
	clear(h.raw[h.intent:][:h.intentSize])
	_, err := compressor.Write(h.raw)
	return m, err
}
