// Package vector turns kernels into vector instructions that have no mnemonics.
//
// A back end describes its processor as a Target, calls Compile, and prints each
// Instruction and each loop of the result. All else is done here: the maths
// functions, the structure of the loops, scheduling, and registers.
package vector

import (
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// Form says what a function has in its lanes.
type Form uint8

// The forms.
const (
	// Alone is for one fit. A kernel over rows has rows in its lanes, and any other uses the first lane.
	Alone Form = iota
	// InLanes has a fit in each lane, which gets the very bits that it would get alone from a kernel without rows. A loop then has one row in a vector.
	InLanes
)

// Function is a kernel for one target.
type Function struct {
	Kernel   *kernel.Kernel
	Target   *Target
	Form     Form
	Sections []*Section
	Columns  []int // those of the Data that it reads
	Frame    int   // in bytes

	layout    Layout
	constants map[uint64]*value
	tables    map[*float64]*value
	products  []*expr.Node // that the lowering has made
	// gaveUp is the variable for the lanes that only the Go code can compute, or nil.
	gaveUp *value
}

// Section is straight-line code, with or without a loop over the kernel's rows in it.
//
// The loop runs Body for each Rows rows, while so many are left. It then runs Rest for each
// vector of rows, the last of which may be partial. With no Rest, Body runs for those too.
type Section struct {
	Name, Doc                 string
	Rows                      int // zero if there is no loop
	Before, Body, Rest, After Block

	// pinned has the operands that stay in a register from Before to After.
	pinned []*value
}

// Block is straight-line code. Each pass fills one more of its fields.
type Block struct {
	// strands has lists of effects, such as stores. Those of different strands are independent.
	strands [][]*value
	order   []*value
	Code    []Instruction
}

func blockOf(effects ...*value) Block { return Block{strands: [][]*value{effects}} }

func (s *Section) blocks() []*Block { return []*Block{&s.Before, &s.Body, &s.Rest, &s.After} }

// passes is the pipeline. A Function can be printed after each.
var passes = []struct {
	name string
	run  func(*Function)
}{
	{"lower", (*Function).lower},
	{"schedule", (*Function).schedule},
	{"pin", (*Function).pin},
	{"allocate", (*Function).allocate},
}

// Compile returns a kernel, in which Lacks must find nothing, as instructions for the target.
// Sums with rows in the lanes are for Float64 only, since no back end shuffles narrower lanes.
func Compile(k *kernel.Kernel, form Form, t *Target, layout Layout) *Function {
	f := newFunction(k, form, t, layout)
	for _, pass := range passes {
		pass.run(f)
	}
	return f
}

func newFunction(k *kernel.Kernel, form Form, t *Target, layout Layout) *Function {
	return &Function{Kernel: k, Target: t, Form: form, layout: layout, constants: map[uint64]*value{}, tables: map[*float64]*value{}}
}

// lower makes the sections, with the effects of each block.
func (f *Function) lower() {
	if f.Kernel.OnRows {
		f.lowerRows()
	} else {
		f.lowerState()
	}
}

// reserve returns new memory in the frame.
func (f *Function) reserve(bytes int) Address {
	f.Frame += bytes
	return Address{Base: Frame, Offset: f.Frame - bytes}
}

func (f *Function) inState(slot int) Address {
	return Address{Base: State, Offset: f.layout.SlotBytes * slot}
}

// String prints the function as far as the passes have taken it.
func (f *Function) String() string {
	var text strings.Builder
	names := map[*value]string{}
	name := func(v *value) string {
		if v.op == opConstant || v.op == opTable {
			return v.home.String()
		}
		if names[v] == "" {
			names[v] = fmt.Sprint("%", len(names))
		}
		return names[v]
	}
	for _, s := range f.Sections {
		for i, v := range s.pinned {
			fmt.Fprintf(&text, "%s pins %s in %s\n", s.Name, name(v), f.pinRegister(i))
		}
		for i, b := range s.blocks() {
			if len(b.strands)+len(b.Code) > 0 {
				fmt.Fprintf(&text, "%s %s:\n", s.Name, [...]string{"before", "body", "rest", "after"}[i])
				b.print(&text, name)
			}
		}
	}
	return text.String()
}

func (b *Block) print(text *strings.Builder, name func(*value) string) {
	if b.Code != nil {
		for _, in := range b.Code {
			fmt.Fprintf(text, "\t%s\n", in)
		}
		return
	}
	order := b.order
	if order == nil {
		for _, strand := range b.strands {
			order = append(order, dependencyOrder(strand)...)
		}
	}
	for _, v := range order {
		var args []string
		for _, arg := range v.args {
			args = append(args, name(arg))
		}
		fmt.Fprintf(text, "\t%s = %s\n", name(v), spell(v.op, args, v.at, v.n))
	}
}
