package fitted

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// blockRows is how many rows are evaluated at a time.
const blockRows = 4096

// Table writes the fitted values of one fit, or of each group's, as CSV with a line for each row of data.
type Table struct {
	out     *bufio.Writer
	session *runner.Session
	grouped bool
	columns []column
}

// column is one of the numbers that are computed for a row.
type column struct {
	name  string
	value func(b *block, row int) float64
}

// block is some rows of a fit.
type block struct {
	Values
	diagnoses []rt.Diagnosis // or nil
	spread    float64        // the half-width of an interval for the noise alone, in sigmas
	used      []bool         // nil if all are
	variance  []float64      // the diagonal of the covariance matrix, or nil
}

// Rows are the rows of one fit.
type Rows struct {
	Group string
	Data  runner.Data
	Line  func(row int) int // in the data file
}

// NewTable writes the header. With groups, groupColumn is the name of theirs; otherwise it is "".
func NewTable(w io.Writer, session *runner.Session, m *gen.Model, groupColumn string) *Table {
	t := &Table{out: bufio.NewWriter(w), session: session, grouped: groupColumn != "", columns: computedColumns(m)}
	var data, names []string
	for _, c := range m.Columns {
		data = append(data, c.Name)
	}
	// A column of data always has its name; any other name that is taken gets underscores added.
	add := func(name string) {
		for slices.Contains(names, name) || slices.Contains(data, name) {
			name += "_"
		}
		names = append(names, name)
	}
	if t.grouped {
		add(groupColumn)
		add("status")
	}
	add("line")
	names = append(names, data...)
	for _, c := range t.columns {
		add(c.name)
	}
	for i, name := range names {
		names[i] = report.Cell(name)
	}
	_, _ = t.out.WriteString(strings.Join(names, ",") + "\n") // Flush reports an error
	return t
}

func computedColumns(m *gen.Model) (columns []column) {
	add := func(name string, value func(*block, int) float64) { columns = append(columns, column{name, value}) }
	// The diagnoses and the intervals of prediction come after all the others.
	var last []column
	for j := range m.Outputs {
		own, later := outputColumns(m, j)
		columns, last = append(columns, own...), append(last, later...)
	}
	for j := 0; !m.Predicts && j < m.PerRow; j++ {
		suffix := ""
		if m.PerRow > 1 {
			suffix = "_" + strconv.Itoa(j+1)
		}
		last = append(last, diagnosisColumns(m, j, suffix)...)
		add("residual"+suffix, func(b *block, i int) float64 {
			return rt.If(b.isUsed(i), b.Residuals[i*m.PerRow+j], math.NaN())
		})
	}
	if m.Selects {
		add("used", func(b *block, i int) float64 { return rt.If(b.isUsed(i), 1.0, 0) })
	}
	return append(columns, last...)
}

// diagnosisColumns returns those for residual j of a row.
func diagnosisColumns(m *gen.Model, j int, suffix string) (columns []column) {
	add := func(name string, of func(rt.Diagnosis) float64) {
		columns = append(columns, column{name + suffix, func(b *block, row int) float64 {
			if b.diagnoses == nil || !b.isUsed(row) {
				return math.NaN()
			}
			return of(b.diagnoses[row*m.PerRow+j])
		}})
	}
	add("weight", func(d rt.Diagnosis) float64 { return d.Weight })
	add("leverage", func(d rt.Diagnosis) float64 { return d.Leverage })
	add("studentised", func(d rt.Diagnosis) float64 { return d.Studentised })
	return columns
}

