// Package table reads columns of numbers from data files as people save them: delimited text in
// the usual encodings, and xlsx workbooks.
//
// Either kind becomes a source of lines. The first lines settle the layout (the delimiter, the
// header, where the data start), and the rest are streamed through it. A line that might be data
// is never passed over without an error or a note.
package table

import (
	"bufio"
	"errors"
	"io"
)

// Table is the part of a file that Options asked for.
type Table struct {
	Columns [][]float64 // in the order of Options.Columns
	Headers []string    // each one's header as the file has it (with units), or ""
	Groups  []string    // with groups: their distinct names, in order of first appearance
	GroupOf []int32     // with groups: each row's index into Groups
	Inputs  [][]float64 // for each of Options.Inputs, its value in each group, or NaN if it has none
	Skipped int         // rows dropped under SkipMissing
	Notes   []string    // plain-words notices for the report's warnings

	lines lineIndex
}

// Rows returns the number of data rows.
func (t *Table) Rows() int { return t.lines.rows }

// Line returns the file's line (the sheet's row) of a data row. Rows count from 0, lines from 1.
func (t *Table) Line(row int) int { return t.lines.line(row) }

// Read reads the columns that opts names. The name is for messages: an error has a line
// "name:line:column: message" for each fault, up to a limit.
func Read(name string, r io.Reader, opts Options) (*Table, error) {
	req, err := newRequest(opts)
	if err != nil {
		return nil, err
	}
	return read(name, r, req)
}

func read(name string, r io.Reader, req *request) (*Table, error) {
	in := bufio.NewReaderSize(r, bufferSize)
	start, err := in.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fileError(name, "%w", err)
	}
	if isZip(start) {
		return readWorkbook(name, in, req)
	}
	if req.sheet != "" {
		return nil, fileError(name, "--sheet is for xlsx workbooks, and this is not one")
	}
	text, err := openText(in, start, req.encoding)
	if err != nil {
		return nil, fileError(name, "%w", err)
	}
	doc, err := openDocument(name, text, req)
	if err != nil {
		return nil, err
	}
	return doc.read()
}
