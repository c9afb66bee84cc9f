package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/optgen/optgen/cmd/internal/command"
	rt "github.com/optgen/optgen/runtime"
)

const mostListedPairs = 8

var roleTexts = map[rt.Role]string{rt.Fixed: "fixed", rt.OnBound: "on its bound", rt.Undetermined: "undetermined"}

// WriteText writes the report for a person to read.
func (r *Report) WriteText(w io.Writer) error {
	var b bytes.Buffer
	r.writeHeading(&b)
	writeTable(&b, r.estimateRows())
	r.writeClosing(&b)
	_, err := w.Write(b.Bytes())
	return err
}

// writeClosing writes all that follows the estimates.
func (r *Report) writeClosing(b *bytes.Buffer) {
	writeTable(b, r.qualityRows())
	writeTable(b, r.correlationRows())
	if len(r.Warnings) > 0 {
		b.WriteByte('\n')
	}
	for _, warning := range r.Warnings {
		fmt.Fprintf(b, "Warning: %s.\n", strings.TrimSuffix(command.Printable(warning), "."))
	}
}

func (r *Report) writeHeading(b *bytes.Buffer) {
	b.WriteString(r.Model.Name)
	if r.Data != "" {
		fmt.Fprintf(b, " on %s of %s", Count(r.Rows, "row"), command.Printable(r.Data))
	}
	if r.LeftOut > 0 {
		fmt.Fprintf(b, " (%d left out)", r.LeftOut)
	}
	if r.groups > 0 {
		fmt.Fprintf(b, ", in %s", Count(r.groups, "group"))
	}
	effort := fmt.Sprintf("%s (%s, %s)", Count(r.Iterations, "iteration"), r.Model.Method, Count(r.Evaluations, "evaluation"))
	if r.Status == rt.Converged && r.Model.Method == "direct" {
		b.WriteString(": converged (a linear model, solved directly)\n")
		return
	}
	if r.Status == rt.Converged {
		fmt.Fprintf(b, ": converged in %s\n", effort)
		return
	}
	fmt.Fprintf(b, ": NOT CONVERGED, %s after %s\n", r.Status, effort)
	fmt.Fprintf(b, "%s%s.\nThe values below are only the best point seen.\n", strings.ToUpper(r.Message[:1]), r.Message[1:])
}

// Percent returns the level of the intervals, such as "95%".
func (r *Report) Percent() string { return significant(100*r.Level, 10) + "%" }

func (r *Report) estimateRows() [][]string {
	rows := [][]string{{"parameter", "value", "", ""}}
	for i, e := range slices.Concat(r.Params, r.Derived) {
		value, stdErr, interval := e.rounded()
		if e.refitted {
			interval = e.refittedInterval()
		}
		if stdErr != "" {
			rows[0][2], stdErr = "std. error", "± "+stdErr
		}
		if interval != "" {
			rows[0][3] = r.intervalHeading()
		}
		if e.Role != rt.Estimated {
			stdErr = "(" + roleTexts[e.Role] + ")"
		}
		if e.Role == rt.OnBound {
			if _, bound := r.nearerBound(i); e.Value != bound {
				stdErr = "(tends to its bound)"
			}
		}
		if i == len(r.Params) {
			rows = append(rows, []string{"", "", "", ""}, []string{"derived", "", "", r.derivedNote()})
		}
		rows = append(rows, []string{"  " + e.Name, value, stdErr, interval})
	}
	return rows
}

func (r *Report) qualityRows() [][]string {
	var rows [][]string
	add := func(label string, x float64, text string) {
		if finite(x) {
			rows = append(rows, []string{label, text})
		}
	}
	s := r.stats
	switch {
	case r.Model.PerRow == 0:
		add("objective", r.Cost, significant(r.Cost, 10))
	case r.Model.Loss != "l2":
		add("cost ("+r.Model.Loss+")", r.Cost, significant(r.Cost, 6))
	}
	sum, mean := "residual sum of squares", "residual variance"
	if r.Model.Weighted || r.Model.Covariance {
		sum, mean = "chi-square", "reduced chi-square"
	}
	add(sum, r.RSS, significant(r.RSS, 6))
	if r.hasStats && r.Model.PerRow > 0 {
		rows = append(rows, []string{"degrees of freedom", fmt.Sprint(s.DOF)})
	}
	add(mean, s.ReducedChiSquare, significant(s.ReducedChiSquare, 4))
	add("R²", s.RSquared, nearOne(s.RSquared, 4))
	add("AIC, BIC", s.AIC+s.BIC, fmt.Sprintf("%.2f, %.2f", s.AIC, s.BIC))
	add("condition number", s.Condition, significant(s.Condition, 3))
	if r.resamples > 0 {
		rows = append(rows, []string{"resamples", fmt.Sprintf("%d (seed %d)", r.resamples, r.Intervals.Seed)})
	}
	return rows
}

func (r *Report) correlationRows() [][]string {
	pairs := r.correlated(listedCorrelation)
	if len(pairs) == 0 {
		return nil
	}
	rows := [][]string{{"strong correlations"}}
	for _, p := range pairs[:min(len(pairs), mostListedPairs)] {
		rows = append(rows, []string{"  " + p.a + ", " + p.b, correlation(p.r)})
	}
	if more := len(pairs) - mostListedPairs; more > 0 && r.stats.Correlation == nil {
		rows = append(rows, []string{fmt.Sprintf("  and %d more", more)})
	} else if more > 0 {
		rows = append(rows, []string{fmt.Sprintf("  and %d more, which --json lists", more)})
	}
	return rows
}

// writeTable writes a blank line and then aligned columns, or nothing if there are no rows.
func writeTable(b *bytes.Buffer, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	var aligned strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	w.Flush()
	b.WriteByte('\n')
	for line := range strings.Lines(aligned.String()) {
		b.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
}
