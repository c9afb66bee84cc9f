package table

// A form is a way in which a cell stands for a number. A column must keep to one, since a
// FALSE or a date among measurements is a mistake.
type form uint8

const (
	plainForm form = iota
	timeForm
	truthForm
	formCount
)

var formNames = [formCount]string{"a number", "a date or a time", "a truth value"}

// value reads a cell of any form. The value of a time is left for settleTimes.
func (d delimiter) value(text []byte) (number, bool) {
	if n, ok := d.parse(text); ok {
		return n, true
	}
	if d == sheetDelimiter && string(text) == "TRUE" {
		return number{value: 1, form: truthForm}, true
	} else if d == sheetDelimiter && string(text) == "FALSE" {
		return number{form: truthForm}, true
	}
	m, ok := parseMoment(text)
	if !ok {
		return number{}, false
	}
	return number{form: timeForm, moment: &m}, true
}

// A formTally counts the cells of one form in a column.
type formTally struct {
	count int
	first sighting
}

// observeForms takes in the row that is about to be stored.
func (b *body) observeForms(l line, cells []cell) {
	for i, n := range b.row {
		if n.absent() {
			continue
		}
		tally := &b.forms[i][n.form]
		// Of plain numbers, one that is not 0 is worth citing.
		if tally.count == 0 || n.form == plainForm && n.value != 0 && tally.first.text == "0" {
			tally.first = b.decimals.sight(l, cells, i)
		}
		if tally.count++; n.form == timeForm {
			b.addTime(b.decimals.sight(l, cells, i), b.withDate(l, cells, *n.moment))
		}
	}
}

// checkForms refuses the first cell of each form but a column's usual one. A plain 0 may stand among elapsed times.
func (b *body) checkForms() {
	for i, tallies := range b.forms {
		if c := b.times[i]; c != nil && !c.dated() && tallies[plainForm].first.text == "0" && tallies[plainForm].count <= len(c.rows) &&
			b.req.times.origin == nil && !b.req.times.fromEarliest {
			tallies[plainForm].count = 0
		}
		usual := plainForm
		for f := range formCount {
			if tallies[f].count > tallies[usual].count {
				usual = f
			}
		}
		for f := range formCount {
			if odd, other := tallies[f].first, tallies[usual].first; f != usual && tallies[f].count > 0 {
				b.fault(odd.at, "%s: %s is %s, but %s on line %d is %s", b.label(i), quote(odd.text), formNames[f], quote(other.text), other.at.line, formNames[usual])
			}
		}
		if usual == truthForm {
			b.note("%s holds truth values, which are read as 1 and 0", b.label(i))
		}
	}
}
