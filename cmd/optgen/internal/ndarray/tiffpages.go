package ndarray

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

// The tags of a TIFF's directory that matter here. See TIFF 6.0, and the BigTIFF extension.
const (
	subfileTag      = 254
	widthTag        = 256
	heightTag       = 257
	bitsTag         = 258
	compressionTag  = 259
	photometricTag  = 262
	fillOrderTag    = 266
	descriptionTag  = 270
	stripOffsetsTag = 273
	samplesTag      = 277
	stripRowsTag    = 278
	stripBytesTag   = 279
	predictorTag    = 317
	tileWidthTag    = 322
	tileHeightTag   = 323
	tileOffsetsTag  = 324
	tileBytesTag    = 325
	sampleFormatTag = 339
)

// fieldSizes has the bytes in a value of each of the types that those tags use.
var fieldSizes = map[uint64]int{1: 1, 2: 1, 3: 2, 4: 4, 13: 4, 16: 8, 18: 8}

var errDamagedTIFF = errors.New("the TIFF file is damaged or cut short")

// tiffFile reads the directories of a TIFF, each of which describes a page.
type tiffFile struct {
	*io.SectionReader
	order binary.ByteOrder
	// An offset has wordSize bytes, and the count of a directory's entries countSize. Both are 8 in a BigTIFF.
	wordSize, countSize int
}

func (in *Input) isTIFF() bool { return in.begins("II*\x00", "MM\x00*", "II+\x00", "MM\x00+") }

// bytesAt refuses what lies beyond the file before it allocates.
func (f *tiffFile) bytesAt(offset, count uint64, size int) ([]byte, error) {
	if whole := uint64(f.Size()); offset > whole || count > (whole-offset)/uint64(size) {
		return nil, errDamagedTIFF
	}
	b := make([]byte, count*uint64(size))
	_, err := io.ReadFull(io.NewSectionReader(f, int64(offset), int64(len(b))), b)
	return b, err
}

// number reads an unsigned integer that fills b.
func (f *tiffFile) number(b []byte) (n uint64) {
	for i := range b {
		if f.order == binary.LittleEndian {
			i = len(b) - 1 - i
		}
		n = n<<8 | uint64(b[i])
	}
	return n
}

// directory has a page's fields by their tags.
type directory struct {
	fields      map[uint64][]uint64
	description string
}

// get returns a field's first value, or that default.
func (d *directory) get(tag, otherwise uint64) uint64 {
	if values := d.fields[tag]; len(values) > 0 {
		return values[0]
	}
	return otherwise
}

// eachDirectory visits those of the file in order, but for thumbnails.
func (f *tiffFile) eachDirectory(visit func(d *directory) error) error {
	start, err := f.bytesAt(0, 8, 1)
	if err != nil {
		return err
	}
	if f.order, f.wordSize, f.countSize = binary.LittleEndian, 4, 2; start[0] == 'M' {
		f.order = binary.BigEndian
	}
	if f.number(start[2:4]) == '+' {
		f.wordSize, f.countSize = 8, 8
	}
	seen := map[uint64]bool{}
	for link := uint64(f.wordSize); ; {
		word, err := f.bytesAt(link, 1, f.wordSize)
		offset := f.number(word)
		if err != nil || offset == 0 {
			return err
		}
		if seen[offset] {
			return errDamagedTIFF
		}
		seen[offset] = true
		var d *directory
		if d, link, err = f.readDirectory(offset); err == nil && d.get(subfileTag, 0)&1 == 0 {
			err = visit(d)
		}
		if err != nil {
			return err
		}
	}
}

// readDirectory also returns where the offset of the next one is.
func (f *tiffFile) readDirectory(offset uint64) (d *directory, link uint64, err error) {
	count, err := f.bytesAt(offset, 1, f.countSize)
	if err != nil {
		return nil, 0, err
	}
	entrySize := 4 + 2*f.wordSize
	entries, err := f.bytesAt(offset+uint64(f.countSize), f.number(count), entrySize)
	d, link = &directory{fields: map[uint64][]uint64{}}, offset+uint64(f.countSize+len(entries))
	for ; err == nil && len(entries) > 0; entries = entries[entrySize:] {
		tag, size, count := f.number(entries[:2]), fieldSizes[f.number(entries[2:4])], f.number(entries[4:][:f.wordSize])
		if size == 0 || tag > sampleFormatTag || d.fields[tag] != nil {
			continue
		}
		values := entries[4+f.wordSize:][:f.wordSize]
		if count > uint64(f.wordSize/size) {
			if values, err = f.bytesAt(f.number(values), count, size); err != nil {
				break
			}
		}
		if tag == descriptionTag {
			d.description = string(values[:count])
			continue
		}
		for i := range int(count) {
			d.fields[tag] = append(d.fields[tag], f.number(values[i*size:][:size]))
		}
	}
	return d, link, err
}

// ImageJ, OME and tifffile each say in the first page's description how the pages are arranged.
var (
	describedPages = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=(\d+)|^\{.*"shape": \[(\d+), \d+, \d+\]`)
	pageAxes       = regexp.MustCompile(`\n(?:channels|slices|frames)=(\d+)|\bSize[CZT]="(\d+)"`)
	savedShape     = regexp.MustCompile(`^\{.*"shape": \[([\d, ]+)\]`)
)

// checkArrangement refuses pages that run over two things at once, such as channels and times. They would be fitted as one curve.
func (d *directory) checkArrangement() error {
	const imageAxes = 2

	axes := 0
	for _, match := range pageAxes.FindAllStringSubmatch(d.description, 3) {
		if match[1]+match[2] != "1" {
			axes++
		}
	}
	if match := savedShape.FindStringSubmatch(d.description); match != nil {
		lengths := digits.FindAllString(match[1], -1)
		for _, length := range lengths[:max(len(lengths)-imageAxes, 0)] {
			if length != "1" {
				axes++
			}
		}
	}
	if axes > 1 {
		return fmt.Errorf("the pages of this TIFF run over %d axes, such as channels and times: save one series of pages", axes)
	}
	return nil
}

// pagesDescribed returns how many pages there are said to be. In ImageJ's files of over 4 GB they follow the first, and have no directories.
func (d *directory) pagesDescribed() int {
	match := describedPages.FindStringSubmatch(d.description)
	if match == nil {
		return 1
	}
	pages, _ := strconv.Atoi(match[1] + match[2]) // too many are the greatest int
	return pages
}
