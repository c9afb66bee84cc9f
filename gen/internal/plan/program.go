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
	// OnRows says that the kernel takes a block of rows, whose length is the Var at RowCount.
	OnRows bool
	// Lanes asks a vector back end for a second form that works on several States at once.
	Lanes bool
}

// RowCount is the Index of the Var that holds the number of rows in a block.
const RowCount = -1

// Store assigns Value to the leaf To.
type Store struct{ To, Value *expr.Node }

// Sum assigns the sum of A*B over the rows to the Var To. A depends on the row.
type Sum struct{ To, A, B *expr.Node }

// Roots returns every formula that the kernel evaluates.
func (k *Kernel) Roots() []*expr.Node {
	return append(k.RowRoots(), values(k.Stores)...)
}

// RowRoots returns the formulas that the kernel evaluates for each row.
func (k *Kernel) RowRoots() []*expr.Node {
	roots := values(k.RowStores)
	for _, s := range k.Sums {
		roots = append(roots, s.A, s.B)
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

// Routine is a straight-line function that only the Go back end prints. It reads
// parameters from x, and columns, at row i, and inputs from d. The Name of a
// Var is a Go expression over its arguments and named results.
type Routine struct {
	Name, Doc string
	Signature string // such as "(d *Data, i int, x *vector) (sum float64)"
	Stores    []Store
	// Limits makes zero times anything zero in the chain rule, at some cost in speed.
	Limits bool
	// Wide says that its formulas come from a Widener.
	Wide bool
}

// Roots returns every formula that the routine evaluates.
func (r *Routine) Roots() []*expr.Node { return values(r.Stores) }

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
		slots[i] = g.Var(s.Size+i, fmt.Sprintf("s.%s[%d]", name, i))
	}
	s.Size += n
	return slots
}

// scalar adds a field and returns it.
func (s *State) scalar(g *expr.Graph, name, doc string) *expr.Node {
	s.Fields = append(s.Fields, Field{Name: name, Doc: doc, Len: 1})
	s.Size++
	return g.Var(s.Size-1, "s."+name)
}

// Constant is a Go constant by which the templates learn about the model. The
// generator removes the code that a false bool turns off.
type Constant struct {
	Name, Doc string
	Value     string // a Go literal
}

// Table is a Go variable that the templates read.
type Table struct {
	Name, Doc string
	Value     string // a Go expression
}
