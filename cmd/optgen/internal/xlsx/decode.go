package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxCovered bounds the cells that merged ranges and array formulas may cover: four whole columns.
const maxCovered = 4 * mostRows

// richText is a text that may come in runs, each with its own font.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// escaped matches the spelling of a character that XML cannot hold.
var escaped = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

func (t richText) String() string {
	text := t.Plain + strings.Join(t.Runs, "")
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern has checked the digits
		return string(rune(r))
	})
}

// cellElement is a cell as the file has it.
type cellElement struct {
	Name    string   `xml:"r,attr"`
	Type    string   `xml:"t,attr"`
	Style   int      `xml:"s,attr"`
	Value   *string  `xml:"v"`
	Inline  richText `xml:"is"`
	Formula *struct {
		Text  string `xml:",chardata"`
		Type  string `xml:"t,attr"`
		Range string `xml:"ref,attr"`
		Group string `xml:"si,attr"`
	} `xml:"f"`
}

// A sheetDecoder builds a Sheet from its XML.
type sheetDecoder struct {
	*Sheet
	at             position
	shared         map[string]*source // the formulas that several cells use, by group
	zeros          []*formula         // those whose stored result is 0
	calculated     map[int]bool       // the columns in which a formula has some other result
	merged, arrays []area
}

