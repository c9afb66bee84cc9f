package xlsx

import (
	"regexp"
	"strconv"
	"strings"
)

// These are the limits of a sheet.
const mostRows, mostColumns = 1 << 20, 1 << 14

// A position is a cell's row and column, or the distance between two cells.
type position struct{ row, column int }

// An area is a rectangle of cells.
type area struct {
	sheet       *Sheet
	first, last position
}

var cornerPattern = regexp.MustCompile(`^(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)(\d{1,7}))?$`)

// parseArea reads B2, $B$2:C9, B:B or 2:2, and moves the parts without a $ by shift.
func parseArea(text string, shift position) (area, bool) {
	from, to, isRange := strings.Cut(text, ":")
	if !isRange {
		to = from
	}
	p, ok := parseCorner(from, shift)
	q, ok2 := parseCorner(to, shift)
	if !ok || !ok2 || (p.row == 0) != (q.row == 0) || (p.column == 0) != (q.column == 0) || !isRange && (p.row == 0 || p.column == 0) {
		return area{}, false
	}
	if p.row == 0 {
		p.row, q.row = 1, mostRows
	}
	if p.column == 0 {
		p.column, q.column = 1, mostColumns
	}
	return area{first: position{min(p.row, q.row), min(p.column, q.column)}, last: position{max(p.row, q.row), max(p.column, q.column)}}, true
}

// parseCorner leaves 0 for the row of a whole column, and for the column of a whole row.
func parseCorner(text string, shift position) (p position, ok bool) {
	m := cornerPattern.FindStringSubmatch(text)
	if m == nil || text == "" {
		return p, false
	}
	if m[2] != "" {
		for _, letter := range strings.ToUpper(m[2]) {
			p.column = 26*p.column + int(letter-'A') + 1
		}
		inSheet := p.column <= mostColumns
		if m[1] == "" {
			p.column += shift.column
		}
		if !inSheet || p.column < 1 {
			return p, false
		}
	}
	if m[4] == "" {
		return p, true
	}
	if p.row, _ = strconv.Atoi(m[4]); m[3] == "" {
		p.row += shift.row
	}
	return p, p.row >= 1 && p.row <= mostRows
}
