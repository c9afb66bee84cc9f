// Package asm holds what the back ends share: how they describe themselves to
// the generator, and the layout of a file of Go assembly.
package asm

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/vector"
	"github.com/optgen/optgen/runtime/library/slot"
)

// BackEnd prints kernels for one architecture.
type BackEnd struct {
	GOARCH     string
	Extensions []*Extension // the fastest first
	// JumpUnless adds a jump to the label if a Go variable is false. It is for the extensions that have a Detector.
	JumpUnless func(file *File, variable, label string)
}

// Extension is a set of vector instructions that a processor may have.
type Extension struct {
	Name string // ends the names of its labels
	// Detector names the runtime's function that reports the extension, or is "" if every processor has it.
	Detector string
	Lanes    int // of float64s
	// Target returns the target for one form of a kernel.
	Target func(k *kernel.Kernel, form vector.Form, p *vector.Precision) *vector.Target
	// Print adds the instructions of a function to the file, and reserves its frame.
	Print func(file *File, f *vector.Function)
}

// narrowestLanes is the number of float64s in the narrowest vector register.
const narrowestLanes = 2

// Variable returns the name of the Go variable that holds the Detector's answer.
func (e *Extension) Variable() string { return "has" + e.Name }

// formOf returns the form that a kernel has, unless it is a Stack's own.
func formOf(k *kernel.Kernel) vector.Form {
	if k.OnRows || k.Alone {
		return vector.Alone
	}
	return vector.InLanes
}

// signature returns the Go parameters of that form of a kernel, and the number of words that they take.
func signature(k *kernel.Kernel, form vector.Form) (parameters string, words int) {
	switch {
	case !k.OnRows:
		return "slots []lanes, lane int", 4
	case form == vector.InLanes:
		return "s *float64, d *[]float64, c *float64, lo, n int", 5
	}
	return "s *state, d *Data, c *cache, lo, n, lane int", 6
}

// StateArguments returns the arguments that have a function's state, and the float64s into each slot at which it works. The latter may be "".
func StateArguments(f *vector.Function) (state, lane string) {
	switch {
	case !f.Kernel.OnRows:
		return "slots_base+0(FP)", "lane+24(FP)"
	case f.Form == vector.InLanes:
		return "s+0(FP)", ""
	}
	return "s+0(FP)", "lane+40(FP)"
}

// Arguments has the argument of a kernel over rows that an operation reads.
var Arguments = map[vector.Op]string{vector.RowCount: "n+32(FP)", vector.FirstRow: "lo+24(FP)"}

// Assemble returns the assembly for the kernels, in which vector.Lacks must find nothing.
// The State, the cache and the columns hold numbers of that precision.
func (b *BackEnd) Assemble(p *vector.Precision, layout vector.Layout, kernels ...*kernel.Kernel) string {
	var file File
	for _, k := range kernels {
		own := layout
		own.BlockRows = cmp.Or(k.ResultRows, layout.BlockRows)
		b.addFunction(&file, k, formOf(k), p, own, k.ResultRows == 0)
	}
	return file.String()
}

// AssembleSteps returns the assembly for the kernels of an integrator, which have no form in Go.
func (b *BackEnd) AssembleSteps(kernels []*kernel.Kernel) string {
	var file File
	for _, k := range kernels {
		b.addFunction(&file, k, vector.InLanes, vector.Float64, vector.Layout{SlotBytes: vector.Float64.Bytes * slot.Lanes}, false)
	}
	return file.String()
}

// addFunction adds one form of a kernel. The function has the code for each extension in turn, and runs the first
// that the processor has. With none it jumps to the kernel in Go, which serves one lane, or else must not be called.
func (b *BackEnd) addFunction(file *File, k *kernel.Kernel, form vector.Form, p *vector.Precision, layout vector.Layout, hasGo bool) {
	// Where vectors are no wider than one fit's registers, the Go form of such a kernel runs the one in lanes.
	if k.Alone && b.Extensions[0].Lanes == narrowestLanes {
		file.Linef("RET ·%sGo(SB)", k.Name)
		file.endFunction(k, form)
		return
	}
	for i, e := range b.Extensions {
		last, otherwise := i == len(b.Extensions)-1, "without"+e.Name
		guarded := e.Detector != "" && (hasGo || !last)
		if guarded {
			b.JumpUnless(file, e.Variable(), otherwise)
		}
		f := vector.Compile(k, form, e.Target(k, form, p), layout)
		for _, s := range f.Sections {
			s.Name += e.Name
		}
		e.Print(file, f)
		if file.Line("RET"); guarded {
			file.Label(otherwise)
		}
		if guarded && last {
			file.Linef("RET ·%sGo(SB)", k.Name)
		}
	}
	file.endFunction(k, form)
}

// File is a file of Go assembly in the making. The zero value is ready to use.
type File struct {
	functions strings.Builder // those that are complete
	code      strings.Builder // of the current one
	frame     int             // likewise, in bytes
	data      []datum
	offsets   map[string]int
}

// Reserve makes the current function's frame at least so large.
func (f *File) Reserve(frameBytes int) { f.frame = max(f.frame, frameBytes) }

// endFunction gives the current function its head. It is not NOSPLIT: the assembler adds
// the check that grows the stack, which is also where the scheduler preempts a long fit.
func (f *File) endFunction(k *kernel.Kernel, form vector.Form) {
	// The assembler omits the check from a leaf with a small frame.
	const leastChecked, wordBytes = 128, 8
	parameters, words := signature(k, form)
	fmt.Fprintf(&f.functions, "\n// func %s(%s)\n// It %s.\n", k.Name, parameters, k.Doc)
	fmt.Fprintf(&f.functions, "TEXT ·%s(SB), 0, $%d-%d\n%s", k.Name, max(f.frame, leastChecked), wordBytes*words, joinRuns(f.code.String()))
	f.code.Reset()
	f.frame = 0
}

// Line adds an instruction.
func (f *File) Line(mnemonic string, operands ...string) {
	f.code.WriteString("\t" + strings.TrimSpace(mnemonic+" "+strings.Join(operands, ", ")) + "\n")
}

// Linef adds an instruction, formatted.
func (f *File) Linef(format string, args ...any) { f.Line(fmt.Sprintf(format, args...)) }

// Label adds a label.
func (f *File) Label(name string) { f.code.WriteString(name + ":\n") }

// Comment adds a heading, unless it is empty.
func (f *File) Comment(text string) {
	if text != "" {
		f.code.WriteString("\n\t// " + text + "\n")
	}
}

func (f *File) String() string {
	return "#include \"textflag.h\"\n" + f.functions.String() + f.code.String() + f.constants()
}
