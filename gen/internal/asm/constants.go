package asm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/vector"
)

// Constants is the symbol of a file's constants.
const Constants = "constants<>"

// datum is some numbers in the file's constants.
type datum struct {
	offset    int
	precision *vector.Precision
	numbers   []uint64
}

func (d datum) end() int { return d.offset + d.precision.Bytes*len(d.numbers) }

// Constant returns the offset in Constants of a Table, or of so many copies of a Constant. It is aligned to their size.
func (f *File) Constant(o vector.Operand, p *vector.Precision, copies int) int {
	d := datum{precision: p, numbers: o.Lanes}
	if o.Kind == vector.Constant {
		d.numbers = slices.Repeat([]uint64{o.Bits}, copies)
	}
	key := fmt.Sprint(p.Bytes, d.numbers)
	if offset, ok := f.offsets[key]; ok {
		return offset
	}
	if size := d.end(); len(f.data) > 0 {
		d.offset = (f.data[len(f.data)-1].end() + size - 1) / size * size
	} else {
		f.offsets = map[string]int{}
	}
	f.data, f.offsets[key] = append(f.data, d), d.offset
	return d.offset
}

// constants returns the definitions of the constants. The copies of a number share a line, through a macro.
func (f *File) constants() string {
	if len(f.data) == 0 {
		return ""
	}
	var macros, lines strings.Builder
	define := func(offset string, bytes int, bits string) string {
		return fmt.Sprintf("DATA %s+%s(SB)/%d, $%s", Constants, offset, bytes, bits)
	}
	for _, d := range f.data {
		bytes := d.precision.Bytes
		if len(d.numbers) == 1 || slices.Min(d.numbers) != slices.Max(d.numbers) {
			for i, bits := range d.numbers {
				fmt.Fprintf(&lines, "%s // %g\n", define(fmt.Sprint(d.offset+bytes*i), bytes, fmt.Sprintf("%#x", bits)), d.precision.Decode(bits))
			}
			continue
		}
		macro := fmt.Sprintf("VECTOR%dx%d(", len(d.numbers), 8*bytes)
		if !strings.Contains(macros.String(), macro) {
			var copies []string
			for i := range d.numbers {
				copies = append(copies, define(fmt.Sprintf("(at+%d)", bytes*i), bytes, "bits"))
			}
			fmt.Fprintf(&macros, "\n#define %sat, bits) \\\n\t%s\n", macro, strings.Join(copies, "; \\\n\t"))
		}
		fmt.Fprintf(&lines, "%s%d, %#x) // %g\n", macro, d.offset, d.numbers[0], d.precision.Decode(d.numbers[0]))
	}
	return fmt.Sprintf("%s\n%sGLOBL %s(SB), RODATA|NOPTR, $%d\n", &macros, joinRuns(lines.String()), Constants, f.data[len(f.data)-1].end())
}
