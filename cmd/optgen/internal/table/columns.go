package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// pasteable matches the headers that can go into a flag in any shell, at most with double quotes.
var pasteable = regexp.MustCompile(`^[\pL\pN_][\pL\pN_ ./()\[\]°+-]*$`)

// chooseColumns settles which column of the file each want is, or says what is in the way.
func (doc *document) chooseColumns() {
	doc.columns = slices.Clone(doc.match.columns)
	if doc.header == nil {
		doc.chooseByOrder()
		return
	}
	for i, w := range doc.req.wants {
		if rivals := doc.match.rivals[i]; rivals != nil {
			doc.fault(doc.headerPlace(rivals[1]), "%s could be column %d (%s) or column %d (%s); choose one by its position, as in %s",
				quote(w.target), rivals[0]+1, quote(doc.headers[rivals[0]]), rivals[1]+1, quote(doc.headers[rivals[1]]),
				w.flag(strconv.Itoa(rivals[0]+1)))
		}
		c := w.position(len(doc.headers))
		if other := slices.Index(doc.headers, w.target); c >= 0 && other >= 0 && other != c {
			doc.note("took %s as a position; the column headed %s is %s", w.flag(w.target), quote(w.target), w.flag(strconv.Itoa(other+1)))
		}
	}
	if !doc.match.complete() {
		doc.explainMismatch()
	}
}

func (doc *document) headerPlace(column int) place {
	if doc.header.comment || len(doc.header.cells) != len(doc.headers) {
		column = 0
	}
	return doc.place(doc.header.line, doc.header.cells, column)
}

// explainMismatch lists the headers, and offers flags for the wants that are not among them.
func (doc *document) explainMismatch() {
	var absent, flags []string
	for i, c := range doc.guessColumns() {
		if doc.columns[i] >= 0 {
			continue
		}
		w := doc.req.wants[i]
		absent = append(absent, quote(w.target))
		if c >= 0 {
			flags = append(flags, w.flag(doc.targetFor(c)))
		}
	}
	headers := slices.DeleteFunc(slices.Clone(doc.headers), func(h string) bool { return h == "" })
	message := fmt.Sprintf("no column is named %s; the file's headers are %s", strings.Join(absent, " or "), quoteList(headers))
	if doc.header.guessed {
		message += " (read as Windows-1252: if they look wrong, give --encoding)"
	}
	for i, w := range doc.req.wants {
		if w.input && doc.columns[i] < 0 {
			message += fmt.Sprintf("; the input %s needs a column or --set %[1]s=VALUE", w.name)
		}
	}
	switch {
	case len(flags) == len(absent):
		message += "; say which to use, for example: " + strings.Join(flags, " ")
	case doc.req.grouped && doc.columns[len(doc.columns)-1] < 0 && len(absent) == 1:
		message += "; --by takes one of them, or a position from 1"
	default:
		message += fmt.Sprintf("; the spec needs %s of numbers, and --column NAME=HEADER says which is which",
			plural(len(doc.req.values(doc.columns)), "column"))
	}
	doc.fault(place{doc.header.number, 1}, "%s", message)
}

// guessColumns fills in the wants that were not found: with a header that is near in spelling,
// or else with the free columns in order. It leaves -1 where none is free.
func (doc *document) guessColumns() []int {
	guess := slices.Clone(doc.columns)
	// Times are offered only if their header is near, or if there are too few columns of numbers.
	needed := len(doc.req.values(doc.columns))
	for _, holds := range doc.numbers {
		if holds {
			needed--
		}
	}
	for _, bySpelling := range []bool{true, false} {
		for i, w := range doc.req.wants {
			if guess[i] >= 0 || w.input && !bySpelling {
				continue
			}
			least := 0
			for c, header := range doc.headers {
				usable := doc.numbers[c] || doc.coded[c] && (bySpelling || needed > 0 || doc.req.wide != "")
				if slices.Contains(guess, c) || !doc.filled[c] || w.name != "" && !usable {
					continue
				}
				cost, suits := 0, w.name != "" || !doc.numbers[c]
				if bySpelling {
					cost, suits = distance(fold(w.target), fold(withoutUnit(header)))
				} else if doc.header != nil && isIndex(header) {
					cost = 1
				}
				if suits && (guess[i] < 0 || cost < least) {
					guess[i], least = c, cost
				}
			}
		}
	}
	return guess
}

