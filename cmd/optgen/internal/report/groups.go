package report

import (
	"io"
	"slices"
	"strconv"
	"strings"
)

// WriteGroupJSON writes the report as a line of JSON Lines, with its group's name.
func (r *Report) WriteGroupJSON(w io.Writer, group string) error {
	d := r.document()
	d.Group = &group
	return d.write(w)
}

// WriteCSVHeader writes the header for WriteCSV. A parameter's column always has
// the parameter's name; any other name that is taken gets underscores added.
// The intervals have columns only if the user has chosen their kind.
func (c Context) WriteCSVHeader(w io.Writer, groupColumn string) error {
	m := c.Model
	var estimates []string
	for _, p := range m.Params {
		estimates = append(estimates, p.Name)
	}
	for _, d := range m.Derived {
		estimates = append(estimates, d.Name)
	}
	var names []string
	add := func(more ...string) {
		for _, name := range more {
			for slices.Contains(names, name) || slices.Contains(estimates, name) {
				name += "_"
			}
			names = append(names, name)
		}
	}
	add(groupColumn, "status")
	for _, name := range estimates {
		names = append(names, name)
		add(name + "_stderr")
		if c.Intervals.Kind != "" {
			add(name+"_low", name+"_high")
		}
	}
	add("rows", "dof", "cost", "rss", "iterations", "message")
	for i, name := range names {
		names[i] = Cell(name)
	}
	return writeRecord(w, names)
}

// WriteCSV writes the report as a row of CSV. A figure that does not exist is an empty field.
func (r *Report) WriteCSV(w io.Writer, group string) error {
	fields := []string{Cell(group), r.Status.String()}
	for _, e := range slices.Concat(r.Params, r.Derived) {
		fields = append(fields, exact(e.Value), exact(e.StdErr))
		if r.Intervals.Kind != "" {
			fields = append(fields, exact(e.Low), exact(e.High))
		}
	}
	dof, message := "", r.Message
	if r.hasStats {
		dof = strconv.Itoa(r.stats.DOF)
	}
	if message == "" {
		message = strings.Join(r.Warnings, "; ")
	}
	return writeRecord(w, append(fields, strconv.Itoa(r.stats.Rows), dof, exact(r.Cost), exact(r.RSS), strconv.Itoa(r.Iterations), Cell(message)))
}

func exact(x float64) string {
	if !finite(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func writeRecord(w io.Writer, fields []string) error {
	_, err := io.WriteString(w, strings.Join(fields, ",")+"\n")
	return err
}
