package npy

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/internal/stop"
)

var errNotNumPy = errors.New("this is not a NumPy array, as numpy.save writes it")

// Input is a file or a stream whose first bytes can be looked at before anything reads it.
type Input struct {
	*bufio.Reader
	name string
	file *io.SectionReader // the same bytes, if they are those of a regular file
}

// NewInput prepares r, which has that name in messages.
func NewInput(name string, r io.Reader) *Input {
	in := &Input{Reader: bufio.NewReader(r), name: name}
	if file, ok := r.(*os.File); ok {
		info, statErr := file.Stat()
		if at, err := file.Seek(0, io.SeekCurrent); statErr == nil && err == nil && info.Mode().IsRegular() {
			in.file = io.NewSectionReader(file, at, info.Size()-at)
		}
	}
	return in
}

// IsNumPy reports whether the input is a .npy file or a .npz archive.
func (in *Input) IsNumPy() bool {
	start, _ := in.Peek(len(magic)) // whoever reads on meets the error again
	return string(start) == magic || in.isArchive()
}

// isArchive tells a .npz file from other zip files, such as workbooks, by the name of its first member.
func (in *Input) isArchive() bool {
	const lengthAt, nameAt = 26, 30
	start, err := in.Peek(nameAt)
	if err != nil || !bytes.HasPrefix(start, []byte("PK\x03\x04")) {
		return false
	}
	start, err = in.Peek(nameAt + int(binary.LittleEndian.Uint16(start[lengthAt:])))
	return err == nil && bytes.HasSuffix(start, []byte(".npy"))
}

// Array is an array whose elements have yet to be read.
type Array struct {
	// Name is for messages. That of an archive's member is as in "run.npz[counts]".
	Name  string
	Shape Shape
	// Fortran says that the first index runs fastest in the file.
	Fortran bool

	element elementType
	stream  io.Reader         // from the first element on
	file    *io.SectionReader // the same bytes, or nil if they can only be read in turn
	spools  []*os.File
}

// ErrSeveral is wrapped by Open's error for an archive in which no one array is chosen.
var ErrSeveral = errors.New("the archive has several arrays")

// Open reads an array's header. In an archive with several arrays, member chooses one.
func Open(in *Input, member string) (*Array, error) {
	a := &Array{Name: in.name, stream: in, file: in.file}
	var err error
	if in.isArchive() {
		err = a.enter(member)
	} else if member != "" {
		err = fmt.Errorf("this is not a .npz archive, so it has no array %q to choose", member)
	}
	if err == nil {
		err = a.begin()
	}
	if err != nil {
		a.Close()
		return nil, fmt.Errorf("%s: %w", a.Name, err)
	}
	return a, nil
}

// Type returns the dtype's name, such as uint16.
func (a *Array) Type() string { return a.element.name }

// enter goes from an archive to one of its members.
func (a *Array) enter(member string) error {
	if err := a.spool(math.MaxInt64); err != nil {
		return err
	}
	archive, err := zip.NewReader(a.file, a.file.Size())
	if err != nil {
		return errors.New("the .npz archive is damaged or cut short")
	}
	var names []string
	for _, file := range archive.File {
		names = append(names, strings.TrimSuffix(file.Name, ".npy"))
	}
	chosen := slices.Index(names, member)
	switch {
	case member == "" && len(names) == 1:
		chosen = 0
	case member == "":
		return fmt.Errorf("%w (%.200s)", ErrSeveral, strings.Join(names, ", "))
	case chosen < 0:
		return fmt.Errorf("the archive has no array %q; it has %.200s", member, strings.Join(names, ", "))
	}
	a.Name, a.file = a.Name+"["+names[chosen]+"]", nil
	a.stream, err = archive.File[chosen].Open()
	return err
}

func (a *Array) begin() error {
	h, offset, err := readHeader(a.stream)
	if err != nil {
		return err
	}
	if a.element, err = parseType(h.descr); err != nil {
		return err
	}
	// The two orders are the same unless two axes are longer than 1.
	a.Shape, a.Fortran = h.shape, h.fortran && len(h.shape) > 0 && slices.Max(h.shape) < h.shape.Size()
	if a.file != nil {
		a.file = io.NewSectionReader(a.file, offset, a.file.Size()-offset)
	} else if a.Fortran {
		if err := a.spool(a.bytes() + 1); err != nil {
			return err
		}
	}
	switch {
	case a.file != nil && a.file.Size() < a.bytes():
		return a.cutShort(a.file.Size())
	case a.file != nil && a.file.Size() > a.bytes():
		return a.overlong()
	}
	return nil
}

func (a *Array) bytes() int64 { return int64(a.Shape.Size()) * int64(a.element.size) }

func (a *Array) cutShort(has int64) error {
	return fmt.Errorf("the file is cut short: an array of shape %s and dtype %s needs %d bytes, and it has %d", a.Shape, a.Type(), a.bytes(), has)
}

// overlong is an error because NumPy itself would read the first array alone, and say nothing of the rest.
func (a *Array) overlong() error {
	return fmt.Errorf("the file goes on after its array of shape %s, as when several are saved to one file: join them with numpy.stack", a.Shape)
}

// spool copies at most so many bytes of a stream to a temporary file, so that they can be read in any order.
func (a *Array) spool(most int64) error {
	if a.file != nil {
		return nil
	}
	release := stop.Hold()
	file, err := os.CreateTemp("", "optgen-*.npy")
	if err == nil {
		stop.Track(file.Name())
		a.spools = append(a.spools, file)
	}
	release()
	var size int64
	if err == nil {
		size, err = io.Copy(file, io.LimitReader(a.stream, most))
	}
	if err != nil {
		return fmt.Errorf("cannot copy the array to a temporary file: %w", err)
	}
	a.file = io.NewSectionReader(file, 0, size)
	return nil
}

// Close removes the array's temporary files. It does not close the input.
func (a *Array) Close() {
	for _, file := range a.spools {
		file.Close()
		os.Remove(file.Name())
		stop.Forget(file.Name())
	}
}