// distance ranks a header as a spelling of name, and reports whether it is near at all.
func distance(name, header string) (int, bool) {
	if name == "" || header == "" || len(header) > 4*maxQuoted {
		return 0, false
	}
	if strings.HasPrefix(header, name) || strings.HasPrefix(name, header) {
		return 0, true
	}
	edits := levenshtein.ComputeDistance(name, header)
	return edits, edits <= (len([]rune(name))+1)/3 && len(name) > 2
}

// isIndex recognises a column that only numbers the rows.
func isIndex(header string) bool {
	return slices.Contains([]string{"", "#", "id", "index", "no", "no.", "nr", "row"}, fold(header))
}

// targetFor returns the shortest way to name a column in a flag.
func (doc *document) targetFor(column int) string {
	for _, target := range []string{withoutUnit(doc.headers[column]), doc.headers[column]} {
		m := matchNames([]want{{target: target, flagged: true}}, doc.headers)
		if pasteable.MatchString(target) && len(target) <= maxQuoted && m.columns[0] == column && m.rivals[0] == nil {
			return target
		}
	}
	return strconv.Itoa(column + 1)
}

// chooseByOrder gives the wants of a file without a header the columns that no flag has taken,
// if there are just as many.
func (doc *document) chooseByOrder() {
	at := place{doc.records[doc.first].number, 1}
	var open, free []int
	for i, w := range doc.req.wants {
		switch _, err := strconv.Atoi(w.target); {
		case doc.columns[i] >= 0:
		case w.input && !w.flagged:
			doc.fault(at, "found no header, so the input %s needs --column %[1]s=POSITION or --set %[1]s=VALUE", w.name)
		case !w.flagged:
			open = append(open, i)
		case err == nil:
			doc.fault(at, "%s: the file has %s, counted from 1", w.flag(w.target), plural(len(doc.headers), "column"))
		default:
			doc.fault(at, "%s: found no header above this row; give a position from 1 to %d", w.flag(w.target), len(doc.headers))
		}
	}
	if len(open) == 0 || doc.err() != nil {
		return
	}
	for c := range doc.headers {
		if doc.filled[c] && !slices.Contains(doc.columns, c) {
			free = append(free, c)
		}
	}
	if len(free) != len(open) && (doc.req.wide == "" || len(free) < len(open)) {
		doc.explainCount(at, open)
		return
	}
	var taken []string
	for n, i := range open {
		doc.columns[i] = free[n]
		taken = append(taken, fmt.Sprintf("column %d as %s", free[n]+1, doc.req.wants[i].name))
	}
	doc.note("found no header, and took %s; --column chooses otherwise", strings.Join(taken, ", "))
}

func (doc *document) explainCount(at place, open []int) {
	var names, flags []string
	guess := doc.guessColumns()
	for _, i := range open {
		names = append(names, doc.req.wants[i].name)
		if guess[i] >= 0 {
			flags = append(flags, doc.req.wants[i].flag(strconv.Itoa(guess[i]+1)))
		}
	}
	advice := "if there are more, give --delimiter; --column NAME=POSITION says which is which"
	if len(flags) == len(open) {
		advice = "say which to use, for example: " + strings.Join(flags, " ")
		if doc.delimiter == ',' && !slices.ContainsFunc(doc.records[doc.first:], hasPoint) {
			advice = `if its commas are decimal marks, give --decimal ","; or else ` + advice
		}
	}
	doc.fault(at, "the file has %s and no header that names %s; %s", plural(len(doc.headers), "column"), quoteList(names), advice)
}

func hasPoint(r *record) bool { return slices.Contains(r.text, '.') }

// label names a column in a message, by the header and by the spec's name where they differ.
func (doc *document) label(i int) string {
	c := doc.columns[i]
	label := fmt.Sprintf("column %d", c+1)
	if doc.headers[c] != "" {
		label = "column " + quote(doc.headers[c])
	}
	if !doc.req.matrix {
		if name := doc.req.wants[i].name; name != "" && name != withoutUnit(doc.headers[c]) {
			label += " (" + name + ")"
		}
	}
	return label
}
