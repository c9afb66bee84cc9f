// Package asm holds what the back ends share: how they describe themselves to
// the generator, and the layout of a file of Go assembly.
package asm

import (
	"fmt"
	"strings"

	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/vector"
)

// BackEnd prints kernels for one architecture.
type BackEnd struct {
	GOARCH     string
	Extensions []*Extension // the fastest first
}

// Extension is a set of vector instructions that a processor may have.
type Extension struct {
	Name string // ends the names of its functions
	// Detector names the runtime's function that reports the extension, or is "" if every processor has it.
	Detector string
	Lanes    int // of float64s
	// Target returns the target for one form of a kernel.
	Target func(k *plan.Kernel, form vector.Form, p *vector.Precision) *vector.Target
	// Print adds the instructions of a function to the file, from its TEXT line on.
	Print func(file *File, symbol Symbol, f *vector.Function)
}

// Symbol is an assembly function.
type Symbol struct {
	Kernel    *plan.Kernel
	Form      vector.Form
	Extension *Extension
}

// Forms returns the forms that a kernel has.
func Forms(k *plan.Kernel) []vector.Form {
	if k.Lanes && !k.OnRows {
		return []vector.Form{vector.Alone, vector.InLanes}
	}
	return []vector.Form{vector.Alone}
}

// Symbols returns the functions for one form of a kernel, the fastest first.
func (b *BackEnd) Symbols(k *plan.Kernel, form vector.Form) (symbols []Symbol) {
	for _, e := range b.Extensions {
		symbols = append(symbols, Symbol{k, form, e})
	}
	return symbols
}

// Name returns the name by which templates call that form of a kernel.
func Name(k *plan.Kernel, form vector.Form) string {
	if form == vector.InLanes {
		return k.Name + "Lanes"
	}
	return k.Name
}

// signature returns the Go parameters of that form of a kernel, and their number. Each is one word.
func signature(k *plan.Kernel, form vector.Form) (parameters string, words int) {
	switch {
	case k.OnRows:
		return "s *state, d *Data, c *cache, lo, n int", 5
	case form == vector.InLanes:
		return "s *[mostLanes]state", 1
	}
	return "s *state", 1
}

// Name returns the function's name in Go.
func (s Symbol) Name() string { return Name(s.Kernel, s.Form) + s.Extension.Name }

// Assemble returns the assembly for the kernels, in which vector.Lacks must find nothing.
// The State, the cache and the columns hold numbers of that precision.
func (b *BackEnd) Assemble(p *vector.Precision, layout vector.Layout, kernels ...*plan.Kernel) string {
	var file File
	for _, k := range kernels {
		for _, form := range Forms(k) {
			for _, s := range b.Symbols(k, form) {
				s.Extension.Print(&file, s, vector.Compile(k, form, s.Extension.Target(k, form, p), layout))
				file.Line("RET")
			}
		}
	}
	return file.String()
}

// File is a file of Go assembly in the making. The zero value is ready to use.
type File struct {
	code    strings.Builder
	data    []datum
	offsets map[string]int
}

// Text begins a function. It is not NOSPLIT: the assembler adds the check
// that grows the stack, which is also where the scheduler preempts a long fit.
func (f *File) Text(s Symbol, frameBytes int) {
	// The assembler omits the check from a leaf with a small frame.
	const leastChecked, wordBytes = 128, 8
	parameters, words := signature(s.Kernel, s.Form)
	fmt.Fprintf(&f.code, "\n// func %s(%s)\n//\n// It %s.\n", s.Name(), parameters, s.Kernel.Doc)
	fmt.Fprintf(&f.code, "TEXT ·%s(SB), 0, $%d-%d\n", s.Name(), max(frameBytes, leastChecked), wordBytes*words)
}

// Line adds an instruction.
func (f *File) Line(mnemonic string, operands ...string) {
	f.code.WriteString("\t" + strings.TrimSpace(mnemonic+" "+strings.Join(operands, ", ")) + "\n")
}

// Linef adds an instruction, formatted.
func (f *File) Linef(format string, args ...any) { f.Line(fmt.Sprintf(format, args...)) }

// Label adds a label.
func (f *File) Label(name string) { f.code.WriteString("\n" + name + ":\n") }

// Comment adds a heading, unless it is empty.
func (f *File) Comment(text string) {
	if text != "" {
		f.code.WriteString("\n\t// " + text + "\n")
	}
}

func (f *File) String() string { return "#include \"textflag.h\"\n" + f.code.String() + f.constants() }
