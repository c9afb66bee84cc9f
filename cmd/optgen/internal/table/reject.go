package table

import (
	"fmt"
	"slices"
)

// reject skips a row that is not good, keeps it with NaN for what it lacks, or reports it.
func (b *body) reject(l line, cells []cell) {
	var absent, wrong []int
	for i, c := range b.columns {
		text := textAt(cells, c)
		if i == len(b.values) {
			if len(text) == 0 {
				absent = append(absent, i)
			} else if b.sheet.whyNoResult(b.place(l, cells, c)) != "" {
				wrong = append(wrong, i)
			}
		} else if isMissing(text) {
			if !b.isOptional(i) {
				absent = append(absent, i)
			}
		} else if _, ok := b.value(text); !ok {
			wrong = append(wrong, i)
		}
	}
	aligned := b.aligned(cells)
	if b.req.skipMissing && len(wrong) == 0 && (aligned || len(cells) < len(b.headers)) {
		b.skipped.add(l.number)
		return
	}
	keepable := len(wrong) == 0 && !slices.Contains(absent, len(b.values))
	// Between spaces, a short row does not show which of its cells is missing.
	if b.req.keepMissing && keepable && (aligned || len(absent) > 0 && len(cells) < len(b.headers) && b.delimiter != ' ') {
		b.takeIncomplete(l, cells)
		return
	}
	if !aligned {
		b.rejectRagged(l, cells, len(wrong) > 0)
		return
	}
	if (b.req.grouped || b.req.table == eachTable) && keepable {
		b.incomplete.add(l.number)
		b.takeIncomplete(l, cells)
		return
	}
	for i, c := range b.columns {
		switch at, text := b.place(l, cells, c), textAt(cells, c); {
		case slices.Contains(wrong, i) && b.sheet.whyNoResult(at) != "":
			b.fault(at, "%s: %s %s", b.label(i), quote(string(text)), b.sheet.whyNoResult(at))
		case slices.Contains(wrong, i):
			b.fault(at, "%s: %s %s%s", b.label(i), quote(string(text)), whyNotNumber(text), b.adviceOnText(l, cells))
		case !slices.Contains(absent, i) || b.req.skipMissing:
		case len(text) == 0:
			b.fault(at, "%s: the value is missing (an empty cell)%s", b.label(i), b.adviceOnMissing())
		default:
			b.fault(at, "%s: the value is missing (%s)%s", b.label(i), quote(string(text)), b.adviceOnMissing())
		}
	}
}

// takeIncomplete keeps a row with NaN for its missing values. The spec then leaves it out, or else its group fails and no other does.
func (b *body) takeIncomplete(l line, cells []cell) {
	b.parseLoosely(cells)
	b.take(l, cells, true)
}

func (b *body) rejectRagged(l line, cells []cell, hasText bool) {
	width, others := len(b.headers), "the other rows have"
	if b.header != nil {
		others = "the header has"
	}
	advice := b.adviceOnText(l, cells)
	switch {
	case advice != "":
	case len(cells) < width && !hasText:
		advice = b.adviceOnMissing()
		if i := slices.IndexFunc(b.columns, func(c int) bool { return c >= len(cells) }); i >= 0 {
			advice = ", so " + b.label(i) + " has no value" + advice
		}
	case len(cells) > width && b.delimiter == ',':
		advice = "; a number or a name with a comma in it needs quotes"
	case len(cells) > width && b.delimiter == ' ':
		advice = "; a cell with a space in it needs quotes, or another --delimiter"
	}
	b.fault(b.place(l, cells, min(width, len(cells))), "%s has %s where %s %d%s",
		quote(string(l.text)), plural(len(cells), "cell"), others, width, advice)
}

func (b *body) adviceOnMissing() string {
	if b.req.matrix {
		return ""
	}
	return "; --skip-missing leaves out such rows"
}

// adviceOnText says what to do about a line that may not be meant as data.
func (b *body) adviceOnText(l line, cells []cell) string {
	atTop := b.data.lines.rows == 0 && len(b.faults) < len(b.columns)
	isText := b.kindOf(cells[firstFilled(cells)].text) == wording && !b.hasValue(cells)
	switch {
	case atTop && b.header == nil:
		return fmt.Sprintf("; if this line is not data, --skip-lines %d passes over it", l.number)
	case atTop && isText:
		return fmt.Sprintf("; if this line is not data, start it with #, or give --skip-lines %d and --column with positions", l.number)
	case isText:
		return fmt.Sprintf("; if this line is not data, start it with #; if a new table starts here, --skip-lines %d reads that one, and --table chooses among tables with the same columns", l.number-1)
	}
	return ""
}
