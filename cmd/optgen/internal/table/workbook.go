package table

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/xlsx"
)

type workbook struct {
	*xlsx.Book
	name string
}

func readWorkbook(name string, r io.Reader, req *request) (t *Table, err error) {
	// The parsers of formulas and of number formats can panic on damaged ones.
	defer func() {
		if cause := recover(); cause != nil {
			t, err = nil, fileError(name, "%w", xlsx.Damaged(fmt.Errorf("%v", cause)))
		}
	}()
	book, err := xlsx.Open(r)
	if err != nil {
		return nil, fileError(name, "%w", err)
	}
	doc, err := workbook{book, name}.choose(req)
	if err != nil {
		return nil, err
	}
	return doc.read()
}

// choose opens the sheet that --sheet names, or else the only visible one that suits the request.
func (w workbook) choose(req *request) (*document, error) {
	names := w.Names()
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
		if !w.Visible(name) {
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

func (w workbook) open(name string, req *request) (*document, error) {
	cells, err := w.Sheet(name)
	if err != nil {
		return nil, fileError(w.name, "sheet %s: %w", quote(name), err)
	}
	return openDocument(w.name, &sheet{cells: cells, name: name, epoch: w.Epoch}, req)
}
