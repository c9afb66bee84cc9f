package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// maxUnzipped bounds a workbook's unpacked size. All of it is kept in memory, none in temporary files.
const maxUnzipped = 1 << 30

type workbook struct {
	name       string
	file       *excelize.File
	uncomputed bool // some formula has no stored result
}

func readWorkbook(name string, r io.Reader, req *request) (t *Table, err error) {
	// The library trusts a workbook's inner references, and a damaged one can make it panic.
	defer func() {
		if cause := recover(); cause != nil {
			t, err = nil, fileError(name, "the workbook is damaged (%v): save it again, or export it as CSV", cause)
		}
	}()
	file, err := excelize.OpenReader(r, excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped, ShortDatePattern: "yyyy-mm-dd"})
	if err != nil {
		return nil, fileError(name, "this zip file cannot be read as an xlsx workbook (%w): save it again, or export it as CSV", err)
	}
	defer file.Close()
	book := &workbook{name: name, file: file}
	if len(file.GetSheetList()) == 0 {
		return nil, fileError(name, "this is a zip file but not an xlsx workbook: unpack it or, if it is a spreadsheet (.ods, .xlsb, .numbers), save it as .xlsx or CSV")
	}
	if err := book.check(); err != nil {
		return nil, fileError(name, "the workbook is damaged (%w): save it again, or export it as CSV", err)
	}
	doc, err := book.choose(req)
	if err != nil {
		return nil, err
	}
	if t, err = doc.read(); err != nil {
		return nil, err
	}
	return t, doc.sheet.annotate(t, doc)
}

// check reads through the sheets' XML, because the library takes a syntax error for a sheet's end.
func (w *workbook) check() (err error) {
	for key, value := range w.file.Pkg.Range {
		path, _ := key.(string)
		content, _ := value.([]byte)
		if strings.HasPrefix(strings.ToLower(path), "xl/worksheets/") && strings.HasSuffix(path, ".xml") {
			err = errors.Join(err, w.checkSheet(content))
		}
	}
	return err
}

func (w *workbook) checkSheet(content []byte) error {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = w.file.CharsetReader
	element, awaitsResult := "", false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			element = token.Name.Local
			awaitsResult = awaitsResult || element == "f"
		case xml.CharData:
			awaitsResult = awaitsResult && element != "v"
		case xml.EndElement:
			element = ""
			w.uncomputed = w.uncomputed || awaitsResult && token.Name.Local == "c"
		}
	}
}

// choose opens the sheet that --sheet names, or else the only visible one that suits the request.
func (w *workbook) choose(req *request) (*document, error) {
	names := w.file.GetSheetList()
	if req.sheet != "" {
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, req.sheet) })
		if n, err := strconv.Atoi(req.sheet); i < 0 && err == nil {
			i = n - 1
		}
		if i < 0 || i >= len(names) {
			return nil, fileError(w.name, "--sheet %s: the workbook's sheets are %s", quote(req.sheet), quoteList(names))
		}
		return w.open(names[i], req)
	}
	var best []*document
	for _, name := range names {
		if visible, err := w.file.GetSheetVisible(name); err != nil || !visible {
			continue
		}
		doc, err := w.open(name, req)
		switch {
		case err != nil:
			return nil, err
		case len(best) == 0 || doc.rank() > best[0].rank():
			best = []*document{doc}
		case doc.rank() == best[0].rank():
			best = append(best, doc)
		}
	}
	if len(best) == 1 {
		return best[0], nil
	}
	if len(best) == 0 || best[0].layout == nil {
		return nil, fileError(w.name, "found no table of numbers on a visible sheet; --sheet chooses among %s", quoteList(names))
	}
	var rivals []string
	for _, doc := range best {
		rivals = append(rivals, doc.sheet.name)
	}
	return nil, fileError(w.name, "the sheets %s each hold a table; choose one by name or position, as in --sheet %s", quoteList(rivals), quote(rivals[0]))
}

// rank is higher the likelier a sheet is to be the one that was meant.
func (doc *document) rank() int {
	switch {
	case doc.layout == nil:
		return 0
	case !slices.Contains(doc.numbers, true):
		return 1
	case doc.match.named > 0 && doc.match.complete():
		return 4
	case len(slices.DeleteFunc(slices.Clone(doc.numbers), func(holds bool) bool { return !holds })) < len(doc.req.values(doc.match.columns)):
		return 2
	}
	return 3
}

func (w *workbook) open(name string, req *request) (*document, error) {
	rows, err := w.file.Rows(name)
	if err != nil {
		return nil, fileError(w.name, "sheet %s: %w", quote(name), err)
	}
	return openDocument(w.name, &sheet{book: w, name: name, rows: rows}, req)
}
