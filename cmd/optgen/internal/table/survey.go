package table

import (
	"bytes"
	"slices"
	"strings"
)

const (
	maxQuotedLines = 100 // lines that one quoted cell may span
	widthSample    = 50  // rows that decide how many cells a row usually has
)

// A record is a comment or a row among a file's first lines.
type record struct {
	line
	begin, end int    // the lines of the head that it covers
	comment    bool   // if so, the cells are those after the marker
	content    []byte // the text without a comment's marker
	cells      []cell
	kinds      []kind
}

func (r *record) count(k kind) int {
	n := 0
	for _, each := range r.kinds {
		if each == k {
			n++
		}
	}
	return n
}

func (r *record) kind(column int) kind {
	if column < len(r.kinds) {
		return r.kinds[column]
	}
	return empty
}

// lead is the kind of the first cell that is not empty.
func (r *record) lead() kind { return r.kinds[firstFilled(r.cells)] }

func (r *record) hasNumbers() bool { return !r.comment && slices.Contains(r.kinds, numeric) }

// isRule recognises a line drawn with dashes or the like.
func isRule(cells []cell) bool {
	for _, c := range cells {
		if len(bytes.Trim(c.text, "-=_+:|*~ ")) > 0 {
			return false
		}
	}
	return true
}

// A survey is a file's first lines, but for the empty ones, as one delimiter splits them.
type survey struct {
	delimiter
	records []*record
	labels  labels
}

func newSurvey(head []line, d delimiter) *survey {
	s := &survey{delimiter: d, labels: d.newLabels(head)}
	for i := 0; i < len(head); {
		r := &record{line: head[i], begin: i, end: i + 1}
		if r.content, r.comment = s.comment(r.text); !r.comment {
			r.content = r.text
		}
		var open bool
		if r.cells, open = d.split(nil, r.content); open && !r.comment {
			s.extend(r, head)
		}
		if i = r.end; firstFilled(r.cells) < 0 {
			continue
		}
		for _, c := range r.cells {
			r.kinds = append(r.kinds, d.kindOf(c.text))
		}
		s.records = append(s.records, r)
	}
	return s
}

// extend adds the lines that a quoted cell goes on to. A quote that does not close before a line
// that starts with a number was an ordinary character.
func (s *survey) extend(r *record, head []line) {
	text := r.text
	for i := r.end; i < min(len(head), r.begin+maxQuotedLines); i++ {
		if cells, _ := s.split(nil, head[i].text); len(cells) > 0 && s.kindOf(cells[0].text) == numeric {
			return
		}
		if len(text)+len(head[i].text) > maxLine {
			return
		}
		text = slices.Concat(text, []byte{'\n'}, head[i].text)
		if cells, open := s.split(nil, text); !open {
			r.text, r.content, r.cells, r.end = text, text, cells, i+1
			return
		}
	}
}

// A shape is how the rows from some record on usually look.
type shape struct {
	width    int  // cells
	filled   int  // cells up to the last that is not empty
	rowNames bool // the first cell is quoted, as in the tables that R writes
}

func (s *survey) usualShape(from int) shape {
	var best shape
	counts, sampled := map[shape]int{}, 0
	for _, r := range s.records[from:] {
		if !r.hasNumbers() {
			continue
		}
		each := shape{len(r.cells), filledWidth(r.cells), r.cells[0].quoted && !r.cells[len(r.cells)-1].quoted}
		if counts[each]++; counts[each] > counts[best] {
			best = each
		}
		if sampled++; sampled == widthSample {
			break
		}
	}
	return best
}

// readings returns the ways to take a record as the header of rows of a given shape.
func (s *survey) readings(r *record, rows shape) [][]string {
	if r.comment && bytes.Contains(r.content, []byte(" = ")) {
		return nil // a formula or a setting
	}
	texts := [][]byte{r.content}
	if label, rest, ok := bytes.Cut(r.content, []byte{':'}); ok && !bytes.ContainsAny(label, ",;|\x1f\"([") {
		texts = append(texts, rest) // "Columns: t y"
	}
	var all [][]string
	for _, text := range texts {
		names := s.names(text)
		switch {
		case len(names) == rows.width, s.delimiter == sheetDelimiter:
			all = append(all, names)
		case rows.rowNames && len(names) == rows.width-1:
			all = append(all, append([]string{""}, names...))
		case s.delimiter != ' ' && len(names) >= rows.filled && (!r.comment || len(names) < rows.width):
			all = append(all, names)
		}
		if s.delimiter != ' ' && !r.comment {
			continue
		}
		// A comment, or a header over aligned columns, need not be parted as the rows are.
		others := [][]string{delimiter(',').names(text), delimiter('\t').names(text), delimiter(';').names(text),
			splitAtWideGaps(text), joinUnits(delimiter(' ').names(text))}
		for _, other := range others {
			if len(other) == rows.filled && (len(other) > 1 || !bytes.ContainsAny(text, ",;")) {
				all = append(all, other)
			}
		}
	}
	return all
}

func (d delimiter) names(text []byte) []string {
	cells, _ := d.split(nil, text)
	names := make([]string, len(cells))
	for i, c := range cells {
		names[i] = c.String()
	}
	return names
}

// splitAtWideGaps parts "Elapsed time   Signal" in two.
func splitAtWideGaps(text []byte) []string {
	var names []string
	for part := range bytes.SplitSeq(bytes.ReplaceAll(text, []byte{'\t'}, []byte("  ")), []byte("  ")) {
		if part = trim(part); len(part) > 0 {
			names = append(names, cell{text: part}.String())
		}
	}
	return names
}

// joinUnits puts together again the words of "t (s)", "y [arb. units]" and "t / s".
func joinUnits(words []string) []string {
	var names []string
	unfinished := false
	for _, word := range words {
		if len(names) > 0 && (unfinished || strings.IndexAny(word, "([/") == 0) {
			names[len(names)-1] += " " + word
		} else {
			names = append(names, word)
		}
		name := names[len(names)-1]
		unfinished = word == "/" || strings.LastIndexAny(name, "([") > strings.LastIndexAny(name, ")]")
	}
	return names
}
