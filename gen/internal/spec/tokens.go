package spec

import (
	"errors"
	"io"
	"strconv"
	"unicode"
	"unicode/utf16"

	"github.com/goccy/go-yaml/scanner"
	"github.com/goccy/go-yaml/token"
)

// aligner finds the YAML scanner's tokens in the source. The scanner's own
// positions drift, and say nothing of the characters inside a scalar.
type aligner struct {
	*source
	masked []rune
	cursor int
}

// scan returns the source's tokens with exact positions, and for each the offset
// of every character of its value. ok is false after an error.
func (s *source) scan(errs *Errors) (tokens token.Tokens, offsets map[*token.Token][]int, ok bool) {
	a := aligner{source: s, masked: s.masked()}
	var yaml scanner.Scanner
	yaml.Init(tidy(a.masked))
	scanned, err := yaml.Scan()
	if len(scanned) > 8*maxEntries {
		errs.Addf(Pos{}, "a spec may have at most %d keys and list items", maxEntries)
		return nil, nil, false
	}
	offsets = make(map[*token.Token][]int, len(scanned))
	for _, t := range scanned {
		a.skipSpace()
		pos := s.pos(a.cursor)
		if t.Type == token.InvalidType {
			errs.Addf(pos, "%s", explainSyntax(t.Error))
			return nil, nil, false
		}
		t.Position = &token.Position{Line: pos.Line, Column: pos.Column, Offset: a.cursor}
		if offsets[t], ok = a.align(t); !ok {
			errs.Addf(pos, "this is not valid YAML")
			return nil, nil, false
		}
		if t.Type != token.CommentType {
			tokens.Add(t)
		}
	}
	if a.skipSpace(); a.cursor < len(s.text) || err != nil && !errors.Is(err, io.EOF) {
		errs.Addf(s.pos(a.cursor), "this is not valid YAML")
		return nil, nil, false
	}
	return tokens, offsets, true
}

func (a *aligner) skipSpace() {
	for unicode.IsSpace(a.at(a.cursor)) {
		a.cursor++
	}
}

// align moves past a token, unmasks its value and returns the offsets of the value's characters.
func (a *aligner) align(t *token.Token) (offsets []int, ok bool) {
	var quote rune
	switch t.Type {
	case token.CommentType:
		for a.cursor < len(a.text) && a.text[a.cursor] != '\n' {
			a.cursor++
		}
		return nil, true
	case token.SingleQuoteType, token.DoubleQuoteType:
		quote = a.at(a.cursor)
		a.cursor++
	}
	value := []rune(t.Value)
	offsets = make([]int, len(value))
	for i, r := range value {
		if offsets[i] = a.cursor; unicode.IsSpace(r) {
			continue
		}
		width := a.nextVisible(quote)
		if a.cursor >= len(a.text) || width == 1 && a.masked[a.cursor] != r {
			return nil, false
		}
		if width == 1 {
			value[i] = a.text[a.cursor]
		}
		offsets[i] = a.cursor
		a.cursor += width
	}
	t.Value = string(value)
	if quote != 0 {
		if a.nextVisible(quote); a.at(a.cursor) != quote {
			return nil, false
		}
		a.cursor++
	}
	return offsets, true
}

// nextVisible moves to the next character of a scalar that is not white space,
// and returns how many characters of the source spell it.
func (a *aligner) nextVisible(quote rune) (width int) {
	for {
		a.skipSpace()
		switch r := a.at(a.cursor); {
		case quote == '\'' && r == '\'' && a.at(a.cursor+1) == '\'':
			return 2
		case quote != '"' || r != '\\':
			return 1
		}
		width, space := a.escape()
		if !space {
			return width
		}
		a.cursor += width
	}
}

// escape measures the escape sequence at the cursor, and says whether it stands for white space or nothing.
func (a *aligner) escape() (width int, space bool) {
	switch a.at(a.cursor + 1) {
	case '\n', ' ', 't', 'n', 'v', 'f', 'r', 'N', '_', 'L', 'P':
		return 2, true
	case 'x':
		width = 4
	case 'u':
		width = 6
	case 'U':
		width = 10
	default:
		return 2, false
	}
	code, err := strconv.ParseUint(string(a.text[a.cursor+2:min(a.cursor+width, len(a.text))]), 16, 31)
	switch {
	case err != nil:
		return 1, false
	case utf16.IsSurrogate(rune(code)):
		return 2 * width, false
	}
	return width, unicode.IsSpace(rune(code))
}
