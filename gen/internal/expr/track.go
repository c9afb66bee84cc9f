package expr

import "math"

// Tracker defines a track: a value in each row that depends on the other rows, such as a convolution or the solution of a
// differential equation. To the graph a track is a leaf. The solver computes it for all the rows whenever the parameters
// change, and then reads it as it does a column. A Tracker must be comparable, and equal ones are one node.
type Tracker interface {
	// String returns the track in the formula language, as far as that can say it.
	String() string
	// Formulas returns what it is computed from.
	Formulas() []*Node
	// Derivative returns its derivative by a parameter that the Formulas use, in terms of other
	// tracks. It is nil for one that is itself a derivative: second derivatives are differenced.
	Derivative(g *Graph, param *Node) *Node
	// ErrorBound returns a bound on its error, as Graph.RoundingBound does, or nil if it is exact or a derivative.
	ErrorBound(g *Graph) *Node
	// Likeness returns a formula without tracks in which the parameters have the scales that they have in it, for the search for starts.
	Likeness(g *Graph) *Node
}

// Track returns the node of a track. It counts as depending on the parameters even if it uses none, so that it is never taken for data.
func (g *Graph) Track(t Tracker) *Node {
	if n := g.tracks[t]; n != nil {
		return n
	}
	n := Node{Op: Track, Index: len(g.tracks), Name: t.String(), Deps: OnRows | OnParams}
	for _, f := range t.Formulas() {
		n.Params = n.Params.Union(f.Params)
	}
	if g.tracks == nil {
		g.tracks = map[Tracker]*Node{}
	}
	g.tracks[t], g.trackers = g.intern(n), append(g.trackers, t)
	return g.tracks[t]
}

// Tracker returns the definition of a node whose Op is Track.
func (g *Graph) Tracker(track *Node) Tracker { return g.trackers[track.Index] }

// Tracks returns the tracks that the roots use, each once.
func (g *Graph) Tracks(roots ...*Node) (tracks []*Node) {
	if len(g.trackers) == 0 {
		return nil
	}
	for _, n := range Sorted(roots...) {
		if n.Op == Track {
			tracks = append(tracks, n)
		}
	}
	return tracks
}

// Reads is Uses, with what the roots' tracks are computed from.
func (g *Graph) Reads(roots ...*Node) map[*Node]int {
	all := roots[:len(roots):len(roots)]
	for _, track := range g.Tracks(roots...) {
		all = append(all, g.Tracker(track).Formulas()...)
	}
	return Uses(all...)
}

// WithoutTracks returns the formulas with each track replaced by its likeness.
func (g *Graph) WithoutTracks(formulas []*Node) []*Node {
	if len(g.trackers) == 0 {
		return formulas
	}
	replace := g.Rewriter(func(n *Node, _ func(*Node) *Node) *Node {
		if n.Op != Track {
			return nil
		}
		return g.Tracker(n).Likeness(g)
	})
	plain := make([]*Node, len(formulas))
	for i, f := range formulas {
		plain[i] = replace(f)
	}
	return plain
}

// trackDerivative returns the derivative of a track by a leaf. One that does not exist is NaN, so that it cannot pass for zero.
func (g *Graph) trackDerivative(track, x *Node) *Node {
	if x.Op != Param || !track.Params.Has(x.Index) {
		return g.Const(0)
	}
	if d := g.Tracker(track).Derivative(g, x); d != nil {
		return d
	}
	return g.Const(math.NaN())
}

// trackError returns the bound on a track's error.
func (g *Graph) trackError(track *Node) *Node {
	if bound := g.Tracker(track).ErrorBound(g); bound != nil {
		return bound
	}
	return g.Const(0)
}

// FirstRow returns what column i has in the first row of a block, which is then the same on every row. It is for the kernels of a stack.
func (g *Graph) FirstRow(i int, name string) *Node {
	return g.intern(Node{Op: Column, Index: i, Name: "first " + name, Deps: OnVars})
}
