package kernel

import (
	"fmt"

	"github.com/optgen/optgen/gen/internal/expr"
)

// State is the layout of the slots that kernels work on. Package slot of the runtime says what it begins with.
type State struct {
	Fields []Field
	Size   int
	// Lanes is the number of float64s in a slot.
	Lanes int
}

// Field is a run of a State's slots.
type Field struct {
	Name, Doc  string
	First, Len int
}

// Array adds a field of n slots, and returns them.
func (s *State) Array(g *expr.Graph, name string, n int, doc string) []*expr.Node {
	slots := make([]*expr.Node, n)
	for i := range slots {
		slots[i] = g.Var(s.Size+i, fmt.Sprintf("%s[%d]", name, i))
	}
	s.add(name, n, doc)
	return slots
}

// Scalar adds a field of one slot, and returns it.
func (s *State) Scalar(g *expr.Graph, name, doc string) *expr.Node {
	s.add(name, 1, doc)
	return g.Var(s.Size-1, name)
}

func (s *State) add(name string, n int, doc string) {
	s.Fields = append(s.Fields, Field{name, doc, s.Size, n})
	s.Size += n
}

// At returns the field that has a slot.
func (s *State) At(slot int) Field {
	for _, f := range s.Fields {
		if slot < f.First+f.Len {
			return f
		}
	}
	panic("kernel: a Var lies outside the State")
}