func decodeSheet(b *Book, decoder *xml.Decoder) (*Sheet, error) {
	d := &sheetDecoder{Sheet: &Sheet{book: b}, shared: map[string]*source{}, calculated: map[int]bool{}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			d.distrustZeros()
			return d.Sheet, d.coverRanges()
		}
		if start, ok := token.(xml.StartElement); ok {
			err = d.element(decoder, start)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (d *sheetDecoder) element(decoder *xml.Decoder, start xml.StartElement) error {
	attribute := func(name string) string {
		if i := slices.IndexFunc(start.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
			return start.Attr[i].Value
		}
		return ""
	}
	switch start.Name.Local {
	case "row":
		d.at = position{row: d.at.row + 1}
		if n, err := strconv.Atoi(attribute("r")); err == nil {
			d.at.row = n
		}
		if d.at.row < 1 || d.at.row > mostRows {
			return fmt.Errorf("it has a row numbered %d", d.at.row)
		}
		d.rows = append(d.rows, make([]row, max(0, d.at.row-len(d.rows)))...)
		d.rows[d.at.row-1].hidden, _ = strconv.ParseBool(attribute("hidden"))
	case "c":
		var c cellElement
		if err := decoder.DecodeElement(&c, &start); err != nil {
			return err
		}
		return d.add(c)
	case "mergeCell":
		if a, ok := parseArea(attribute("ref"), position{}); ok {
			d.merged = append(d.merged, a)
		}
	case "extLst", "AlternateContent", "controls", "oleObjects":
		return decoder.Skip() // they have elements named row too
	}
	return nil
}

func (d *sheetDecoder) add(e cellElement) (err error) {
	if d.at.column++; e.Name != "" {
		named, ok := parseCorner(e.Name, position{})
		if d.at.column = named.column; !ok || named.row == 0 || named.column == 0 {
			return fmt.Errorf("it has a cell named %q", e.Name)
		}
	}
	if d.at.row == 0 || d.at.column > mostColumns {
		return errors.New("it has a cell outside its rows")
	}
	c := Cell{column: int32(d.at.column), format: d.book.format(e.Style)}
	if c.value, err = d.stored(e); err != nil {
		return err
	}
	if e.Formula != nil {
		switch f := d.formula(e); {
		case c.value.Kind == Blank:
			c.formula = f
		case c.value == number(0):
			d.zeros = append(d.zeros, f)
		default:
			d.calculated[d.at.column] = true
		}
	}
	if c.value.Kind != Blank || c.formula != nil {
		d.rows[d.at.row-1].set(c)
	}
	return nil
}

// stored returns a cell's value, or its formula's result. Empty text is a result, and an empty number is none.
func (d *sheetDecoder) stored(e cellElement) (Value, error) {
	if e.Value == nil {
		if text := e.Inline.String(); text != "" {
			return Value{Kind: Text, Text: text}, nil
		}
		return Value{}, nil
	}
	text := strings.TrimSpace(*e.Value)
	switch {
	case e.Type == "str":
		return Value{Kind: Text, Text: richText{Plain: *e.Value}.String()}, nil
	case text == "":
		return Value{}, nil
	case e.Type == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(d.book.strings) {
			return Value{}, fmt.Errorf("cell %s refers to a text that is missing", e.Name)
		}
		return Value{Kind: Text, Text: d.book.strings[i]}, nil
	case e.Type == "b":
		return truth(text == "1" || strings.EqualFold(text, "true")), nil
	case e.Type == "e":
		return Value{Kind: Error, Text: text}, nil
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && number(x).Kind == Number {
		return number(x), nil
	}
	return Value{Kind: Text, Text: text}, nil
}

func (d *sheetDecoder) formula(e cellElement) *formula {
	f := &formula{sheet: d.Sheet, at: d.at, source: &source{text: strings.TrimPrefix(e.Formula.Text, "="), at: d.at}}
	switch first, ok := d.shared[e.Formula.Group]; {
	case e.Formula.Type == "shared" && e.Formula.Text != "":
		d.shared[e.Formula.Group] = f.source
	case e.Formula.Type == "shared" && ok:
		f.source = first
	case e.Formula.Type == "array":
		if a, ok := parseArea(e.Formula.Range, position{}); ok && a.first != a.last {
			d.arrays = append(d.arrays, a)
		}
	}
	return f
}

// distrustZeros discards the zeros that some libraries store for every formula. They show by filling
// a column, in a workbook that asks to be computed on opening or in a sheet with no other result.
func (d *sheetDecoder) distrustZeros() {
	if !d.book.recalculate && (len(d.calculated) > 0 || len(d.zeros) < 2) {
		return
	}
	for _, f := range d.zeros {
		if !d.calculated[f.at.column] {
			d.Cell(f.at.row, f.at.column).formula = f
		}
	}
}

// coverRanges marks all the cells of an array formula that has no result, and repeats each merged
// cell in the rows that it spans. A row with nothing of its own stays empty.
func (d *sheetDecoder) coverRanges() error {
	if d.covered() > maxCovered {
		return fmt.Errorf("its merged ranges and array formulas cover more than %d cells", maxCovered)
	}
	for _, a := range d.arrays {
		first := d.Cell(a.first.row, a.first.column)
		if first == nil || first.formula == nil {
			continue
		}
		f := first.formula
		f.state, f.value = computed, unknown("it is an array formula")
		for r := a.first.row; r <= min(a.last.row, len(d.rows)); r++ {
			for column := a.first.column; column <= a.last.column; column++ {
				d.rows[r-1].set(Cell{column: int32(column), formula: f})
			}
		}
	}
	for _, a := range d.merged {
		first := d.Cell(a.first.row, a.first.column)
		for r := a.first.row + 1; first != nil && r <= min(a.last.row, len(d.rows)); r++ {
			c := *first
			if c.Merged = true; len(d.rows[r-1].cells) > 0 {
				d.rows[r-1].set(c)
			}
		}
	}
	return nil
}

// covered returns the cells that coverRanges will visit, so that too many are refused before they take any memory or time.
func (d *sheetDecoder) covered() (cells int64) {
	rows := func(a area) int64 { return int64(max(min(a.last.row, len(d.rows))-a.first.row+1, 0)) }
	for _, a := range d.arrays {
		if first := d.Cell(a.first.row, a.first.column); first != nil && first.formula != nil {
			cells += rows(a) * int64(max(a.last.column-a.first.column+1, 1))
		}
	}
	for _, a := range d.merged {
		if d.Cell(a.first.row, a.first.column) != nil {
			cells += rows(a) - 1
		}
	}
	return cells
}
