// Package xlsx gives the values of a workbook's cells, with their types.
//
// The libraries for workbooks do not serve: their streams of rows tell neither a truth value from a number nor an empty result from an
// absent one, and their calculators ignore the stored results of other cells. So the cells are decoded here, and formulas without a result computed.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/htmlindex"
)

// mostBytes bounds a workbook's size, packed and unpacked. The packed form is kept in memory.
const mostBytes = 1 << 30

// A Book is an open workbook.
type Book struct {
	// Epoch is the date whose serial number is 0.
	Epoch time.Time

	parts       map[string]*zip.File // by their paths in lower case
	entries     []sheetEntry
	sheets      map[string]*Sheet // those that have been decoded, by their names in lower case
	strings     []string
	formats     []format // by style
	recalculate bool     // the writer asks for every formula to be computed on opening
	calculator  calculator
}

// sheetEntry is a sheet as the workbook lists it.
type sheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

// Open reads a workbook.
func Open(r io.Reader) (*Book, error) {
	b := &Book{parts: map[string]*zip.File{}, sheets: map[string]*Sheet{}}
	if err := b.unzip(r); err != nil {
		return nil, fmt.Errorf("this zip file cannot be read as an xlsx workbook (%w): save it again, or export it as CSV", err)
	}
	links, _ := b.links("") // a zip file without them is no workbook
	i := slices.IndexFunc(links, func(l link) bool { return l.is("officeDocument") && path.Ext(l.Target) != ".bin" })
	if i >= 0 {
		if err := b.readParts(links[i].Target); err != nil {
			return nil, Damaged(err)
		}
	}
	if len(b.entries) == 0 {
		return nil, errors.New("this is a zip file but not an xlsx workbook: unpack it or, if it is a spreadsheet (.ods, .xlsb, .numbers), save it as .xlsx or CSV")
	}
	return b, nil
}

func (b *Book) unzip(r io.Reader) error {
	packed, err := io.ReadAll(io.LimitReader(r, mostBytes))
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return err
	}
	// Package zip refuses a part that is longer than it claims to be.
	room := uint64(mostBytes)
	for _, file := range archive.File {
		if file.UncompressedSize64 > room {
			return fmt.Errorf("it unpacks to more than %d bytes", mostBytes)
		}
		room -= file.UncompressedSize64
		b.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	return nil
}

// Damaged is the error for a workbook that cannot be decoded.
func Damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged (%w): save it again, or export it as CSV", cause)
}

// Names lists the sheets.
func (b *Book) Names() (names []string) {
	for _, e := range b.entries {
		names = append(names, e.Name)
	}
	return names
}

func (b *Book) entry(name string) (e sheetEntry, found bool) {
	if i := slices.IndexFunc(b.entries, func(e sheetEntry) bool { return strings.EqualFold(e.Name, name) }); i >= 0 {
		return b.entries[i], true
	}
	return e, false
}

// Visible reports whether a sheet is shown.
func (b *Book) Visible(name string) bool {
	e, found := b.entry(name)
	return found && (e.State == "" || e.State == "visible")
}

// Sheet returns the sheet of a name, in any letter case.
func (b *Book) Sheet(name string) (*Sheet, error) {
	key := strings.ToLower(name)
	if s, ok := b.sheets[key]; ok {
		return s, nil
	}
	e, _ := b.entry(name)
	decoder, err := b.decoder(e.part)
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

// readParts reads the workbook's main part, and the texts and styles that its sheets share.
func (b *Book) readParts(main string) error {
	var workbook struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []sheetEntry `xml:"sheets>sheet"`
	}
	if err := decode(b, main, &workbook); err != nil || len(workbook.Sheets) == 0 {
		return err
	}
	b.Epoch, b.entries, b.recalculate = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), workbook.Sheets, workbook.Calculation.OnLoad
	if workbook.Properties.From1904 {
		b.Epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	links, err := b.links(main)
	for _, l := range links {
		switch {
		case b.parts[strings.ToLower(l.Target)] == nil:
			// Some writers link to a part and leave it out. A cell that needs it is an error.
		case l.is("sharedStrings"):
			err = errors.Join(err, b.readStrings(l.Target))
		case l.is("styles"):
			err = errors.Join(err, b.readStyles(l.Target))
		}
		for i := range b.entries {
			if b.entries[i].ID == l.ID {
				b.entries[i].part = l.Target
			}
		}
	}
	return err
}

type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

func (l link) is(kind string) bool { return strings.HasSuffix(l.Type, "/"+kind) }

// links returns the relationships of a part, with their targets as paths in the archive.
func (b *Book) links(part string) ([]link, error) {
	folder, name := path.Split(part)
	var list struct{ Relationship []link }
	err := decode(b, folder+"_rels/"+name+".rels", &list)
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
	var list struct {
		Items []richText `xml:"si"`
	}
	err := decode(b, part, &list)
	for _, item := range list.Items {
		b.strings = append(b.strings, item.String())
	}
	return err
}

func decode[T any](b *Book, part string, into *T) error {
	decoder, err := b.decoder(part)
	if err != nil {
		return err
	}
	return decoder.Decode(into)
}

func (b *Book) decoder(part string) (*xml.Decoder, error) {
	file := b.parts[strings.ToLower(part)]
	if file == nil {
		return nil, fmt.Errorf("its part %q is missing", part)
	}
	packed, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer packed.Close()
	// Only the end of a part shows whether its checksum holds.
	content, err := io.ReadAll(packed)
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(r), nil
	}
	return decoder, err
}
