package table

import (
	"bytes"
	"io"
)

// ReadMatrix reads a square matrix, with or without a header and a column of labels. It returns
// the values row by row, and the number of rows. Of opts it uses only the fields that say how the
// file is written.
func ReadMatrix(name string, r io.Reader, opts Options) ([]float64, int, error) {
	req, err := newRequest(Options{Delimiter: opts.Delimiter, Decimal: opts.Decimal, Encoding: opts.Encoding, Sheet: opts.Sheet, SkipLines: opts.SkipLines})
	if err != nil {
		return nil, 0, err
	}
	req.matrix = true
	t, err := read(name, r, req)
	if err != nil {
		return nil, 0, err
	}
	n, first := len(t.Columns), 0
	if t.Rows() == n+1 && countsColumns(t.Columns) {
		first = 1
	}
	if t.Rows()-first != n {
		rep := report{name: name}
		rep.fault(place{t.Line(0), 1}, "the matrix must be square, but it has %s and %s", plural(t.Rows(), "row"), plural(n, "column"))
		return nil, 0, rep.err()
	}
	values := make([]float64, n*n)
	for j, column := range t.Columns {
		for i, v := range column[first:] {
			values[i*n+j] = v
		}
	}
	return values, n, nil
}

// countsColumns recognises a first row of 0, 1, 2... or 1, 2, 3... as a header.
func countsColumns(columns [][]float64) bool {
	for j, column := range columns {
		if from := column[0] - float64(j); from != columns[0][0] || from != 0 && from != 1 {
			return false
		}
	}
	return true
}

// chooseMatrixColumns takes every column but a first one of labels, which shows by holding text
// or by an empty corner above it.
func (doc *document) chooseMatrixColumns() {
	for c, filled := range doc.filled {
		if filled {
			doc.columns = append(doc.columns, c)
		}
	}
	if len(doc.columns) < 2 {
		return
	}
	corner, top := doc.columns[0], doc.records[doc.first]
	if doc.header == nil && top.kind(corner) == empty && doc.labelsAgree() {
		doc.header, doc.first = top, doc.first+1
	}
	if !doc.numbers[corner] || doc.header != nil && doc.headers[corner] == "" {
		doc.columns = doc.columns[1:]
	}
}

// labelsAgree reports whether the first row and the first column hold the same labels, as far as
// the head shows. With an empty corner, that tells numbered labels from values.
func (doc *document) labelsAgree() bool {
	top, below := doc.records[doc.first], doc.records[doc.first+1:]
	for i, c := range doc.columns[1:min(len(doc.columns), len(below)+1)] {
		if !bytes.Equal(textAt(top.cells, c), textAt(below[i].cells, doc.columns[0])) {
			return false
		}
	}
	return len(below) > 0
}
