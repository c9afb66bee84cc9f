package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A match says where the wants are among a file's columns.
type match struct {
	columns []int   // for each want, its column, or -1
	rivals  [][]int // for each want, the columns that suit it equally, if there are several
	named   int     // how many wants were found by name
}

func (m match) complete() bool { return !slices.Contains(m.columns, -1) }

// spellings go from the strictest comparison to the loosest, so that k and K can both be columns.
var spellings = []struct{ keepUnit, keepCase bool }{{true, true}, {false, true}, {true, false}, {false, false}}

// matchNames finds the wants among headers, of which some or all may be empty.
func matchNames(wants []want, headers []string) match {
	m := match{columns: make([]int, len(wants)), rivals: make([][]int, len(wants))}
	for i, w := range wants {
		m.columns[i] = w.position(len(headers))
	}
	spelt := make([]string, len(headers))
	for level, s := range spellings {
		if m.complete() {
			break
		}
		for c, header := range headers {
			if spelt[c] = header; !s.keepUnit {
				spelt[c] = withoutUnit(header)
			}
			if !s.keepCase {
				spelt[c] = fold(spelt[c])
			}
		}
		for i, w := range wants {
			if m.columns[i] >= 0 {
				continue
			}
			target := norm.NFC.String(w.target)
			if !s.keepCase {
				target = fold(target)
			}
			var found []int
			for c := range spelt {
				// A loose match may not take another name's column, unless a flag asks for it.
				if spelt[c] == target && target != "" && (level == 0 || w.flagged || !slices.Contains(m.columns, c)) {
					found = append(found, c)
				}
			}
			if len(found) > 0 {
				m.columns[i] = found[0]
				m.named++
			}
			if len(found) > 1 {
				m.rivals[i] = found
			}
		}
	}
	return m
}

// position returns the column that a flag gives by number, or -1. A number past the last column
// may still be a header, such as a year.
func (w want) position(width int) int {
	if n, err := strconv.Atoi(w.target); err == nil && w.flagged && n >= 1 && n <= width {
		return n - 1
	}
	return -1
}

// fold makes "Half Life", "half-life" and "half_life" equal.
func fold(name string) string {
	runes := []rune(strings.Trim(norm.NFKC.String(name), "'"))
	var folded []rune
	for i, r := range runes {
		joins := (r == '_' || r == '-') && i > 0 && i < len(runes)-1
		if !joins && !unicode.IsSpace(r) {
			folded = append(folded, unicode.ToLower(unicode.ToUpper(r)))
		}
	}
	return string(folded)
}
