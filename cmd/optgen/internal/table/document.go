package table

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// The head, from which the layout is found, ends at headLines lines, or at headBytes once it has
// minHeadLines, or at maxLine bytes in any case.
const (
	headLines    = 2000
	minHeadLines = 20
	headBytes    = 1 << 20
)

// excelHint is the first line by which a CSV file tells Excel its delimiter.
var excelHint = regexp.MustCompile(`^"?(?i:sep)=([[:punct:]\t ])"?[,;\s]*$`)

// A document is a text file or a sheet whose head has been read.
type document struct {
	report
	*layout // nil if the head holds no table
	req     *request
	head    []line
	rest    source
	sheet   *sheet // nil for text
	columns []int  // the file's column for each want

	dateColumn   int            // the one that --date-column names, or -1
	endsBefore   int            // the line of the next unlike table's header, or 0
	headerCounts map[string]int // how many columns have each, once that is needed
}

func openDocument(name string, src source, req *request) (*document, error) {
	doc := &document{report: report{name: name}, req: req, rest: src, dateColumn: -1}
	doc.sheet, _ = src.(*sheet)
	var hinted []delimiter
	for size := 0; len(doc.head) < minHeadLines && size < maxLine || len(doc.head) < headLines && size < headBytes; {
		l, ok := src.next()
		if !ok {
			break
		}
		if l.number == 1 && doc.sheet == nil {
			if m := excelHint.FindSubmatch(l.text); m != nil {
				hinted = []delimiter{delimiter(m[1][0])}
				continue
			}
		}
		if l.number > req.skipLines {
			doc.head = append(doc.head, l.clone())
			size += len(l.text)
		}
	}
	if err := src.err(); err != nil {
		return nil, fileError(name, "%w", err)
	}
	delimiters := candidates(doc.head, req)
	if doc.sheet != nil {
		delimiters = []delimiter{sheetDelimiter}
	} else if hinted != nil && req.delimiter == 0 {
		delimiters = hinted
	}
	if turned := doc.transposed(delimiters); turned != nil {
		return turned.open()
	}
	doc.layout = detect(doc.head, delimiters, req)
	return doc, nil
}

func (doc *document) read() (*Table, error) {
	if doc.layout == nil {
		return nil, doc.noTable()
	}
	if doc.chooseTable(); doc.err() != nil {
		return nil, doc.err()
	}
	for _, r := range doc.records[max(doc.first-1, 0):] {
		if !r.comment && len(r.cells) > maxCells {
			doc.refuseWidth(r.line)
			return nil, doc.err()
		}
	}
	if doc.req.matrix {
		doc.chooseMatrixColumns()
	} else if doc.chooseWanted(); doc.err() != nil {
		return nil, doc.err()
	}
	subheaders, units := doc.subheaders()
	doc.noteAboveRows(subheaders, units)
	start := 0
	switch {
	case len(subheaders) > 0:
		start = subheaders[len(subheaders)-1].end
	case doc.header != nil:
		start = doc.header.end
	default:
		// Comments just above the first row may be rows that were commented out.
		start = doc.records[doc.first].begin
		for i := doc.first - 1; i >= 0 && doc.records[i].comment; i-- {
			start = doc.records[i].begin
		}
	}
	var rows source = &replay{doc.head[start:], doc.rest}
	if doc.sheet != nil && start < len(doc.head) {
		doc.sheet.restart(doc.head[start].number, append(slices.Clip(doc.columns), doc.dateColumn))
		rows = doc.sheet
	}
	b := newBody(doc, subheaders)
	for _, r := range doc.records {
		if r.begin < start && (r.comment || r != doc.header && !slices.Contains(subheaders, r)) {
			b.addHeading(r.line, r.content)
		}
	}
	if err := b.read(rows); err != nil {
		return nil, err
	}
	return b.finish(doc.wantedHeaders(units))
}

