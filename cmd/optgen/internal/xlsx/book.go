// Package xlsx gives the values of a workbook's cells, with their types.
//
// excelize unpacks the workbook and reads its list of sheets and its styles. The cells are decoded
// here, because its stream of rows tells neither a truth value from a number nor an empty result
// from an absent one. Formulas without a result are computed here too, because its calculator
// ignores the stored results of other cells and gives wrong numbers for what it does not support.
package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// maxUnzipped bounds a workbook's unpacked size. All of it is kept in memory, none in temporary files.
const maxUnzipped = 1 << 30

// A Book is an open workbook.
type Book struct {
	// Epoch is the date whose serial number is 0.
	Epoch time.Time

	file        *excelize.File
	sheetParts  map[string]string // by the sheet's name in lower case
	sheets      map[string]*Sheet // likewise, those that have been decoded
	strings     []string
	formats     map[int]format // by style
	recalculate bool           // the writer asks for every formula to be computed on opening
	calculator  calculator
}

// Open reads a workbook. Like the library under it, it and the methods of Book may panic on a damaged one.
func Open(r io.Reader) (*Book, error) {
	file, err := excelize.OpenReader(r, excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
	if err != nil {
		return nil, fmt.Errorf("this zip file cannot be read as an xlsx workbook (%w): save it again, or export it as CSV", err)
	}
	if len(file.GetSheetList()) == 0 {
		return nil, errors.New("this is a zip file but not an xlsx workbook: unpack it or, if it is a spreadsheet (.ods, .xlsb, .numbers), save it as .xlsx or CSV")
	}
	b := &Book{file: file, sheetParts: map[string]string{}, sheets: map[string]*Sheet{}, formats: map[int]format{}}
	if err := errors.Join(b.readSettings(), b.readParts()); err != nil {
		return nil, Damaged(err)
	}
	return b, nil
}

// Damaged is the error for a workbook that cannot be decoded.
func Damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged (%w): save it again, or export it as CSV", cause)
}

// Names lists the sheets.
func (b *Book) Names() []string { return b.file.GetSheetList() }

// Visible reports whether a sheet is shown.
func (b *Book) Visible(name string) bool {
	visible, err := b.file.GetSheetVisible(name)
	return err == nil && visible
}

// Sheet returns the sheet of a name, in any letter case.
func (b *Book) Sheet(name string) (*Sheet, error) {
	key := strings.ToLower(name)
	if s, ok := b.sheets[key]; ok {
		return s, nil
	}
	decoder, err := b.decoder(b.sheetParts[key])
	if err != nil {
		return nil, Damaged(err)
	}
	s, err := decodeSheet(b, decoder)
	if err != nil {
		return nil, Damaged(err)
	}
	b.sheets[key] = s
	return s, nil
}

func (b *Book) readSettings() error {
	b.Epoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	props, err := b.file.GetWorkbookProps()
	if props.Date1904 != nil && *props.Date1904 {
		b.Epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	calc, calcErr := b.file.GetCalcProps()
	b.recalculate = calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad
	return errors.Join(err, calcErr)
}

// readParts finds each sheet's part of the archive, and reads the texts that the sheets share.
func (b *Book) readParts() error {
	links, err := b.links("")
	for _, l := range links {
		if strings.HasSuffix(l.Type, "/officeDocument") {
			links, err = b.links(l.Target)
			break
		}
	}
	targets := map[string]string{}
	for _, l := range links {
		if targets[l.ID] = l.Target; strings.HasSuffix(l.Type, "/sharedStrings") {
			err = errors.Join(err, b.readStrings(l.Target))
		}
	}
	for _, s := range b.file.WorkBook.Sheets.Sheet {
		b.sheetParts[strings.ToLower(s.Name)] = targets[s.ID]
	}
	return err
}

type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

// links returns the relationships of a part, with their targets as paths in the archive.
func (b *Book) links(part string) ([]link, error) {
	folder, name := path.Split(part)
	decoder, err := b.decoder(folder + "_rels/" + name + ".rels")
	if err != nil {
		return nil, err
	}
	var list struct{ Relationship []link }
	err = decoder.Decode(&list)
	for i, l := range list.Relationship {
		target := strings.ReplaceAll(l.Target, `\`, "/")
		if !path.IsAbs(target) {
			target = path.Join(folder, target)
		}
		list.Relationship[i].Target = strings.TrimPrefix(target, "/")
	}
	return list.Relationship, err
}

func (b *Book) readStrings(part string) error {
	decoder, err := b.decoder(part)
	if err != nil {
		return nil // some writers link to the part and leave it out; a cell that needs it is an error
	}
	var list struct {
		Items []richText `xml:"si"`
	}
	err = decoder.Decode(&list)
	for _, item := range list.Items {
		b.strings = append(b.strings, item.String())
	}
	return err
}

func (b *Book) decoder(part string) (*xml.Decoder, error) {
	for key, value := range b.file.Pkg.Range {
		name, _ := key.(string)
		if content, ok := value.([]byte); ok && strings.EqualFold(name, part) {
			decoder := xml.NewDecoder(bytes.NewReader(content))
			decoder.CharsetReader = b.file.CharsetReader
			return decoder, nil
		}
	}
	return nil, fmt.Errorf("its part %q is missing", part)
}
