package spec

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// source is a spec's text with plain line ends and plain spaces. Every character keeps its line and column.
type source struct {
	text  []rune
	lines []int // the offset at which each starts
}

// pos returns the place of the character at an offset.
func (s *source) pos(offset int) Pos {
	line, exact := slices.BinarySearch(s.lines, offset)
	if !exact {
		line--
	}
	return Pos{line + 1, offset - s.lines[line] + 1}
}

// at returns the character at an offset, or zero outside the text.
func (s *source) at(offset int) rune {
	if offset < 0 || offset >= len(s.text) {
		return 0
	}
	return s.text[offset]
}

// readSource decodes a file. It returns nil after an error.
func readSource(file []byte, errs *Errors) *source {
	if len(file) > MaxSize {
		errs.Addf(Pos{}, "a spec may have at most %d bytes", MaxSize)
		return nil
	}
	if wide := wideEncoding(file); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(file); err == nil {
			file = decoded
		}
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(string(file), "\uFEFF"))
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS
	s := &source{lines: []int{0}}
	for i, r := range text {
		switch {
		case r == '\n':
			s.lines = append(s.lines, len(s.text)+1)
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD"):
			errs.Addf(s.pos(len(s.text)), "byte 0x%02X is not UTF-8; save the spec as UTF-8", text[i])
			return nil
		case unicode.IsSpace(r):
			r = ' '
		case unicode.IsControl(r):
			errs.Addf(s.pos(len(s.text)), "unexpected control character %U; a spec is a YAML text file", r)
			return nil
		}
		s.text = append(s.text, r)
	}
	if line := mixedIndentation(text); line > 0 {
		errs.Addf(Pos{line, 1}, "this line is indented with a tab and others with spaces; indent with spaces")
		return nil
	}
	return s
}

// wideEncoding recognises UTF-16 and UTF-32 as YAML does: by a byte-order mark, or
// by the zero bytes of a first character in ASCII.
func wideEncoding(file []byte) encoding.Encoding {
	starts := func(prefix string) bool { return bytes.HasPrefix(file, []byte(prefix)) }
	switch {
	case len(file) < 4:
		return nil
	case starts("\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case file[2] == 0 && file[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\xFE\xFF") || file[0] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	case starts("\xFF\xFE") || file[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	}
	return nil
}

// mixedIndentation returns the first line that starts with a tab if another
// starts with a space, for then the structure depends on a tab's width. Otherwise it returns 0.
func mixedIndentation(text string) int {
	firstTab, spaces := 0, false
	for i, line := range strings.Split(text, "\n") {
		switch content := strings.TrimSpace(line); {
		case content == "" || content[0] == '#':
		case line[0] == ' ':
			spaces = true
		case line[0] == '\t' && firstTab == 0:
			firstTab = i + 1
		}
	}
	if !spaces {
		return 0
	}
	return firstTab
}
