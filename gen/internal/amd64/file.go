// Package amd64 prints kernels as Go assembly for processors with AVX2 and FMA.
//
// Formulas are lowered to vector instructions, with every function inlined.
// Each straight-line block is then scheduled and given registers by itself.
// The general registers have fixed jobs:
//
//	DI      the State
//	SI      the cache
//	BX      the frame, aligned to a vector
//	AX      the offset of the current row, in bytes
//	CX      the rows that are left
//	R8-R13  the first columns
//	DX      scratch
//
// R14, R15 and BP are left alone, and X15 is restored by the caller.
package amd64

import (
	"fmt"
	"math"
	"strings"

	"github.com/optgen/optgen/gen/internal/plan"
)

// Layout has the sizes that the assembly shares with the Go code.
type Layout struct {
	StateSize int // in float64s; even, because lanes are moved in pairs
	BlockRows int // a multiple of the lanes
}

// Print returns the assembly for the kernels, for which Lacks must find nothing.
// Kernel k becomes the function kAVX2, and with Lanes also kLanesAVX2.
func Print(layout Layout, kernels ...*plan.Kernel) string {
	constants := &pool{operands: map[uint64]*value{}}
	var code strings.Builder
	for _, k := range kernels {
		f := &function{Layout: layout, pool: constants, kernel: k}
		if k.OnRows {
			f.overRows()
			f.print(&code, k.Name+"AVX2", "s *state, d *Data, c *cache, lo, n int", 40)
			continue
		}
		f.oneState()
		f.print(&code, k.Name+"AVX2", "s *state", 8)
		if k.Lanes {
			f = &function{Layout: layout, pool: constants, kernel: k}
			f.manyStates()
			f.print(&code, k.Name+"LanesAVX2", "s *[lanes]state", 8)
		}
	}
	return "#include \"textflag.h\"\n" + code.String() + constants.data()
}

// data returns the definitions of the constants, and of the lane numbers from which masks are made.
func (p *pool) data() string {
	var text strings.Builder
	text.WriteString("\n")
	for lane := range lanes {
		fmt.Fprintf(&text, "DATA laneNumbers<>+%d(SB)/8, $%d\n", 8*lane, lane)
	}
	fmt.Fprintf(&text, "GLOBL laneNumbers<>(SB), RODATA|NOPTR, $%d\n", vectorBytes)
	if len(p.bits) == 0 {
		return text.String()
	}
	text.WriteString("\n#define VECTOR(at, bits) \\\n")
	for lane := range lanes {
		fmt.Fprintf(&text, "\tDATA constants<>+(at+%d)(SB)/8, $bits%s\n", 8*lane, []string{"; \\", ""}[lane/(lanes-1)])
	}
	text.WriteString("\n")
	for i, bits := range p.bits {
		fmt.Fprintf(&text, "VECTOR(%d, 0x%016x) // %g\n", vectorBytes*i, bits, math.Float64frombits(bits))
	}
	fmt.Fprintf(&text, "GLOBL constants<>(SB), RODATA|NOPTR, $%d\n", vectorBytes*len(p.bits))
	return text.String()
}

// function is one assembly function in the making.
type function struct {
	Layout
	pool   *pool
	kernel *plan.Kernel
	frame  frame
	lines  []string
}

func (f *function) emit(lines ...string) { f.lines = append(f.lines, lines...) }

func (f *function) emitf(format string, args ...any) { f.emit(fmt.Sprintf(format, args...)) }

// block prints straight-line code with all the registers.
func (f *function) block(roots []*value, prefix string) {
	lines, _ := allocate(schedule(roots), numRegisters, prefix, &f.frame, nil)
	f.emit(lines...)
}

// print writes the function. It is not NOSPLIT: the assembler adds the check
// that grows the stack, which is also where the scheduler preempts a long fit.
func (f *function) print(w *strings.Builder, name, parameters string, argumentBytes int) {
	fmt.Fprintf(w, "\n// func %s(%s)\n//\n// It %s.\n", name, parameters, f.kernel.Doc)
	// The assembler omits the check from a leaf with a small frame.
	const leastChecked = 128
	fmt.Fprintf(w, "TEXT ·%s(SB), 0, $%d-%d\n", name, max(f.frame.size+vectorBytes, leastChecked), argumentBytes)
	fmt.Fprintf(w, "\tMOVQ s+0(FP), DI\n\tMOVQ SP, BX\n\tADDQ $%d, BX\n\tANDQ $-%d, BX\n", vectorBytes-1, vectorBytes)
	for _, line := range f.lines {
		switch {
		case strings.HasSuffix(line, ":"):
			fmt.Fprintf(w, "\n%s\n", line)
		case strings.HasPrefix(line, "//"):
			fmt.Fprintf(w, "\n\t%s\n", line)
		default:
			fmt.Fprintf(w, "\t%s\n", line)
		}
	}
	// Go's own code is SSE, which stalls while the upper halves are in use.
	w.WriteString("\tVZEROUPPER\n\tRET\n")
}
