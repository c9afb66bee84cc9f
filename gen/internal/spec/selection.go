package spec

import (
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// missingWords are the values of the key `missing`.
var missingWords = []string{"error", "skip"}

// readSelection reads the keys that leave rows out.
func (r *reader) readSelection() {
	m := r.model
	m.SkipsMissing = r.choice(r.top["missing"], "missing", missingWords, "error") == "skip"
	hasData := len(m.Columns) > 0 || r.namesLost
	if m.SkipsMissing && !hasData {
		r.errs.Addf(m.Keys["missing"], "missing: skip leaves out rows, but the spec has no data")
	}
	v := r.top["where"]
	if v == nil {
		return
	}
	if !hasData {
		r.errs.Addf(v.pos, "where chooses rows, but the spec has no data")
		return
	}
	m.Where = r.parse(v, context{what: "where", forbidden: expr.OnParams}, "a condition such as y < 4095 && t > 0", r.parser.Condition).Node
	if m.Where != nil && !m.Where.On(expr.OnRows) {
		r.errs.Addf(v.pos, "where must depend on a column, or it is the same for every row")
	}
	m.Written = append(m.Written, "where "+strings.Join(strings.Fields(v.text), " "))
}
