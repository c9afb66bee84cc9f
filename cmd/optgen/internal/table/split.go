package table

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// sheetDelimiter joins the cells of a sheet's row into a line.
const sheetDelimiter = '\x1f'

// A delimiter is the byte between cells. A space stands for any run of white space.
type delimiter byte

// A cell is a part of a line, without its padding and quotes.
type cell struct {
	text   []byte
	offset int // in the line, in bytes
	quoted bool
}

var plainSpaces = strings.NewReplacer("\n", " ", "\u00a0", " ")

// String returns the cell as a name: on one line, with its accents composed.
func (c cell) String() string {
	text := string(c.text)
	if c.quoted {
		text = strings.ReplaceAll(text, `""`, `"`)
	}
	return norm.NFC.String(plainSpaces.Replace(text))
}

// split appends the cells of a line to dst. It reports whether a quote was left open, in which
// case that quote is taken as an ordinary character. It stops after the first cell beyond maxCells.
func (d delimiter) split(dst []cell, text []byte) (cells []cell, open bool) {
	text = d.cutRemark(text)
	for i := 0; ; i++ {
		i = d.skipPadding(text, i)
		if d == ' ' && i >= len(text) {
			return dst, open
		}
		c, end := cell{offset: i}, -1
		if i < len(text) && text[i] == '"' && d != sheetDelimiter {
			closing := closingQuote(text, i+1)
			open = open || closing < 0
			if closing >= 0 {
				if end = d.cellEnd(text, closing+1); len(trim(text[closing+1:end])) == 0 {
					c.text, c.quoted = trim(text[i+1:closing]), true
				}
			}
		}
		if !c.quoted {
			end = d.cellEnd(text, i)
			c.text = trim(text[i:end])
		}
		dst = append(dst, c)
		if end == len(text) || len(dst) > maxCells {
			return dst, open
		}
		if i = end; d == ' ' {
			i-- // the white space may be several bytes, which skipPadding must see whole
		}
	}
}

func (d delimiter) skipPadding(text []byte, i int) int {
	for i < len(text) && (d == ' ' || text[i] != byte(d)) {
		size := paddingAt(text, i)
		if size == 0 {
			break
		}
		i += size
	}
	return i
}

func (d delimiter) cellEnd(text []byte, i int) int {
	if d != ' ' {
		if n := bytes.IndexByte(text[i:], byte(d)); n >= 0 {
			return i + n
		}
		return len(text)
	}
	for i < len(text) && (text[i] > ' ' && text[i] < utf8.RuneSelf || paddingAt(text, i) == 0) {
		i++
	}
	return i
}

func closingQuote(text []byte, i int) int {
	for ; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 == len(text) || text[i+1] != '"' {
			return i
		}
		i++
	}
	return -1
}

// paddingAt returns the size of the padding character at text[i], or 0.
func paddingAt(text []byte, i int) int {
	r, size := rune(text[i]), 1
	if r >= utf8.RuneSelf {
		r, size = utf8.DecodeRune(text[i:])
	}
	if isPadding(r) {
		return size
	}
	return 0
}

// isPadding covers white space, zeros, the DOS end-of-file mark and characters of no width.
func isPadding(r rune) bool {
	if r < utf8.RuneSelf {
		return r <= ' ' && (r == ' ' || r == 0 || r == '\x1a' || r >= '\t' && r <= '\r')
	}
	return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\u200e' || r == '\u200f'
}

func trim(text []byte) []byte {
	if n := len(text); n == 0 || text[0] > ' ' && text[0] < utf8.RuneSelf && text[n-1] > ' ' && text[n-1] < utf8.RuneSelf {
		return text
	}
	return bytes.TrimFunc(text, isPadding)
}

// cutRemark removes a comment that follows a number, as in "1.5 2.7  # checked".
func (d delimiter) cutRemark(text []byte) []byte {
	i := bytes.IndexByte(text, '#')
	if i < 2 || d == sheetDelimiter || text[i-1] != ' ' && (text[i-1] != '\t' || d == '\t') {
		return text
	}
	before, after := trim(text[:i]), text[i+1:]
	if len(before) == 0 || !isDigit(before[len(before)-1]) || bytes.Count(before, []byte{'"'})%2 == 1 ||
		len(after) > 0 && isDigit(after[0]) || startsWithSheetError(text[i:]) {
		return text
	}
	return before
}

// comment returns the text after a line's comment marker, if it has one.
func (d delimiter) comment(text []byte) ([]byte, bool) {
	text = text[d.skipPadding(text, 0):]
	if len(text) == 0 {
		return nil, false
	}
	switch first := text[0]; {
	case first == '#' && !startsWithSheetError(text) && !d.startsWithOverflow(text), first == '%', first == '!', first == ';' && d != ';':
		return bytes.TrimLeft(text, "#%!;"), true
	case first == '/' && bytes.HasPrefix(text, []byte("//")), first == '`' && bytes.HasPrefix(text, []byte("```")):
		return bytes.TrimLeft(text, "/`"), true
	}
	return nil, false
}

// startsWithOverflow recognises the "#####" that a spreadsheet shows for a number too wide for its cell.
func (d delimiter) startsWithOverflow(text []byte) bool {
	rest := bytes.TrimLeft(text, "#")
	return d != ' ' && len(text)-len(rest) > 2 && len(rest) > 1 && rest[0] == byte(d) && isDigit(rest[len(rest)-1])
}

// filledWidth counts the cells up to the last one that is not empty.
func filledWidth(cells []cell) int {
	n := len(cells)
	for n > 0 && len(cells[n-1].text) == 0 {
		n--
	}
	return n
}

// firstFilled returns the index of the first cell that is not empty, or -1.
func firstFilled(cells []cell) int {
	for i := range cells {
		if len(cells[i].text) > 0 {
			return i
		}
	}
	return -1
}

// place locates cell i of a line, or the line's end if it has no such cell.
func (d delimiter) place(l line, cells []cell, i int) place {
	if d == sheetDelimiter {
		return place{l.number, i + 1}
	}
	before := l.text
	if i < len(cells) {
		before = before[:cells[i].offset]
	}
	return place{l.number, 1}.after(before)
}

// after returns the place that follows some text which begins at p.
func (p place) after(text []byte) place {
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		p, text = place{p.line + bytes.Count(text, []byte{'\n'}), 1}, text[last+1:]
	}
	return place{p.line, p.column + utf8.RuneCount(text)}
}
