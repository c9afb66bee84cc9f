package report

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/optgen/optgen/cmd/optgen/internal/stack"
	rt "github.com/optgen/optgen/runtime"
)

// WriteCurves has a stack's results written as CSV, with a line for each curve as it is fitted. flush ends that, and returns the first error.
func WriteCurves(w io.Writer, results *stack.Results) (flush func() error) {
	out, values := bufio.NewWriter(w), results.Maps[:len(results.Maps)-1]
	var fields []string
	for axis := range results.Shape {
		fields = append(fields, fmt.Sprint("index_", axis))
	}
	fields = append(fields, "status")
	for _, m := range values {
		if fields = append(fields, Cell(m.Name)); m.Kind == stack.StdErr {
			fields[len(fields)-1] += "_stderr"
		}
	}
	_ = writeRecord(out, fields) // out remembers an error
	results.Each = func(place int, record []float64) {
		line := out.AvailableBuffer()
		for _, index := range results.Shape.Indices(place) {
			line = append(strconv.AppendInt(line, int64(index), 10), ',')
		}
		line = append(line, StackStatus(rt.Status(record[len(values)]))...)
		for _, x := range record[:len(values)] {
			line = append(append(line, ','), exact(x)...)
		}
		_, _ = out.Write(append(line, '\n'))
	}
	return out.Flush
}

// MostTrend is the trend measure above which a fit gets a warning.
const MostTrend = warnedTrend

// AuditWarnings says what a sample of a stack's fits has shown.
func AuditWarnings(f stack.Findings) (warnings []string) {
	// Noise alone gives one fit in sixty a trend.
	const leastTrending = 0.1

	share := func(count int) string {
		return fmt.Sprintf("%d of a random sample of %s that converged (%.0f%%)", count, Count(f.Converged, "fit"), math.Round(100*float64(count)/float64(f.Converged)))
	}
	if f.Misplaced > 0 {
		warnings = append(warnings, share(f.Misplaced)+" stopped at a wrong minimum, as a brief search found a lower one: --effort thorough mends that, and so may better starts")
	}
	if f.Trending > 1 && float64(f.Trending) > leastTrending*float64(f.Converged) {
		warnings = append(warnings, share(f.Trending)+" have residuals that follow a trend: the model may miss a feature of the data, and the errors may be too small")
	}
	return warnings
}
