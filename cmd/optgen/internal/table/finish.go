package table

// finish settles what only the whole file shows, and returns the table.
func (b *body) finish(headers []string) (*Table, error) {
	b.checkTables()
	b.checkForms()
	if b.err() == nil && b.data.lines.rows == 0 {
		b.explainNoRows()
	}
	if b.err() != nil {
		return nil, b.err()
	}
	t := &Table{Columns: b.data.columns(), Headers: headers, Skipped: b.skipped.count, lines: b.data.lines}
	if b.req.table == eachTable {
		b.groups.names, _ = b.tables.titles()
	}
	if b.groups.names != nil {
		t.Groups, t.GroupOf = b.groups.names, gather([]*chunks[int32]{&b.groups.of})[0]
	}
	b.decimals.settle(t)
	b.settleTimes(t)
	b.noteRows(t)
	b.gatherInputs(t)
	if b.req.wide != "" {
		t = b.stack(t)
	}
	if b.err() != nil {
		return nil, b.err()
	}
	t.Notes = b.notes
	return t, nil
}

func (b *body) noteRows(t *Table) {
	if b.skipped.count > 0 {
		b.note("skipped %s with a missing value: %v", plural(b.skipped.count, "row"), b.skipped)
	}
	if b.incomplete.count > 0 {
		b.note("a value is missing in %s, whose groups fail: %v%s", plural(b.incomplete.count, "row"), b.incomplete, b.adviceOnMissing())
	}
	if b.groups.guessed != "" {
		b.note("the file is not UTF-8, and was read as Windows-1252; if names such as %s look wrong, give --encoding", quote(b.groups.guessed))
	}
	if b.marked.count > 0 {
		b.note("read as data the rows whose label starts like a comment: %v", b.marked)
	}
	if b.noteAsides(t); b.sheet != nil {
		b.noteSheet(t)
	}
}

func (b *body) explainNoRows() {
	switch {
	case b.skipped.count > 0:
		b.fault(place{b.skipped.first, 1}, "no rows are left: every one has a missing value")
	case b.asides.commented.count > 0:
		b.fault(place{b.asides.commented.first, 1}, "there are no rows of data: they all start with a comment marker")
	default:
		b.fault(place{b.records[max(b.first-1, 0)].number, 1}, "there are no rows of data under the header")
	}
}
