// Package kernel has the straight-line programs that a plan is made of, and the layout of the state on which they work.
package kernel

import (
	"github.com/optgen/optgen/gen/internal/expr"
)

// Kernel is a straight-line program that every back end can print. It works on
// a State: parameters are read from its first slots, and each Var's Index is a
// slot. A RowVar's Index is a column of the cache.
//
// Every read sees the State as it was on entry. A back end that cannot compute
// a value, such as the sine of a huge number, makes the first result NaN: the
// first sum, or else the first store, or else all that it stores for the row.
type Kernel struct {
	Name, Doc string
	RowStores []Store // to the cache, for each row of a block
	Sums      []Sum   // over the rows of a block
	Stores    []Store // to the State, once
	// Products, Carries and Lookups are for a Stack only.
	Products []Product
	Carries  []Carry
	Lookups  []Lookup
	// Order has values that a kernel without rows had best compute first, and in that order. Otherwise a back end
	// follows one chain of operations to its end before it begins the next, and a long chain leaves the processor idle.
	Order []*expr.Node
	// Names has a name for some of the values, for code that people read.
	Names map[*expr.Node]string
	// Where, unless it is nil, is the truth of a row's being fitted. The formulas already
	// store and add zeros for any other row, so a back end may ignore it or skip those rows.
	Where *expr.Node
	// OnRows says that the kernel takes a block of rows, whose length is the Var at RowCount.
	OnRows bool
	// ResultRows, unless it is zero, says that the RowStores go to the results for the library, or to a Stack's tables. Those take the place of the
	// cache and have so many rows in a column. Such a kernel exists only as assembly.
	ResultRows int
	// Alone says that a kernel without rows serves the first lane only. The templates have its form in Go.
	Alone bool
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
	for _, l := range k.Lookups {
		roots = append(roots, l.Place)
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

// Product is a RowVar that is First in a block's first row, and grows by Growth times itself from each
// row to the next. In those two formulas a Column has its value in the first row.
type Product struct{ To, First, Growth *expr.Node }

// Carry is a RowVar that is First in the first row, and in each later one what Next was in the row before. It waits
// in Slot from one block to the next. The Carries of a kernel change in their order, so Next must use no earlier one.
type Carry struct{ To, Slot, First, Next *expr.Node }

// Lookup is a RowVar that is read from a table, which begins at that slot. The Column Place has each row's offset in it, in bytes and as an integer.
type Lookup struct {
	To, Place *expr.Node
	Slot      int
}
