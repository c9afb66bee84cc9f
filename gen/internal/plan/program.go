package plan

import (
	"fmt"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Kernel is a straight-line program that every back end can print. It works on
// a State: parameters are read from its first field, and each Var's Index is a
// place in it. A RowVar's Index is a column of the cache.
//
// Every read sees the State as it was on entry. A back end that cannot compute
// a value, such as the sine of a huge number, makes the first result NaN: the
// first sum, or else the first store.
type Kernel struct {
	Name, Doc string
	RowStores []Store // to the cache, for each row of a block
	Sums      []Sum   // over the rows of a block
	Stores    []Store // to the State, once
	// Products and Carries are for a Stack only.
	Products []Product
	Carries  []Carry
	// Where, unless it is nil, is the truth of a row's being fitted. The formulas already
	// store and add zeros for any other row, so a back end may ignore it or skip those rows.
	Where *expr.Node
	// OnRows says that the kernel takes a block of rows, whose length is the Var at RowCount.
	OnRows bool
	// WritesResults says that its one RowStore goes to the results for the library, which take the place of the cache.
	WritesResults bool
	// Lanes asks a vector back end for a second form that works on several States at once.
	Lanes bool
	// Single says that a kernel of a Stack works in float32.
	Single bool
}

// RowCount is the Index of the Var that holds the number of rows in a block.
const RowCount = -1

// Store assigns Value to the leaf To.
type Store struct{ To, Value *expr.Node }

// Sum assigns the sum of A*B over the rows to the Var To. A depends on the row.
type Sum struct{ To, A, B *expr.Node }

// Roots returns every formula that the kernel evaluates.
func (k *Kernel) Roots() []*expr.Node {
	roots := append(k.RowRoots(), values(k.Stores)...)
	for _, p := range k.Products {
		roots = append(roots, p.First, p.Growth)
	}
	return roots
}

// RowRoots returns the formulas that the kernel evaluates for each row.
func (k *Kernel) RowRoots() []*expr.Node {
	roots := values(k.RowStores)
	if k.Where != nil {
		roots = append(roots, k.Where)
	}
	for _, s := range k.Sums {
		roots = append(roots, s.A, s.B)
	}
	for _, c := range k.Carries {
		roots = append(roots, c.Next)
	}
	return roots
}

// RowOps returns the number of operations for each row. A sum counts as one.
func (k *Kernel) RowOps() int {
	ops := len(k.Sums)
	for _, n := range expr.Sorted(k.RowRoots()...) {
		if n.On(expr.OnRows) && len(n.Args) > 0 && n.Op != expr.Neg {
			ops++
		}
	}
	return ops
}

func values(stores []Store) []*expr.Node {
	roots := make([]*expr.Node, len(stores))
	for i, s := range stores {
		roots[i] = s.Value
	}
	return roots
}

// State is the layout of the struct that kernels work on. It holds only float64s.
type State struct {
	Fields []Field
	Size   int
}

// Field is one field of a State.
type Field struct {
	Name, Doc string
	Array     bool
	Len       int
}

// array adds an array field and returns its elements.
func (s *State) array(g *expr.Graph, name string, n int, doc string) []*expr.Node {
	s.Fields = append(s.Fields, Field{Name: name, Doc: doc, Array: true, Len: n})
	slots := make([]*expr.Node, n)
	for i := range slots {
		slots[i] = g.Var(s.Size+i, fmt.Sprintf("%s[%d]", name, i))
	}
	s.Size += n
	return slots
}

// scalar adds a field and returns it.
func (s *State) scalar(g *expr.Graph, name, doc string) *expr.Node {
	s.Fields = append(s.Fields, Field{Name: name, Doc: doc, Len: 1})
	s.Size++
	return g.Var(s.Size-1, name)
}

// At returns the field, or the element of one, that has the given place in the State.
func (s *State) At(index int) Place {
	for _, f := range s.Fields {
		switch v := (Variable{f.Name, FloatType}); {
		case index >= f.Len:
			index -= f.Len
		case f.Array:
			return v.at(index)
		default:
			return v.at()
		}
	}
	panic("plan: a Var lies outside the State")
}
