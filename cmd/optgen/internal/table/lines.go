package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"
)

const (
	bufferSize = 64 << 10
	maxLine    = 8 << 20
	maxCells   = 1 << 16 // in a line: four times the columns of a sheet
)

// A line is a line of text without its end, or a sheet's row. Its text is UTF-8.
type line struct {
	text    []byte
	number  int
	guessed bool // some bytes were not UTF-8, and were read as Windows-1252
}

func (l line) clone() line {
	l.text = bytes.Clone(l.text)
	return l
}

// A source yields lines, each valid until the next call.
type source interface {
	next() (line, bool)
	err() error
}

type textSource struct {
	scanner  *bufio.Scanner
	number   int
	repaired []byte
}

func newTextSource(r io.Reader) *textSource {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(make([]byte, bufferSize), maxLine)
	scanner.Split(scanLine)
	return &textSource{scanner: scanner}
}

func (s *textSource) next() (line, bool) {
	if !s.scanner.Scan() {
		return line{}, false
	}
	s.number++
	// Files that were joined end to end have marks in the middle too.
	l := line{text: bytes.TrimPrefix(s.scanner.Bytes(), []byte(byteOrderMark)), number: s.number}
	if !utf8.Valid(l.text) {
		s.repaired = appendRepaired(s.repaired[:0], l.text)
		l.text, l.guessed = s.repaired, true
	}
	return l, true
}

func (s *textSource) err() error {
	if errors.Is(s.scanner.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("line %d is longer than %d MB, so this is not a table with one row a line", s.number+1, maxLine>>20)
	}
	return s.scanner.Err()
}

// scanLine is a bufio.SplitFunc for lines that end in LF, CR LF or CR.
func scanLine(data []byte, atEOF bool) (advance int, token []byte, err error) {
	for i, b := range data {
		switch {
		case b > '\r':
		case b == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case b == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		case b == '\r' || b == '\n':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// A replay yields lines that were read ahead, then the rest of their source.
type replay struct {
	ahead []line
	source
}

func (r *replay) next() (line, bool) {
	if len(r.ahead) == 0 {
		return r.source.next()
	}
	l := r.ahead[0]
	r.ahead = r.ahead[1:]
	return l, true
}
