package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library"
)

// A routine calls a table as it does any function. A kernel cannot, since no back end gathers. So before each
// pass the library looks up every call for all the rows, and the kernels read its value and its first derivatives as tracks.

// lookup is such a track. Formulas are differentiated before it replaces its call.
type lookup struct{ call *expr.Node }

func (l lookup) String() string                              { return l.call.Func.Name }
func (l lookup) Formulas() []*expr.Node                      { return []*expr.Node{l.call} }
func (lookup) Derivative(*expr.Graph, *expr.Node) *expr.Node { return nil }
func (lookup) ErrorBound(*expr.Graph) *expr.Node             { return nil }
func (l lookup) Likeness(*expr.Graph) *expr.Node             { return l.call }

// findLookups notes the calls that the pass makes. It stays in Go, and needs none, if it has another function without a vector form.
func (p *Plan) findLookups() {
	g, formulas := p.g, p.formulas()
	tracks := map[*expr.Node]*expr.Node{}
	p.lookUp = g.Substituter(tracks)
	if len(p.Model.Columns) == 0 || slices.ContainsFunc(formulas, func(n *expr.Node) bool { return !n.ReadsTable() && n.LacksVectorForm() != "" }) {
		return
	}
	for _, call := range slices.DeleteFunc(formulas, func(n *expr.Node) bool { return !n.ReadsTable() }) {
		p.Calls = append(p.Calls, call)
		for _, member := range append([]*expr.Node{call}, g.Partials(call)...) {
			tracks[member] = g.Track(lookup{member})
			p.Lookups = append(p.Lookups, tracks[member])
		}
	}
}

// looksUp reports whether the kernels read any.
func (p *Plan) looksUp() bool { return len(p.Lookups) > 0 && p.sums != nil }

// planLookups tells the templates about the tables and their calls.
func (p *Plan) planLookups() {
	var positions []*expr.Node
	for _, call := range p.Calls {
		described := library.TableCall{Table: call.Func.Table.Index, Linear: call.Func.Table.Linear, Constant: !call.On(expr.OnParams)}
		for _, position := range call.Args {
			described.Keys = append(described.Keys, keyColumn(position))
		}
		p.TableCalls, positions = append(p.TableCalls, described), append(positions, call.Args...)
	}
	p.flag("hasTables", len(p.Model.Tables) > 0, "the spec has tables")
	p.count("numTables", len(p.Model.Tables), "tables in Data")
	p.flag("looksUp", p.looksUp(), "the library reads them before each pass")
	p.flag("looksUpObserved", p.looksUp() && p.looksUpObserved(), "at positions that use the observed column")
	p.count("numLookups", len(p.Lookups), "columns for their values and derivatives")
	p.count("numPositions", len(positions), "arguments of their calls")
	result := Variable{"positions", floats("numPositions")}
	p.routine(Routine{Name: "positionsAt", Doc: "returns where row i reads the tables", Params: atRow(), Results: []Variable{result}}, func(b *body) {
		for i, position := range positions {
			b.set(result.at(i), position)
		}
	})
}

func (p *Plan) looksUpObserved() bool { return p.g.Reads(p.Calls...)[p.Model.Observed] > 0 }

// slidesInTable reports whether a free parameter moves a position. The model then has a corner where that crosses the table's edge.
func (p *Plan) slidesInTable() bool {
	return slices.ContainsFunc(p.formulas(), func(n *expr.Node) bool { return n.ReadsTable() && p.varies(n) })
}

// keyColumn returns a position's key, as library.TableCall has it.
func keyColumn(position *expr.Node) int {
	leaves := slices.DeleteFunc(expr.Sorted(position), func(n *expr.Node) bool { return len(n.Args) > 0 || !n.On(expr.OnRows) })
	switch {
	case len(leaves) == 0:
		return library.NoColumn
	case len(leaves) == 1 && leaves[0].Op == expr.Column:
		return leaves[0].Index
	}
	return library.SeveralColumns
}

// placeLookups says where a Stack's pass finds each: in a column that the curves share if no parameter changes it, and otherwise in one of their own.
func (p *Plan) placeLookups(s *Stack, places map[*expr.Node]*expr.Node, share func(*expr.Node) *expr.Node) {
	read := expr.Uses(p.Pass.Roots()...)
	for _, track := range p.Lookups {
		if call := p.g.Tracker(track).(lookup).call; call.On(expr.OnParams) {
			places[track] = p.g.RowVar(s.Own, fmt.Sprint("own", s.Own))
			s.Own, s.Lookups = s.Own+1, s.Lookups+1
		} else if read[track] > 0 {
			places[track] = share(call)
		}
	}
}
