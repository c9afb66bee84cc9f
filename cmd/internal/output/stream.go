package output

import (
	"bytes"
	"io"
	"runtime"

	"github.com/optgen/optgen/cmd/internal/stop"
)

// Stream writes whole lines to an output that cannot be taken back, such as a
// pipe, so that a stop cuts no line. It remembers its first error.
type Stream struct {
	to      io.Writer
	pending []byte // the start of a line
	err     error
}

// NewStream returns a Stream that writes to w.
func NewStream(w io.Writer) *Stream { return &Stream{to: w} }

// atomicWrite returns PIPE_BUF: a pipe takes that many bytes whole or not at all.
func atomicWrite() int {
	if runtime.GOOS == "linux" {
		return 4096
	}
	return 512
}

// Write passes on the lines that b completes.
func (s *Stream) Write(b []byte) (int, error) {
	end := bytes.LastIndexByte(b, '\n') + 1
	if end > 0 {
		s.pending = append(s.pending, b[:end]...)
		if err := s.Flush(); err != nil {
			return 0, err
		}
	}
	s.pending = append(s.pending, b[end:]...)
	return len(b), s.err
}

// Flush writes an unfinished line, and returns the first error of any write.
func (s *Stream) Flush() error {
	for rest := s.pending; len(rest) > 0 && s.err == nil; {
		n := leadingLines(rest, atomicWrite())
		release := stop.HoldBriefly()
		_, s.err = s.to.Write(rest[:n])
		release()
		rest = rest[n:]
	}
	s.pending = s.pending[:0]
	return s.err
}

// Err returns the first error of any write.
func (s *Stream) Err() error { return s.err }

// Unwrap returns the writer that the lines go to.
func (s *Stream) Unwrap() io.Writer { return s.to }

// leadingLines returns the length of as many of b's lines as fit in most bytes, or else of its first.
func leadingLines(b []byte, most int) int {
	if len(b) <= most {
		return len(b)
	}
	if end := bytes.LastIndexByte(b[:most], '\n'); end >= 0 {
		return end + 1
	}
	if end := bytes.IndexByte(b, '\n'); end >= 0 {
		return end + 1
	}
	return len(b)
}
