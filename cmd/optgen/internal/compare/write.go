package compare

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Write prints the outcome of Run.
func (c *Comparison) Write(w io.Writer) error {
	var b strings.Builder
	b.WriteString(c.Model.Name)
	if c.Rows > 0 {
		b.WriteString(" on " + report.Count(c.Rows-c.LeftOut, "row"))
	}
	tolerance := "full precision"
	if c.Settings.Tolerance > 0 {
		tolerance = fmt.Sprintf("tolerance %g", c.Settings.Tolerance)
	}
	fmt.Fprintf(&b, ": method %s, %s, one core\n\n", c.Model.Method, tolerance)
	c.writeTable(&b)
	if g := c.generic; g == nil {
		fmt.Fprintf(&b, "\nThere is no comparison: %s.\n", c.whyNot)
	} else {
		fmt.Fprintf(&b, "\n%s\n", c.verdict())
		b.WriteString("The generic solver is Levenberg-Marquardt on gonum/mat, with the package's compiled Residuals and Jacobian.\n")
		fmt.Fprintf(&b, "Its time is the sum of two parts, timed apart: %s in those functions and %s in the solver.\n",
			duration(g.model.Nanoseconds), duration(g.algebra.Nanoseconds))
		if slices.ContainsFunc(c.Model.Params, bounded) {
			b.WriteString("It ignores the bounds, none of which holds the generated solver's answer.\n")
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func bounded(p gen.Param) bool { return !p.Fixed && (!math.IsInf(p.Min, 0) || !math.IsInf(p.Max, 0)) }

func (c *Comparison) writeTable(w io.Writer) {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	defer table.Flush()
	var generic driver.Cost
	fmt.Fprint(table, "  solver\ttime a fit\tallocations\titerations\tstatus")
	if g := c.generic; g != nil {
		generic = driver.Cost{Nanoseconds: g.model.Nanoseconds + g.algebra.Nanoseconds, Allocations: g.model.Allocations + g.algebra.Allocations}
		fmt.Fprint(table, "\ttimes as fast")
	}
	fmt.Fprintln(table)
	line := func(solver string, cost driver.Cost, iterations int, status string) {
		fmt.Fprintf(table, "  %s\t%s\t%d\t%d\t%s", solver, duration(cost.Nanoseconds), cost.Allocations, iterations, status)
		if c.generic != nil {
			fmt.Fprintf(table, "\t%.1f", generic.Nanoseconds/cost.Nanoseconds)
		}
		fmt.Fprintln(table)
	}
	line("Fit", c.timing.Fit, c.Fit.Iterations, c.Fit.Status.String())
	line(fmt.Sprintf("FitBatch of %d", c.timing.BatchSize), c.timing.Batch, c.Fit.Iterations, c.Fit.Status.String())
	if g := c.generic; g != nil {
		status := "failed"
		if g.converged {
			status = rt.Converged.String()
		}
		line("generic", generic, g.iterations, status)
	}
}

// duration has three digits.
func duration(ns float64) string {
	for _, unit := range []string{"ns", "µs", "ms"} {
		if ns < 999.5 {
			return fmt.Sprintf("%.3g %s", ns, unit)
		}
		ns /= 1000
	}
	return fmt.Sprintf("%.2f s", ns)
}
