package table

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"
)

// A kind is what a cell holds.
type kind byte

const (
	empty   kind = iota
	numeric      // a number
	missing      // a word for no value, such as NaN
	coded        // a date, a time or a truth value, which can stand for a number
	garbled      // mostly digits, but no number: a typing error
	wording      // anything else
)

// missingWords is in lower case.
var missingWords = map[string]bool{
	"nan": true, "-nan": true, "+nan": true, "nan(ind)": true, "-nan(ind)": true, "1.#qnan": true, "-1.#ind": true,
	"na": true, "n/a": true, "n.a.": true, "<na>": true, "nd": true, "n.d.": true, "null": true, "none": true, "missing": true,
	"ovrflw": true, "overflow": true, "over": true,
	`\n`: true, "?": true, ".": true, "-": true, "--": true, "---": true, "\u2013": true, "\u2014": true,
}

var sheetErrors = []string{
	"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#NV", "#WERT!", "#ZAHL!",
}

var (
	infinity   = regexp.MustCompile(`^(?i)[-+\x{2212}]?(inf|infinity|\x{221e}|1\.#inf)$`)
	tooLarge   = regexp.MustCompile(`^[-+]?[\d.,]+[eEdD]\+?\d{3,}$`)
	dateOrTime = regexp.MustCompile(`^\d{1,4}(-\w{1,3}-|/\w{1,3}/|\.\d\d?\.)\d{1,4}(\b|T)|^\d+:\d\d|^\d{1,2}[- ][A-Za-z]{3}\b|^[A-Za-z]{3,9}[- ]\d\d`)
	accounting = regexp.MustCompile(`^\([\d.,]+\)$|^[\d.,]+-$`)
	withUnit   = regexp.MustCompile(`^[-+]?[\d.,]+\s*[%°\pL][\pL/]*$|^\p{Sc}\s*[\d.,]+$`)
)

func (d delimiter) kindOf(text []byte) kind {
	if len(text) == 0 {
		return empty
	}
	if n, ok := d.value(text); ok && n.form == plainForm {
		return numeric
	} else if ok {
		return coded
	}
	switch {
	case isMissing(text):
		return missing
	case isGarbled(text):
		return garbled
	}
	return wording
}

func isMissing(text []byte) bool {
	var buffer [16]byte
	if len(text) == 0 || startsWithSheetError(text) {
		return true
	}
	const nanoamperes = "nA"
	return len(text) <= len(buffer) && missingWords[string(appendLower(buffer[:0], text))] && string(text) != nanoamperes
}

func startsWithSheetError(text []byte) bool {
	if text[0] != '#' {
		return false
	}
	for _, e := range sheetErrors {
		if len(text) >= len(e) && string(text[:len(e)]) == e {
			return true
		}
	}
	return false
}

func isGarbled(text []byte) bool {
	unsigned := bytes.TrimLeft(text, "+-.(<>~\u2212")
	if len(unsigned) == 0 || !isDigit(unsigned[0]) {
		return len(text) <= len("\u2212infinity") && infinity.Match(text)
	}
	count := 0
	for _, b := range text {
		if isDigit(b) || strings.IndexByte("+-.,;:", b) >= 0 {
			count++
		}
	}
	return 2*count >= utf8.RuneCount(text)
}

// appendLower lowers the ASCII letters, without allocating.
func appendLower(dst, text []byte) []byte {
	for _, b := range text {
		if b >= 'A' && b <= 'Z' {
			b += 'a' - 'A'
		}
		dst = append(dst, b)
	}
	return dst
}

// whyNotNumber ends a sentence that starts with the cell's text.
func whyNotNumber(text []byte) string {
	switch {
	case infinity.Match(text):
		return "is not a finite number"
	case tooLarge.Match(text):
		return "is too large for a 64-bit number"
	case accounting.Match(text):
		return "is not a number: write a negative value with the minus sign in front"
	case withUnit.Match(text):
		return "is not a number: a unit belongs in the header"
	case dateOrTime.Match(text):
		return "is not a number, or a date or a time in a known form, such as 2024-03-05 22:40:00 or 0:20:00"
	}
	return "is not a number"
}
