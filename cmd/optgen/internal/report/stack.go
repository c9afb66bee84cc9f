package report

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/stack"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Stack is the summary of a stack's fits.
type Stack struct {
	*stack.Results
	Model      *gen.Model
	Data, Type string // the array's name and dtype
	Curve      []int  // the lengths of a curve's axes
	Columns    []Source
	Folder     string // of the maps, or "" if they are not written
	Warnings   []string
}

// Source says where a column that the curves share comes from: a file, or else an axis of the array.
type Source struct {
	Name  string   `json:"name"`
	File  string   `json:"file,omitempty"`
	Axis  *int     `json:"axis,omitempty"`
	First *float64 `json:"first,omitempty"`
	Step  *float64 `json:"step,omitempty"`
	// Length is that of the axis.
	Length int `json:"-"`
}

func (s Source) String() string {
	if s.Axis == nil {
		return s.Name + " comes from " + command.Printable(s.File)
	}
	return fmt.Sprintf("%s runs from %s to %s along axis %d", s.Name, significant(*s.First, 10), significant(*s.First+*s.Step*float64(s.Length-1), 10), *s.Axis)
}

// The quantiles that are reported beside the median.
const lowQuantile, highQuantile = 0.05, 0.95

// spread describes one quantity over the fits that converged.
type spread struct {
	Median number `json:"median"`
	Low    number `json:"p5"`
	High   number `json:"p95"`
	Map    string `json:"map,omitempty"`
	// These two are absent for the cost.
	StdErr    *number `json:"median_stderr,omitempty"`
	StdErrMap string  `json:"stderr_map,omitempty"`
}

func (s *Stack) file(m *stack.Map) string {
	if s.Folder == "" {
		return ""
	}
	return m.Stem + s.Extension
}

func (s *Stack) spread(k int) spread {
	d := s.Distribution(k)
	out := spread{Median: number(d.Quantile(0.5)), Low: number(d.Quantile(lowQuantile)), High: number(d.Quantile(highQuantile)), Map: s.file(s.Maps[k])}
	if next := s.Maps[k+1]; next.Kind == stack.StdErr {
		out.StdErr, out.StdErrMap = new(number(s.Distribution(k+1).Quantile(0.5))), s.file(next)
	}
	return out
}

// StackStatus returns a status's name in a stack, where only a mask keeps a fit from being run.
func StackStatus(status rt.Status) string {
	if status == rt.NotRun {
		return "masked"
	}
	return status.String()
}

// Share returns a count as a percentage of the curves, which is 0 or 100 only if that is exact.
func Share(count, curves int) string {
	percent := 100 * float64(count) / float64(curves)
	switch {
	case count > 0 && percent < 0.05:
		return "<0.1%"
	case count < curves && percent >= 99.95:
		return ">99.9%"
	}
	return strconv.FormatFloat(percent, 'f', 1, 64) + "%"
}

// WriteText writes the summary for a person to read.
func (s *Stack) WriteText(w io.Writer) error {
	var b bytes.Buffer
	fmt.Fprintf(&b, "%s on %s of %s, each %s %s samples\n", s.Model.Name, Count(s.Shape.Size(), "curve"), command.Printable(s.Data), Product(s.Curve), s.Type)
	for _, c := range s.Columns {
		fmt.Fprintf(&b, "%s.\n", c)
	}
	statuses := [][]string{{"status", "code", "curves"}}
	for code, count := range s.Counts {
		if count > 0 {
			statuses = append(statuses, []string{StackStatus(rt.Status(code)), strconv.Itoa(code), strconv.Itoa(count), Share(count, s.Shape.Size())})
		}
	}
	writeTable(&b, statuses)
	if s.Counts[rt.Converged] > 0 {
		writeTable(&b, s.spreadRows())
	}
	b.WriteByte('\n')
	if s.Sampled() < s.Counts[rt.Converged] {
		fmt.Fprintf(&b, "These figures are from a random sample of %d of the fits that converged.\n", s.Sampled())
	}
	if s.Folder == "" {
		b.WriteString("No maps were written: add --maps FOLDER to keep each curve's results.\n")
	} else {
		fmt.Fprintf(&b, "%s has %d maps of shape %s, each as %s and .png.\n", command.Printable(s.Folder), len(s.Maps), s.Shape, s.Extension)
	}
	for _, warning := range s.Warnings {
		fmt.Fprintf(&b, "Warning: %s.\n", strings.TrimSuffix(command.Printable(warning), "."))
	}
	_, err := w.Write(b.Bytes())
	return err
}

