package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Trace returns a function that writes each iteration as a line of a table.
func Trace(w io.Writer, m *gen.Model) func(rt.Iteration) {
	header := fmt.Sprintf("%9s  %-13s %22s", "iteration", "method", "cost")
	for _, p := range m.Params {
		header += fmt.Sprintf(" %16s", p.Name)
	}
	header += "\n"
	return func(it rt.Iteration) {
		line := fmt.Sprintf("%s%9d  %-13s %22.15g", header, it.Number, it.Method, it.Cost)
		for _, x := range it.Params {
			line += fmt.Sprintf(" %16.9g", x)
		}
		fmt.Fprintln(w, line)
		header = ""
	}
}

// Bar is a progress bar on one line of a terminal.
type Bar struct {
	Out   io.Writer
	Total int
	Unit  string // what is counted, if not groups

	drawn time.Time
	width int
}

const (
	barCells    = 30
	barInterval = 100 * time.Millisecond
)

// Show draws the bar, unless it has just been drawn.
func (b *Bar) Show(done int) {
	if done == 0 || time.Since(b.drawn) < barInterval {
		return
	}
	full := int(barCells * int64(done) / int64(b.Total))
	line := fmt.Sprintf("[%s%s] %d of %s", strings.Repeat("#", full), strings.Repeat(".", barCells-full), done, Count(b.Total, cmp.Or(b.Unit, "group")))
	fmt.Fprint(b.Out, "\r"+line)
	b.drawn, b.width = time.Now(), len(line)
}

// Clear leaves the line empty, with the cursor at its start.
func (b *Bar) Clear() {
	if b.width > 0 {
		fmt.Fprint(b.Out, "\r"+strings.Repeat(" ", b.width)+"\r")
		b.width = 0
	}
}
