package ndarray

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/image/tiff/lzw"
)

// The compressions, predictors and formats of samples that can be read.
const (
	uncompressed, byLZW, byDeflate, byOldDeflate, byPackBits = 1, 5, 8, 32946, 32773
	noPredictor, byDifferences, byFloatDifferences           = 1, 2, 3
	unsignedSamples, signedSamples, floatSamples             = 1, 2, 3
)

// mostExpansion is more bytes than one byte can stand for under any of those compressions, even if each bit becomes a byte.
const mostExpansion = 1 << 14

// page is a directory that has been checked. Its pixels lie in blocks, which are strips or tiles.
type page struct {
	width, height, bits     int
	element                 elementType
	compression, predictor  uint64
	blockWidth, blockHeight int
	offsets, counts         []uint64
}

func (f *tiffFile) pageOf(d *directory) (p page, err error) {
	size := func(tag, otherwise uint64) int { return int(min(d.get(tag, otherwise), math.MaxInt32)) }
	p = page{width: size(widthTag, 0), height: size(heightTag, 0), bits: size(bitsTag, 1), compression: d.get(compressionTag, uncompressed), predictor: d.get(predictorTag, noPredictor)}
	p.blockWidth, p.blockHeight, p.offsets, p.counts = p.width, min(size(stripRowsTag, math.MaxInt32), p.height), d.fields[stripOffsetsTag], d.fields[stripBytesTag]
	if d.fields[tileOffsetsTag] != nil {
		p.blockWidth, p.blockHeight, p.offsets, p.counts = size(tileWidthTag, 0), size(tileHeightTag, 0), d.fields[tileOffsetsTag], d.fields[tileBytesTag]
	}
	code := fmt.Sprint(map[uint64]string{unsignedSamples: "u", signedSamples: "i", floatSamples: "f"}[d.get(sampleFormatTag, unsignedSamples)], p.bits/8)
	if p.bits == 1 {
		code = "b1"
	}
	var known bool
	switch p.element, known = typeOf(code, f.order == binary.BigEndian); {
	case d.get(samplesTag, 1) != 1:
		return p, fmt.Errorf("each pixel has %d samples, as in a colour picture: save one channel, with tifffile's photometric='minisblack'", d.get(samplesTag, 1))
	case !known || p.bits%8 > 0 && p.bits > 1 || d.get(fillOrderTag, 1) != 1:
		return p, fmt.Errorf("the samples have %d bits, and only whole bytes of integers or floats can be read, or single bits", p.bits)
	case !slices.Contains([]uint64{uncompressed, byLZW, byDeflate, byOldDeflate, byPackBits}, p.compression) || p.predictor > byFloatDifferences:
		return p, fmt.Errorf("the TIFF has compression %d and predictor %d: save it with LZW, Deflate, PackBits or none", p.compression, p.predictor)
	case min(p.width, p.height, p.blockWidth, p.blockHeight) < 1 || len(p.offsets) != p.across()*((p.height-1)/p.blockHeight+1) || len(p.counts) != len(p.offsets):
		return p, errDamagedTIFF
	}
	for b, offset := range p.offsets {
		whole, needed := uint64(f.Size()), float64(p.rowBytes())*float64(p.rowsOf(b))
		if p.compression != uncompressed {
			needed /= mostExpansion
		}
		if offset > whole || p.counts[b] > whole-offset || float64(p.counts[b]) < needed {
			return p, fmt.Errorf("%w: it does not hold a page of %d by %d pixels", errDamagedTIFF, p.height, p.width)
		}
	}
	return p, nil
}

func (p *page) across() int   { return (p.width-1)/p.blockWidth + 1 }
func (p *page) rowBytes() int { return (p.blockWidth*p.bits + 7) / 8 }

// rowsOf returns how many of the page's rows a block has.
func (p *page) rowsOf(block int) int {
	return min(p.blockHeight, p.height-block/p.across()*p.blockHeight)
}

// beginTIFF unpacks the pages into a temporary file, as an array of the shape (pages, height, width). It first checks them all.
func (a *Array) beginTIFF() error {
	if err := a.spool(math.MaxInt64); err != nil {
		return err
	}
	f := &tiffFile{SectionReader: a.file}
	var first page
	pages, described := 0, 0
	err := f.eachDirectory(func(d *directory) error {
		p, err := f.pageOf(d)
		if pages++; err == nil && pages == 1 {
			first, described, err = p, d.pagesDescribed(), d.checkArrangement()
		}
		if err == nil && (p.width != first.width || p.height != first.height || p.element != first.element) {
			return fmt.Errorf("page %d has %d by %d %s pixels, but page 1 has %d by %d of %s", pages, p.height, p.width, p.element.name, first.height, first.width, first.element.name)
		}
		return err
	})
	// The description is trusted only where the other pages have no directories.
	if pages > 1 {
		described = pages
	}
	a.Shape, a.element, a.format = Shape{described, first.height, first.width}, first.element, tiffFormat{}
	switch {
	case err != nil:
		return err
	case pages == 0, !a.Shape.isPossible(), a.bytes()/mostExpansion > f.Size(), described < pages, described > pages && first.compression != uncompressed:
		return errDamagedTIFF
	case described > pages:
		return a.locate(a.Shape, false, int64(first.offsets[0]))
	}
	out, err := a.temporary()
	if err != nil {
		return err
	}
	at := int64(0)
	err = f.eachDirectory(func(d *directory) error {
		p, err := f.pageOf(d)
		for b := 0; err == nil && b < len(p.offsets); b++ {
			err = f.unpack(&p, b, io.NewOffsetWriter(out, at))
		}
		at += a.bytes() / int64(pages)
		return err
	})
	if err != nil {
		return err
	}
	a.file = io.NewSectionReader(out, 0, a.bytes())
	return a.locate(a.Shape, false, 0)
}

