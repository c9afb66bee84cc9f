package table

import (
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEncodings(t *testing.T) {
	for name, c := range map[string]struct {
		encoding    encoding.Encoding
		flag, group string
		notes       []string
	}{
		"UTF-16":             {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "", "試料", nil},
		"UTF-16, big-endian": {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "", "试样", nil},
		"UTF-16, no mark":    {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "", "Проба", nil},
		"UTF-32":             {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "", "é", nil},
		"mark over flag":     {unicode.UTF8BOM, "latin1", "é", nil},
		"guessed":            {charmap.Windows1252, "", "5 € café", []string{"--encoding"}},
		"Cyrillic":           {charmap.Windows1251, "CP1251", "Проба", nil},
		"DOS":                {charmap.CodePage437, "cp437", "é", nil},
		"Japanese":           {japanese.ShiftJIS, "cp932", "表", nil},
	} {
		t.Run(name, func(t *testing.T) {
			text, err := c.encoding.NewEncoder().String("g\tt\ty\r\n" + c.group + "\t1\t2.5\r\n")
			if err != nil {
				t.Fatal(err)
			}
			table := mustRead(t, text, Options{By: "g", Encoding: c.flag})
			equal(t, "columns", table.Columns, [][]float64{{1}, {2.5}})
			equal(t, "groups", table.Groups, []string{c.group})
			checkNotes(t, table, c.notes...)
		})
	}
}

func TestMismatchInACodePageNamesTheFlag(t *testing.T) {
	_, err := readText("\xc2\xf0\xe5\xec\xff,y\n1,2\n", Options{Rename: map[string]string{"t": "Время"}})
	checkError(t, err, "--encoding")
}
