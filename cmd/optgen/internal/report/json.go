package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/optgen/optgen/cmd/internal/command"
)

// number has all its digits in JSON, and is null if it is NaN or infinite.
type number float64

func (x number) MarshalJSON() ([]byte, error) {
	if !finite(float64(x)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(x))
}

// estimates is a JSON object in the spec's order.
type estimates []Estimate

func (list estimates) MarshalJSON() ([]byte, error) {
	b := []byte("{")
	for i, e := range list {
		value := struct {
			Value    number     `json:"value"`
			StdErr   number     `json:"stderr"`
			Interval *[2]number `json:"interval"`
		}{Value: number(e.Value), StdErr: number(e.StdErr)}
		if e.hasInterval() {
			value.Interval = &[2]number{number(e.Low), number(e.High)}
		}
		member, err := json.Marshal(map[string]any{e.Name: value})
		if err != nil {
			return nil, err
		}
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, member[1:len(member)-1]...)
	}
	return append(b, '}'), nil
}

// bootstrap says how the intervals of that kind were found.
type bootstrap struct {
	Resamples int    `json:"resamples"`
	Failed    int    `json:"failed"`
	Seed      uint64 `json:"seed"`
}

type document struct {
	Group            *string    `json:"group,omitempty"`
	Model            string     `json:"model"`
	Method           string     `json:"method"`
	Status           string     `json:"status"`
	Message          string     `json:"message,omitempty"`
	Iterations       int        `json:"iterations"`
	Evaluations      int        `json:"evaluations"`
	Rows             int        `json:"rows"`
	LeftOut          int        `json:"left_out,omitempty"`
	DOF              *int       `json:"dof"`
	Rank             *int       `json:"rank"`
	Cost             number     `json:"cost"`
	RSS              number     `json:"rss"`
	Parameters       estimates  `json:"parameters"`
	Derived          estimates  `json:"derived"`
	Confidence       number     `json:"confidence"`
	Intervals        string     `json:"intervals,omitempty"`
	Bootstrap        *bootstrap `json:"bootstrap,omitempty"`
	ReducedChiSquare number     `json:"reduced_chi_square"`
	RSquared         number     `json:"r_squared"`
	AIC              number     `json:"aic"`
	BIC              number     `json:"bic"`
	Condition        number     `json:"condition"`
	Trend            number     `json:"trend"`
	Covariance       [][]number `json:"covariance"`
	Correlation      [][]number `json:"correlation"`
	Warnings         []string   `json:"warnings"`
}

func (r *Report) document() document {
	s := &r.stats
	d := document{
		Model: r.Model.Name, Method: r.Model.Method, Status: r.Status.String(), Message: r.Message,
		Iterations: r.Iterations, Evaluations: r.Evaluations, Rows: s.Rows, LeftOut: r.LeftOut,
		Cost: number(r.Cost), RSS: number(r.RSS),
		Parameters: r.Params, Derived: r.Derived, Confidence: number(r.Level),
		ReducedChiSquare: number(s.ReducedChiSquare), RSquared: number(s.RSquared),
		AIC: number(s.AIC), BIC: number(s.BIC), Condition: number(s.Condition), Trend: number(s.Trend),
		Covariance: matrix(s.Covariance), Correlation: matrix(s.Correlation), Warnings: r.Warnings,
	}
	if d.Intervals = string(r.Intervals.Kind); r.resamples > 0 {
		d.Bootstrap = &bootstrap{r.resamples, r.failed, r.Intervals.Seed}
	}
	if r.hasStats {
		d.DOF, d.Rank = &s.DOF, &s.Rank
	}
	return d
}

func matrix(rows [][]float64) (m [][]number) {
	for i, row := range rows {
		m = append(m, make([]number, len(row)))
		for j, x := range row {
			m[i][j] = number(x)
		}
	}
	return m
}

// WriteJSON writes the report as one line of JSON.
func (r *Report) WriteJSON(w io.Writer) error { return r.document().write(w) }

func (d document) write(w io.Writer) error { return writeJSONLine(w, d) }

func writeJSONLine(w io.Writer, d any) error {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(d); err != nil {
		return err
	}
	// JSON allows some characters in a string that a terminal would obey.
	safe := make([]byte, 0, line.Len())
	for _, c := range line.String() {
		if c > '~' && command.IsUnsafe(c) {
			safe = fmt.Appendf(safe, `\u%04x`, c)
		} else {
			safe = utf8.AppendRune(safe, c)
		}
	}
	_, err := w.Write(safe)
	return err
}