// outputColumns returns the columns for one output of a `model`. If it has several, their
// names end in that of the observed column, or in the output's number if that is a formula.
func outputColumns(m *gen.Model, j int) (columns, later []column) {
	left, suffix := m.Outputs[j].Left, ""
	isColumn := slices.ContainsFunc(m.Columns, func(c gen.Column) bool { return c.Name == left })
	switch {
	case len(m.Outputs) == 1:
	case isColumn:
		suffix = "_" + left
	default:
		suffix = "_" + strconv.Itoa(j+1)
	}
	add := func(name string, value func(*block, int) float64) {
		columns = append(columns, column{name + suffix, func(b *block, row int) float64 { return value(b, row*m.PerRow+j) }})
	}
	if !isColumn {
		add("observed", func(b *block, i int) float64 { return b.Observed[i] })
	}
	add("fitted", func(b *block, i int) float64 { return b.Predicted[i] })
	add("residual", (*block).residual)
	if m.Weighted || m.Covariance {
		add("weighted_residual", func(b *block, i int) float64 { return b.residual(i) / b.sigma(i) })
	}
	add("band_low", func(b *block, i int) float64 { return b.Predicted[i] - b.band(i) })
	add("band_high", func(b *block, i int) float64 { return b.Predicted[i] + b.band(i) })
	first := len(columns)
	columns = append(columns, diagnosisColumns(m, j, suffix)...)
	add("prediction_low", func(b *block, i int) float64 {
		return max(b.Predicted[i]-b.prediction(m, i), rt.If(m.Loss == "poisson", 0, math.Inf(-1)))
	})
	add("prediction_high", func(b *block, i int) float64 { return b.Predicted[i] + b.prediction(m, i) })
	return columns[:first:first], columns[first:]
}

// prediction returns the half-width of the interval for a new observation, whose variance is the curve's plus the noise's.
func (b *block) prediction(m *gen.Model, i int) float64 {
	return math.Hypot(b.band(i), b.spread*rt.If(m.Loss == "poisson", math.Sqrt(b.Predicted[i]), b.sigma(i)))
}

func (b *block) residual(row int) float64 { return b.Observed[row] - b.Predicted[row] }

func (b *block) isUsed(row int) bool { return b.used == nil || b.used[row] }

func (b *block) sigma(row int) float64 {
	if b.variance == nil {
		return b.Sigma[row]
	}
	return b.Sigma[row] * math.Sqrt(b.variance[row])
}

func (b *block) band(row int) float64 {
	if b.Band == nil {
		return math.NaN()
	}
	return b.Band[row]
}

// Add writes the rows of a fit. After bad data there is no fit, and the computed fields are empty.
func (t *Table) Add(r *report.Report, rows Rows) error {
	var prefix, line []byte
	if t.grouped {
		prefix = []byte(report.Cell(rows.Group) + "," + r.Status.String() + ",")
	}
	all, size := rows.Data.Rows(), blockRows
	if r.Model.Dynamic {
		size = all // since each row depends on the others
	}
	for from := 0; from < all; from += size {
		to := min(from+size, all)
		b, err := t.evaluate(r, rows.Data, from, to)
		if err != nil {
			return err
		}
		for row := from; row < to; row++ {
			line = strconv.AppendInt(append(line[:0], prefix...), int64(rows.Line(row)), 10)
			for _, c := range rows.Data.Columns {
				line = appendField(line, c[row])
			}
			for _, c := range t.columns {
				value := math.NaN()
				if b != nil {
					value = c.value(b, row-from)
				}
				line = appendField(line, value)
			}
			line = append(line, '\n')
			if _, err := t.out.Write(line); err != nil {
				return err
			}
		}
	}
	return nil
}

// evaluate returns nil after bad data.
func (t *Table) evaluate(r *report.Report, d runner.Data, from, to int) (b *block, err error) {
	if r.Status == rt.BadData {
		return nil, nil
	}
	b = &block{spread: math.NaN()}
	if each, n := r.Diagnoses.Each, r.Model.PerRow; each != nil {
		b.diagnoses, b.spread = each[from*n:to*n], r.Coverage()*r.Diagnoses.Noise
	}
	part := runner.Data{Inputs: d.Inputs}
	for _, c := range d.Columns {
		part.Columns = append(part.Columns, c[from:to])
	}
	for row := from; d.Covariance != nil && row < to; row++ {
		b.variance = append(b.variance, d.Covariance[row*d.Rows()+row])
	}
	if b.Values, err = Evaluate(t.session, r, part); err == nil && r.Model.Selects {
		b.used, err = t.session.Selection()
	}
	return b, err
}

// appendField adds a comma and a number with all its digits. One that does not exist is an empty field.
func appendField(line []byte, x float64) []byte {
	if line = append(line, ','); !rt.Finite(x) {
		return line
	}
	return strconv.AppendFloat(line, x, 'g', -1, 64)
}

// Flush writes what is buffered.
func (t *Table) Flush() error { return t.out.Flush() }
