// Package expr holds formulas as a hash-consed graph, and parses, simplifies,
// differentiates, evaluates and prints them.
package expr

import (
	"fmt"
	"math"
	"math/bits"
)

// MaxParams is the most parameters that a model may have. It keeps each of a
// solver's square matrices under the size at which Go moves a variable to the heap.
const MaxParams = 100

// Op is the operation of a node.
type Op uint8

// The operations. Comparisons, And and Or give truth values, which only And,
// Or and the first argument of If accept.
const (
	Const  Op = iota // Value
	Param            // parameter number Index
	Column           // data column number Index, at the current row
	Input            // input number Index
	Var              // a scalar of the solver's, the same on every row
	RowVar           // a value of the solver's for the current row
	Track            // a value for the current row that depends on the other rows; see Tracker

	Neg
	Add
	Sub
	Mul
	Div
	Pow
	Chain // a product in which zero times anything, even NaN, is zero
	Call  // Func applied to Args
	If

	Less
	LessEq
	Equal
	NotEqual
	And
	Or

	Summary // the summary Name, such as "mean", of Args over all the rows
)

// Deps is a set of the kinds of leaf that a formula depends on.
type Deps uint8

// The kinds of leaf.
const (
	OnParams  Deps = 1 << iota
	OnRows         // a Column, a RowVar or a Track, outside any Summary
	OnInputs       // an Input
	OnVars         // a Var or a RowVar
	OnSummary      // a Summary
)

// Node is a formula. Nodes are immutable, and equal formulas of one Graph are
// the same pointer.
type Node struct {
	Op     Op
	Args   []*Node
	Value  float64 // of a Const
	Index  int     // of a leaf
	Name   string  // of a leaf, a Threshold or a Summary
	Func   *Func   // of a Call or a Summary
	Deps   Deps
	Params ParamSet // the parameters that it depends on
	ID     int      // the order of creation, so arguments come first
}

// Is reports whether n is the constant v.
func (n *Node) Is(v float64) bool { return n.Op == Const && n.Value == v }

// On reports whether n depends on any of the kinds of leaf in d.
func (n *Node) On(d Deps) bool { return n.Deps&d != 0 }

// IsTruth reports whether n is a truth value rather than a number.
func (n *Node) IsTruth() bool { return Less <= n.Op && n.Op <= Or }

// ParamSet is a set of parameter indices.
type ParamSet [(MaxParams + 63) / 64]uint64

// Has reports whether the set holds parameter i.
func (s ParamSet) Has(i int) bool { return s[i/64]>>(i%64)&1 != 0 }

// With returns the set with parameter i added.
func (s ParamSet) With(i int) ParamSet {
	s[i/64] |= 1 << (i % 64)
	return s
}

// Union returns the parameters in either set.
func (s ParamSet) Union(t ParamSet) ParamSet {
	for i := range s {
		s[i] |= t[i]
	}
	return s
}

// Meets reports whether the sets share a parameter.
func (s ParamSet) Meets(t ParamSet) bool {
	for i := range s {
		if s[i]&t[i] != 0 {
			return true
		}
	}
	return false
}

// Len returns the number of parameters in the set.
func (s ParamSet) Len() (n int) {
	for _, w := range s {
		n += bits.OnesCount64(w)
	}
	return n
}

// maxArgs is the most arguments that a node has.
const maxArgs = 8

type key struct {
	op    Op
	index int
	value uint64
	name  string
	fn    *Func
	args  [maxArgs]int32
}

// Graph makes nodes, simplifying as it goes. The zero value is ready to use.
type Graph struct {
	nodes       map[key]*Node
	derivatives map[[2]*Node]*Node
	tracks      map[Tracker]*Node
	trackers    []Tracker // by Index
}

// Len returns the number of nodes made so far.
func (g *Graph) Len() int { return len(g.nodes) }

// MaxGraph limits the memory of a graph, which is about 300 bytes for each node.
// A derivative that it remembers takes a quarter of that, and counts so.
const MaxGraph = 2_000_000

// ErrFull is the value of the panic with which a graph refuses to grow past MaxGraph.
var ErrFull = fmt.Errorf("with their derivatives they take more than %d operations", MaxGraph)

// CheckRoom panics with ErrFull unless the graph could remember that many derivatives in all.
func (g *Graph) CheckRoom(derivatives int) {
	if len(g.nodes)+derivatives/4 >= MaxGraph {
		panic(ErrFull)
	}
}

// intern returns the graph's one node that equals n.
func (g *Graph) intern(n Node) *Node {
	k := key{op: n.Op, index: n.Index, value: math.Float64bits(n.Value), name: n.Name, fn: n.Func}
	for i, a := range n.Args {
		k.args[i] = int32(a.ID) + 1
		n.Deps |= a.Deps
		n.Params = n.Params.Union(a.Params)
	}
	if (n.Op == Add || n.Op == Mul || n.Op == Chain) && k.args[0] > k.args[1] {
		k.args[0], k.args[1] = k.args[1], k.args[0]
	}
	if old, ok := g.nodes[k]; ok {
		return old
	}
	if n.Op == Summary {
		n.Deps = n.Deps&^OnRows | OnSummary
	}
	if g.nodes == nil {
		g.nodes = map[key]*Node{}
	}
	g.CheckRoom(len(g.derivatives))
	n.ID = len(g.nodes)
	made := new(n) // and not &n, which would put n on the heap even when the graph has it
	g.nodes[k] = made
	return made
}

// Const returns a number.
func (g *Graph) Const(v float64) *Node {
	if v == 0 {
		v = 0 // one zero, whatever its sign
	}
	return g.intern(Node{Op: Const, Value: v})
}

// Threshold returns a number that Go code calls by that name. It is not merged with another factor.
func (g *Graph) Threshold(name string, v float64) *Node {
	return g.intern(Node{Op: Const, Value: v, Name: name})
}

// Param returns parameter i, which must be below MaxParams.
func (g *Graph) Param(i int, name string) *Node {
	return g.intern(Node{Op: Param, Index: i, Name: name, Deps: OnParams, Params: ParamSet{}.With(i)})
}

// Column returns data column i.
func (g *Graph) Column(i int, name string) *Node {
	return g.intern(Node{Op: Column, Index: i, Name: name, Deps: OnRows})
}

// Input returns input i.
func (g *Graph) Input(i int, name string) *Node {
	return g.intern(Node{Op: Input, Index: i, Name: name, Deps: OnInputs})
}

// Var returns a scalar of the solver's. Its name and index mean what the user of the graph likes.
func (g *Graph) Var(i int, name string) *Node {
	return g.intern(Node{Op: Var, Index: i, Name: name, Deps: OnVars})
}

// RowVar is like Var for a value that differs from row to row.
func (g *Graph) RowVar(i int, name string) *Node {
	return g.intern(Node{Op: RowVar, Index: i, Name: name, Deps: OnVars | OnRows})
}

// Summary returns the built-in summary of that name, taken over all the rows of its arguments.
func (g *Graph) Summary(name string, args ...*Node) *Node {
	return g.intern(Node{Op: Summary, Name: name, Func: builtins[name], Args: args})
}
