package report

import (
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/optgen/optgen/cmd/internal/command"
	rt "github.com/optgen/optgen/runtime"
)

// WriteText writes the report for a person to read: the shared estimates, and then a line for each group.
func (s *Shared) WriteText(w io.Writer, groupColumn string) error {
	common := *s.Whole
	common.Params, common.Derived = common.Params[:countShared(s.params)], common.Derived[:countShared(s.derived)]
	estimates := common.estimateRows()
	estimates[0][0] = "shared"

	var b bytes.Buffer
	common.writeHeading(&b)
	writeTable(&b, estimates)
	writeTable(&b, s.groupRows(groupColumn))
	if s.test != nil {
		b.WriteString("\n" + s.test.String() + "\n")
	}
	common.writeClosing(&b)
	_, err := w.Write(b.Bytes())
	return err
}

func countShared(places []place) (count int) {
	for count < len(places) && places[count].shared {
		count++
	}
	return count
}

// groupRows returns the table of the groups' own estimates. It leaves out a parameter that is fixed at one value in all of them.
func (s *Shared) groupRows(groupColumn string) [][]string {
	rows := [][]string{{command.Printable(groupColumn), "rows"}}
	for g, r := range s.Groups {
		rows = append(rows, []string{"  " + command.Printable(s.names[g]), significant(float64(r.Rows), mostDigits)})
	}
	add := func(places []place, of func(*Report) []Estimate) {
		for _, at := range places {
			first := of(s.Groups[0])[at.index]
			varies := func(r *Report) bool {
				return r.Rows > 0 && (of(r)[at.index].Role != rt.Fixed || of(r)[at.index].Value != first.Value)
			}
			if at.shared || at.group > 0 || !slices.ContainsFunc(s.Groups, varies) {
				continue
			}
			rows[0] = append(rows[0], first.Name)
			for g, r := range s.Groups {
				rows[g+1] = append(rows[g+1], of(r)[at.index].cell())
			}
		}
	}
	add(s.params, func(r *Report) []Estimate { return r.Params })
	add(s.derived, func(r *Report) []Estimate { return r.Derived })
	for g, r := range s.Groups {
		if r.Status != rt.Converged && finite(s.Whole.stats.ReducedChiSquare) {
			rows[g+1] = append(rows[g+1], "NOT CONVERGED, "+r.Status.String())
		}
	}
	return rows
}

// cell returns an estimate as in "0.512 ± 0.013" or "0 (on its bound)".
func (e Estimate) cell() string {
	value, stdErr, _ := e.rounded()
	switch {
	case e.refitted && e.hasInterval():
		return cmp.Or(value, significant(e.Value, 6)) + " " + e.refittedInterval()
	case stdErr != "":
		return value + " ± " + stdErr
	case !finite(e.Value):
		return "-"
	case e.Role != rt.Estimated:
		return significant(e.Value, 6) + " (" + roleTexts[e.Role] + ")"
	}
	return significant(e.Value, 6)
}

// WriteJSON writes the report as one line of JSON: a single fit's object, with the names of the shared parameters and a summary of each group.
func (s *Shared) WriteJSON(w io.Writer) error {
	type summary struct {
		Group  string `json:"group"`
		Status string `json:"status"`
		Rows   int    `json:"rows"`
		Cost   number `json:"cost"`
		RSS    number `json:"rss"`
	}
	d := struct {
		document
		Shared   []string  `json:"shared"`
		Groups   []summary `json:"groups"`
		Separate *fTest    `json:"separate"`
	}{document: s.Whole.document(), Separate: s.test}
	for _, p := range s.Whole.Params[:countShared(s.params)] {
		d.Shared = append(d.Shared, p.Name)
	}
	for g, r := range s.Groups {
		d.Groups = append(d.Groups, summary{s.names[g], r.Status.String(), r.stats.Rows, number(r.Cost), number(r.RSS)})
	}
	return writeJSONLine(w, d)
}

// WriteCSV writes a header and a row for each group, as for groups that are fitted one by one. The shared estimates are in every row.
func (s *Shared) WriteCSV(w io.Writer, groupColumn string) error {
	err := s.Groups[0].WriteCSVHeader(w, groupColumn)
	for g := 0; g < len(s.Groups) && err == nil; g++ {
		err = s.Groups[g].WriteCSV(w, s.names[g])
	}
	return err
}