// Product returns lengths as in "7 x 7".
func Product(lengths []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(lengths), "[]"), " ", " x ")
}

func (s *Stack) spreadRows() [][]string {
	rows := [][]string{{"converged fits", "median", "5% to 95%", "median std. error"}}
	for k, m := range s.Maps {
		if m.Kind == stack.StdErr || m.Kind == stack.Status {
			continue
		}
		d := s.spread(k)
		// The digits go as far as the second of the distance between the quantiles, so that values far from zero still differ.
		format := func(x number) string { return significant(float64(x), 6) }
		if width := float64(d.High - d.Low); width > 0 && finite(width) {
			size := max(math.Abs(float64(d.Low)), math.Abs(float64(d.High)))
			format = func(x number) string { return significant(float64(x), min(3+int(max(math.Log10(size/width), 0)), 15)) }
		}
		row := []string{m.Name, format(d.Median), format(d.Low) + " to " + format(d.High), ""}
		switch {
		case !finite(float64(d.Median)):
			row = []string{m.Name, "none"}
		case m.Fixed:
			row[3] = "fixed"
		case d.StdErr != nil && finite(float64(*d.StdErr)):
			row[3] = significant(float64(*d.StdErr), 2)
		}
		rows = append(rows, row)
	}
	return rows
}

// WriteJSON writes the summary as one line of JSON.
func (s *Stack) WriteJSON(w io.Writer) error {
	d := struct {
		Model      string            `json:"model"`
		Method     string            `json:"method"`
		Type       string            `json:"dtype"`
		Curves     int               `json:"curves"`
		Shape      []int             `json:"map_shape"`
		Curve      []int             `json:"curve_shape"`
		Columns    []Source          `json:"columns"`
		Counts     map[string]int    `json:"statuses"`
		Failed     int               `json:"failed"`
		Sampled    int               `json:"sampled"`
		Parameters map[string]spread `json:"parameters"`
		Derived    map[string]spread `json:"derived"`
		Cost       spread            `json:"cost"`
		Folder     string            `json:"folder,omitempty"`
		StatusMap  string            `json:"status_map,omitempty"`
		Warnings   []string          `json:"warnings"`
	}{
		Model: s.Model.Name, Method: s.Model.Method, Type: s.Type, Curves: s.Shape.Size(), Shape: append([]int{}, s.Shape...), Curve: s.Curve,
		Columns: append([]Source{}, s.Columns...), Counts: map[string]int{rt.Converged.String(): 0}, Failed: s.Failed(), Sampled: s.Sampled(),
		Parameters: map[string]spread{}, Derived: map[string]spread{}, Folder: s.Folder, Warnings: append([]string{}, s.Warnings...),
	}
	for code, count := range s.Counts {
		if count > 0 {
			d.Counts[StackStatus(rt.Status(code))] = count
		}
	}
	for k, m := range s.Maps {
		switch m.Kind {
		case stack.Parameter:
			d.Parameters[m.Name] = s.spread(k)
		case stack.Derived:
			d.Derived[m.Name] = s.spread(k)
		case stack.Cost:
			d.Cost = s.spread(k)
		case stack.Status:
			d.StatusMap = s.file(m)
		case stack.StdErr: // it is part of the map before it
		}
	}
	return writeJSONLine(w, d)
}
