package ndarray

import (
	"encoding/binary"
	"io"
	"math"
)

// format is that of an array's file, in which its maps are written too.
type format interface {
	extension() string
	// begin writes the header of a map of the curves.
	begin(w io.Writer, c *Curves, holdsCodes bool) (*MapWriter, error)
}

// Extension returns that of the maps' files.
func (c *Curves) Extension() string { return c.format.extension() }

// NewMap begins a file with a number for each curve, in the order of reading. holdsCodes says that the numbers are whole, and under 256.
func (c *Curves) NewMap(w io.Writer, holdsCodes bool) (*MapWriter, error) {
	return c.format.begin(w, c, holdsCodes)
}

// writtenElement is a type in which maps are written.
type writtenElement uint8

const (
	float64Element writtenElement = iota
	float32Element
	uint8Element
)

// MapWriter writes a map's elements.
type MapWriter struct {
	to        io.Writer
	element   writtenElement
	bigEndian bool
	pending   []byte
	// compressor, unless it is nil, is what to leads through.
	compressor io.Closer
}

// Add appends an element.
func (m *MapWriter) Add(x float64) {
	switch {
	case m.element == uint8Element:
		m.pending = append(m.pending, uint8(x))
	case m.element == float32Element:
		m.pending = binary.LittleEndian.AppendUint32(m.pending, math.Float32bits(float32(x)))
	case m.bigEndian:
		m.pending = binary.BigEndian.AppendUint64(m.pending, math.Float64bits(x))
	default:
		m.pending = binary.LittleEndian.AppendUint64(m.pending, math.Float64bits(x))
	}
}

// Flush writes the elements that have been added.
func (m *MapWriter) Flush() error {
	_, err := m.to.Write(m.pending)
	m.pending = m.pending[:0]
	return err
}

// Close ends the file. It does not close the writer that it was given.
func (m *MapWriter) Close() error {
	if err := m.Flush(); err != nil || m.compressor == nil {
		return err
	}
	return m.compressor.Close()
}