// unpack writes a block of a page to its places in out, a row at a time.
func (f *tiffFile) unpack(p *page, block int, out *io.OffsetWriter) (err error) {
	r := io.Reader(io.NewSectionReader(f, int64(p.offsets[block]), int64(p.counts[block])))
	switch p.compression {
	case byLZW:
		r = lzw.NewReader(r, lzw.MSB, 8)
	case byDeflate, byOldDeflate:
		if r, err = zlib.NewReader(r); err != nil {
			return damaged(err)
		}
	case byPackBits:
		r = &packBits{from: bufio.NewReader(r)}
	}
	top, left, size := block/p.across()*p.blockHeight, block%p.across()*p.blockWidth, p.element.size
	packed, row := make([]byte, p.rowBytes()), make([]byte, p.blockWidth*size)
	for y := top; y < top+p.rowsOf(block); y++ {
		if _, err := io.ReadFull(r, packed); err != nil {
			return damaged(err)
		}
		f.restore(p, row, packed)
		if _, err := out.WriteAt(row[:min(p.blockWidth, p.width-left)*size], (int64(y)*int64(p.width)+int64(left))*int64(size)); err != nil {
			return err
		}
	}
	return nil
}

// restore undoes the predictor in a row, or gives each of its bits a byte.
func (f *tiffFile) restore(p *page, row, packed []byte) {
	size := p.element.size
	// place returns that of a sample's byte, counted from the least significant.
	place := func(sample, b int) int {
		if p.element.bigEndian {
			return sample*size + size - 1 - b
		}
		return sample*size + b
	}
	switch {
	case p.bits == 1:
		for i := range row {
			row[i] = packed[i/8] >> (7 - i%8) & 1
		}
	case p.predictor == byDifferences:
		sum := uint64(0)
		for sample := range p.blockWidth {
			sum += f.number(packed[sample*size:][:size])
			for b := range size {
				row[place(sample, b)] = byte(sum >> (8 * b))
			}
		}
	case p.predictor == byFloatDifferences:
		// The row has every sample's most significant byte, then the next, and so on. Each byte is a difference from the last.
		sum := byte(0)
		for i, difference := range packed {
			sum += difference
			row[place(i%p.blockWidth, size-1-i/p.blockWidth)] = sum
		}
	default:
		copy(row, packed)
	}
}

// packBits decodes runs: a count n from 0 to 127 is followed by n + 1 bytes, and one from -127 to -1 by a byte that stands 1 - n times.
type packBits struct {
	from *bufio.Reader
	run  []byte
	room [128]byte
}

func (p *packBits) Read(b []byte) (int, error) {
	for len(p.run) == 0 {
		count, err := p.from.ReadByte()
		if n := int(int8(count)); err == nil && n >= 0 {
			p.run = p.room[:n+1]
			_, err = io.ReadFull(p.from, p.run)
		} else if err == nil && n > math.MinInt8 {
			p.run = p.room[:1-n]
			p.run[0], err = p.from.ReadByte()
			for i := range p.run {
				p.run[i] = p.run[0]
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(b, p.run)
	p.run = p.run[n:]
	return n, nil
}

type tiffFormat struct{}

func (tiffFormat) extension() string { return ".tif" }

// begin writes one page of float32, in one strip that follows its directory.
func (tiffFormat) begin(w io.Writer, c *Curves, _ bool) (*MapWriter, error) {
	const long, blackIsZero, fields, firstPixel = 4, 1, 10, 144

	height, width := 1, c.Leading.Size()
	if len(c.Leading) > 1 {
		width = c.Leading[len(c.Leading)-1]
		height = c.Leading.Size() / width
	}
	if 4*int64(c.Leading.Size()) > math.MaxUint32-firstPixel {
		return nil, errors.New("a map would be over the 4 GB that a TIFF holds")
	}
	le := binary.LittleEndian
	b := le.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), fields)
	for _, field := range [fields][2]int{
		{widthTag, width}, {heightTag, height}, {bitsTag, 32}, {compressionTag, uncompressed}, {photometricTag, blackIsZero},
		{stripOffsetsTag, firstPixel}, {samplesTag, 1}, {stripRowsTag, height}, {stripBytesTag, 4 * width * height}, {sampleFormatTag, floatSamples},
	} {
		// The standard allows only a short in some fields. In this byte order it has the bytes of the long.
		kind := uint16(long)
		if field[1] <= math.MaxUint16 {
			kind--
		}
		b = le.AppendUint32(le.AppendUint32(le.AppendUint16(le.AppendUint16(b, uint16(field[0])), kind), 1), uint32(field[1]))
	}
	_, err := w.Write(append(b, make([]byte, firstPixel-len(b))...))
	return &MapWriter{to: w, element: float32Element}, err
}
