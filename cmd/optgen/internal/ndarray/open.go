package ndarray

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/internal/stop"
)

// peekBytes is how much of an Input can be looked at.
const peekBytes = 1 << 16

// Input is a file or a stream whose first bytes can be looked at before anything reads it.
type Input struct {
	*bufio.Reader
	name string
	file *io.SectionReader // the same bytes, if they are those of a regular file
}

// NewInput prepares r, which has that name in messages.
func NewInput(name string, r io.Reader) *Input {
	in := &Input{Reader: bufio.NewReaderSize(r, peekBytes), name: name}
	if file, ok := r.(*os.File); ok {
		info, statErr := file.Stat()
		if at, err := file.Seek(0, io.SeekCurrent); statErr == nil && err == nil && info.Mode().IsRegular() {
			in.file = io.NewSectionReader(file, at, info.Size()-at)
		}
	}
	return in
}

// start returns up to n of the first bytes. Whoever reads on meets any error again.
func (in *Input) start(n int) []byte {
	start, _ := in.Peek(n)
	return start
}

func (in *Input) begins(prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return string(in.start(len(prefix))) == prefix })
}

// IsArray reports whether the input is in one of the formats that Open reads, or is a damaged file that has the name of one.
func (in *Input) IsArray() bool {
	const looked = 512

	named := slices.Contains([]string{".npy", ".npz", ".nii", ".tif", ".tiff"}, filepath.Ext(strings.TrimSuffix(strings.ToLower(in.name), ".gz")))
	return in.begins(magic) || in.isArchive() || in.isTIFF() || in.isNIfTI() || named && bytes.Contains(in.start(looked), []byte{0, 0})
}

// Array is an array whose elements have yet to be read.
type Array struct {
	// Name is for messages. That of an archive's member is as in "run.npz[counts]".
	Name  string
	Shape Shape
	// Fortran says that the first index runs fastest in the file.
	Fortran bool

	format  format
	element elementType
	// Unless slope is zero, each element stands for slope times itself, plus intercept.
	slope, intercept float64
	// pagesLast says that the file has one whole image after another, which the last index counts.
	pagesLast bool
	stream    io.Reader         // from the first element on
	file      *io.SectionReader // the same bytes, or nil if they can only be read in turn
	archive   *archive          // that it is a member of, or nil
	spools    []*os.File
}

// Open reads an array's header. If the input is an archive, choose is given the names of its arrays, and returns the one to open.
func Open(in *Input, choose func(names []string) (string, error)) (*Array, error) {
	a := &Array{Name: in.name, stream: in, file: in.file}
	var err error
	switch {
	case in.isArchive():
		err = a.beginArchive(choose)
	case in.isTIFF():
		err = a.beginTIFF()
	case in.isNIfTI():
		err = a.beginNIfTI(in.begins(gzipMagic))
	case in.begins(magic):
		err = a.beginNumPy()
	default:
		err = errors.New("this is not a NumPy, NIfTI or TIFF file, or its beginning is damaged")
	}
	if err != nil {
		a.Close()
		return nil, fmt.Errorf("%s: %w", a.Name, err)
	}
	return a, nil
}

// Type returns the name of the elements' type, such as uint16.
func (a *Array) Type() string { return a.element.name }

func impossible(shape Shape) error {
	return fmt.Errorf("no array can have the shape %s that the header gives", shape)
}

// locate follows a header, which the stream has passed. The elements begin at that offset.
func (a *Array) locate(shape Shape, fortran bool, offset int64) error {
	// The two orders are the same unless two axes are longer than 1.
	a.Shape, a.Fortran = shape, fortran && len(shape.Squeezed()) > 1
	if a.file != nil {
		a.file = io.NewSectionReader(a.file, offset, max(a.file.Size()-offset, 0))
	} else if a.Fortran {
		if err := a.spool(a.bytes() + 1); err != nil {
			return err
		}
	}
	if a.file != nil {
		if a.stream = a.file; a.file.Size() < a.bytes() {
			return a.cutShort(a.file.Size())
		}
	}
	return nil
}

func (a *Array) bytes() int64 { return int64(a.Shape.Size()) * int64(a.element.size) }

func (a *Array) cutShort(has int64) error {
	return fmt.Errorf("the file is cut short: an array of shape %s and dtype %s needs %d bytes, and it has %d", a.Shape, a.Type(), a.bytes(), has)
}

// temporary returns a new file, which Close removes.
func (a *Array) temporary() (*os.File, error) {
	defer stop.Hold()()
	file, err := os.CreateTemp("", "optgen-*.tmp")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file for the array: %w", err)
	}
	stop.Track(file.Name(), file)
	a.spools = append(a.spools, file)
	return file, nil
}

// spool copies at most so many bytes of a stream to a temporary file, so that they can be read in any order.
func (a *Array) spool(most int64) error {
	if a.file != nil {
		return nil
	}
	file, err := a.temporary()
	if err != nil {
		return err
	}
	size, err := io.Copy(file, io.LimitReader(a.stream, most))
	if _, ofFile := errors.AsType[*os.PathError](err); ofFile {
		return fmt.Errorf("cannot copy the array to a temporary file: %w", err)
	} else if err != nil {
		return damaged(err)
	}
	a.file = io.NewSectionReader(file, 0, size)
	return nil
}

// damaged describes the error of a decompressor.
func damaged(err error) error { return fmt.Errorf("the file is damaged or cut short: %w", err) }

// Close removes the array's temporary files. It does not close the input.
func (a *Array) Close() {
	for _, file := range a.spools {
		file.Close()
		os.Remove(file.Name())
		stop.Forget(file.Name())
	}
}
