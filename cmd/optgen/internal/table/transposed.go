package table

import (
	"bytes"
	"slices"
)

// A plate reader may give each well a row, under a row of times. For --wide such a table is turned, and then read like any other.

// turned is a document whose rows, from one line on, are to become columns.
type turned struct {
	*document
	delimiter delimiter
	first     *record
}

// transposed returns the document as one to be turned, if its head ends in rows that each have a name and then values, and no header is above them.
// The first of those rows must have no value twice, as times do not.
func (doc *document) transposed(delimiters []delimiter) *turned {
	const fewestRows, fewestValues = 2, 3

	for i := 0; doc.req.wide != "" && !doc.req.isTurned && i < len(delimiters); i++ {
		records := slices.DeleteFunc(newSurvey(doc.head, delimiters[i]).records, func(r *record) bool { return r.comment })
		isNamedRow := func(r *record) bool {
			return r.kind(0) == wording && r.count(wording) == 1 && r.count(numeric)+r.count(coded)+r.count(missing) >= fewestValues
		}
		first := len(records)
		for first > 0 && isNamedRow(records[first-1]) {
			first--
		}
		if len(records)-first < fewestRows || first > 0 && filledWidth(records[first-1].cells) >= filledWidth(records[first].cells)-1 {
			continue
		}
		if !hasDuplicates(delimiters[i].names(records[first].text)) {
			return &turned{doc, delimiters[i], records[first]}
		}
	}
	return nil
}

// open reads all the rows, and returns the document that has them as its columns.
func (t *turned) open() (*document, error) {
	var lines [][]byte
	rows := &replay{t.head[t.first.begin:], t.rest}
	for l, ok := rows.next(); ok; l, ok = rows.next() {
		cells, _ := t.delimiter.split(nil, l.text)
		if _, isComment := t.delimiter.comment(l.text); isComment || firstFilled(cells) < 0 {
			continue
		}
		if lines == nil {
			lines = make([][]byte, filledWidth(cells))
		}
		if filledWidth(cells) > len(lines) {
			t.fault(place{l.number, 1}, "this row has more values than the one on line %d, which has those that the curves share", t.first.number)
			return nil, t.err()
		}
		for c := range lines {
			lines[c] = append(append(lines[c], bytes.ReplaceAll(textAt(cells, c), []byte{'\t'}, []byte{' '})...), '\t')
		}
	}
	if err := rows.err(); err != nil {
		return nil, fileError(t.name, "%w", err)
	}
	rows.ahead = nil
	for c, text := range lines {
		rows.ahead = append(rows.ahead, line{number: c + 1, text: text[:len(text)-1]})
	}
	req := *t.req
	req.isTurned, req.delimiter, req.skipLines = true, '\t', 0
	if shared := req.wants; len(shared) == 1 && !shared[0].flagged {
		req.wants = []want{{name: shared[0].name, target: "1", flagged: true}} // whatever its name, the first row is what the curves share
	}
	doc, err := openDocument(t.name+" (transposed)", rows, &req)
	if err == nil {
		doc.note("read each row from line %d on as a column, since each has a name and then values", t.first.number)
	}
	return doc, err
}
