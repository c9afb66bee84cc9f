package table

import (
	"bytes"
	"slices"
)

// labels is what a file's first column shows, for telling a row named "#2" from a row that is commented out.
type labels struct {
	width   int             // the usual count of cells in a line with numbers
	plain   map[string]bool // the first cells of such lines that have no comment marker
	textual bool            // those are not mostly numbers or times
	groups  bool            // the first column is the one of groups
	cells   []cell
}

func (d delimiter) newLabels(head []line) labels {
	type census struct {
		lines, values int
		plain         map[string]bool
	}
	byWidth, width := map[int]*census{0: {}}, 0
	var cells []cell
	for _, l := range head {
		content, marked := d.comment(l.text)
		if cells, _ = d.split(cells[:0], l.text); !d.hasNumberAfterLabel(cells) || marked && (len(content) == 0 || paddingAt(content, 0) > 0) {
			continue
		}
		c := byWidth[d.widthOf(cells)]
		if c == nil {
			c = &census{plain: map[string]bool{}}
			byWidth[d.widthOf(cells)] = c
		}
		if c.lines++; c.lines > byWidth[width].lines {
			width = d.widthOf(cells)
		}
		if name := string(cells[0].text); !marked && !c.plain[name] {
			if _, ok := d.value(cells[0].text); ok || name == "" {
				c.values++
			}
			c.plain[name] = true
		}
	}
	c := byWidth[width]
	return labels{width: width, plain: c.plain, textual: 2*c.values <= len(c.plain)}
}

// widthOf counts a row's cells. The rows of a sheet all count as one width.
func (d delimiter) widthOf(cells []cell) int {
	if d == sheetDelimiter {
		return 1
	}
	return len(cells)
}

func (d delimiter) hasNumberAfterLabel(cells []cell) bool {
	return len(cells) > 1 && slices.ContainsFunc(cells[1:], func(c cell) bool {
		_, ok := d.parse(c.text)
		return ok
	})
}

// comment returns the text after a line's comment marker, unless the marker is part of the row's label.
func (s *survey) comment(text []byte) ([]byte, bool) {
	content, marked := s.delimiter.comment(text)
	if !marked || s.isLabelled(text, content) {
		return nil, false
	}
	return content, true
}

// isLabelled reports whether a line with a comment marker is a row all the same. It must look like the other rows,
// and none of them may have its label without the marker. Then it is one if its label is "#2" or the like in a
// column of names, if all the labels have a marker, or if they name the groups.
func (s *survey) isLabelled(text, content []byte) bool {
	l := &s.labels
	if !l.textual && !l.groups {
		return false
	}
	if l.cells, _ = s.split(l.cells[:0], text); s.widthOf(l.cells) != l.width || !s.hasNumberAfterLabel(l.cells) {
		return false
	}
	label := l.cells[0].text
	name := trim(bytes.TrimLeft(label, "#%!;/`"))
	if len(name) == 0 || l.plain[string(name)] {
		return false
	}
	numbered := label[0] == '#' && isDigit(name[0])
	if paddingAt(content, 0) > 0 && s.delimiter != sheetDelimiter {
		return numbered && l.textual && len(l.plain) > 0
	}
	return numbered || len(l.plain) == 0 || l.groups
}
