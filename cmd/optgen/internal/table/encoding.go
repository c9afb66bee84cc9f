package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffSize is how many bytes decide what kind of file it is.
const sniffSize = 4096

const byteOrderMark = "\ufeff"

// encodingAliases holds names that Windows and Python use and the standard indexes lack.
var encodingAliases = map[string]string{
	"utf16": "utf-16le", "utf-16-le": "utf-16le", "utf-16-be": "utf-16be", "utf-8-sig": "utf-8", "latin-1": "latin1",
	"cp874": "windows-874", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "macroman": "macintosh",
}

// encodingNamed returns nil for the empty name.
func encodingNamed(name string) (encoding.Encoding, bool) {
	if name == "" {
		return nil, true
	}
	name = strings.ToLower(name)
	if alias, ok := encodingAliases[name]; ok {
		name = alias
	}
	if enc, err := htmlindex.Get(name); err == nil {
		return enc, enc != encoding.Replacement
	}
	enc, err := ianaindex.IANA.Encoding(name)
	return enc, err == nil && enc != nil
}

// signatures holds the first bytes of files that are mistaken for tables.
var signatures = []struct{ prefix, what string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls) or one with a password: save it as .xlsx without a password, or as CSV"},
	{"\x1f\x8b", "compressed with gzip: unpack it, or pipe it in with gzip -dc and give - as the file"},
	{"\xfd7zXZ", "compressed with xz: unpack it first"},
	{"\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first"},
	{"%PDF-", "a PDF document: copy its table into a CSV file"},
	{"\x89HDF", "an HDF5 file: export it as CSV"},
	{"\x93NUMPY", "a NumPy array, which only fit reads, and only as its data: export it with numpy.savetxt"},
	{"PAR1\x15", "a Parquet file: export it as CSV"},
	{"MATLAB 5.0 MAT", "a MATLAB file: export it with writetable"},
	{"MATLAB 7.3 MAT", "a MATLAB file: export it with writetable"},
	{`{\rtf`, "a rich text document: save it as plain text"},
}

func isZip(start []byte) bool { return bytes.HasPrefix(start, []byte("PK\x03\x04")) }

// openText returns the lines of r, whose first bytes are start. A byte-order mark overrides enc.
func openText(r io.Reader, start []byte, enc encoding.Encoding) (*textSource, error) {
	for _, s := range signatures {
		if bytes.HasPrefix(start, []byte(s.prefix)) {
			return nil, fmt.Errorf("this file is %s", s.what)
		}
	}
	if marked := markedEncoding(start); marked != nil {
		enc = marked
	} else if bytes.HasPrefix(start, []byte(byteOrderMark)) {
		enc = nil
	} else if enc == nil {
		if enc = unmarkedUTF16(start); enc == nil && isBinary(start) {
			return nil, errors.New("this is a binary file, not text or an xlsx workbook: export it as CSV, or give --encoding if it is text")
		}
	}
	if enc != nil {
		r = enc.NewDecoder().Reader(r)
	}
	return newTextSource(r), nil
}

func markedEncoding(start []byte) encoding.Encoding {
	has := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), has("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	return nil
}

// unmarkedUTF16 recognises UTF-16 by the zero that goes with every digit and delimiter.
func unmarkedUTF16(start []byte) encoding.Encoding {
	var little, big int
	for i := 0; i+1 < len(start); i += 2 {
		if start[i+1] == 0 && !isControl(start[i]) {
			little++
		} else if start[i] == 0 && !isControl(start[i+1]) {
			big++
		}
	}
	switch half := len(start) / 4; {
	case little > half:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case big > half:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func isControl(b byte) bool { return b < '\t' || b > '\r' && b < ' ' && b != '\x1b' }

// isBinary allows for zeros, with which fixed-width exports pad their text, and for a few
// stray control characters.
func isBinary(start []byte) bool {
	controls := 0
	for _, b := range start {
		if b != 0 && isControl(b) {
			controls++
		}
	}
	return controls > 2+len(start)/50 || bytes.Count(start, []byte{0}) > len(start)*3/4
}

// appendRepaired appends text, reading each byte that is not UTF-8 as Windows-1252. Distinct
// bytes stay distinct, so a wrong guess misspells names and merges none.
func appendRepaired(dst, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(text[0]); r == utf8.RuneError {
				r = rune(text[0])
			}
		}
		dst, text = utf8.AppendRune(dst, r), text[size:]
	}
	return dst
}