func (doc *document) wantedHeaders(units *record) (headers []string) {
	for _, c := range doc.req.values(doc.columns) {
		header := doc.headers[c]
		if units != nil && (doc.delimiter != ' ' || len(units.cells) == len(doc.headers)) && c < len(units.cells) {
			header = addUnit(header, units.cells[c].String())
		}
		headers = append(headers, header)
	}
	return headers
}

func (doc *document) chooseWanted() {
	doc.chooseDateColumn()
	if doc.req.pair != nil {
		doc.choosePair()
		return
	}
	if doc.chooseColumns(); doc.req.wide != "" && doc.err() == nil {
		doc.chooseCurves()
	}
	doc.labels.groups = doc.req.grouped && doc.columns[len(doc.columns)-1] == 0
}

func (doc *document) refuseWidth(l line) {
	doc.fault(place{l.number, 1}, "this line has more than %d cells, which is the limit; a table has a line for each observation", maxCells)
}

// noteAboveRows tells of the lines above the data that were passed over and might matter.
func (doc *document) noteAboveRows(subheaders []*record, units *record) {
	if above := doc.rowsAbove(); above.count > 0 {
		doc.note("ignored what looks like data above the header on line %d: %v", doc.header.number, above)
	}
	for c, header := range doc.headers {
		if !doc.filled[c] && doc.kindOf([]byte(header)) == numeric {
			doc.note("took %s on line %d as the header of an empty column; if it is data, a line break is missing", quote(header), doc.header.number)
			break
		}
	}
	for _, r := range subheaders {
		if !isRule(r.cells) && (r != units || !doc.isUnitsOnly(r)) {
			doc.note("took line %d (%s) as part of the header", r.number, quote(string(r.text)))
		}
	}
	if doc.match.named > 0 {
		return
	}
	// No name vouches for where the table starts.
	preamble := slices.DeleteFunc(slices.Clone(doc.records[:doc.first]), func(r *record) bool { return r.comment || r == doc.header })
	if doc.header != nil && (len(preamble) > 0 || hasDuplicates(doc.headers)) {
		doc.note("took line %d (%s) as the header", doc.header.number, quote(string(doc.header.text)))
	}
	if n := len(preamble); n > 0 {
		doc.note("ignored the text above the data, on %s (%s)",
			lineRange(preamble[0].number, preamble[n-1].number), quote(string(preamble[n-1].text)))
	}
}

func hasDuplicates(names []string) bool {
	names = slices.DeleteFunc(slices.Sorted(slices.Values(names)), func(name string) bool { return name == "" })
	return len(slices.Compact(names)) < len(names)
}

// noTable explains a head without a row of numbers.
func (doc *document) noTable() error {
	i := slices.IndexFunc(doc.head, func(l line) bool { return len(trim(l.text)) > 0 })
	switch {
	case i < 0 && doc.req.skipLines > 0:
		return fileError(doc.name, "nothing is left after --skip-lines %d", doc.req.skipLines)
	case i < 0:
		return fileError(doc.name, "the file is empty")
	}
	first, last := doc.head[i], doc.head[len(doc.head)-1]
	advice := "if its cells are parted in an unusual way, give --delimiter"
	_, more := doc.rest.next()
	switch text := trim(first.text); {
	case doc.sheet != nil && !more:
		advice = "--sheet chooses another sheet"
	case bytes.HasPrefix(text, []byte("{")), bytes.HasPrefix(text, []byte("[")) && bytes.ContainsAny(text[1:], "[{"):
		advice = "it looks like JSON: export it as CSV"
	case bytes.HasPrefix(text, []byte("<")):
		advice = "it looks like HTML or XML: export it as CSV"
	case more:
		advice = "if the table starts further down, give --skip-lines"
	case doc.req.delimiter != 0:
		advice = "check --delimiter"
	}
	doc.fault(place{first.number, 1}, "found no row of numbers on %s, starting with %s; %s",
		lineRange(first.number, last.number), quote(strings.TrimSpace(string(first.text))), advice)
	return doc.err()
}
