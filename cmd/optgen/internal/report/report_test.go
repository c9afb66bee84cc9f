package report

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

var nan = math.NaN()

// example returns a fit of two parameters whose intervals are two standard errors wide on each side.
func example() (Context, driver.Outcome) {
	m := &gen.Model{
		Name: "decay", Method: "lm", Loss: "l2", PerRow: 1,
		Params: []gen.Param{
			{Field: gen.Field{Name: "k"}, Min: 0, Max: 9},
			{Field: gen.Field{Name: "a"}, Min: math.Inf(-1), Max: 5},
		},
		Derived: []gen.Field{{Name: "life"}},
	}
	return Context{Model: m, Data: "run.csv", Rows: 12, Level: 0.95}, driver.Outcome{
		Result: driver.Result{Params: []float64{0.30000000000000004, 5}, Cost: 0.035, RSS: 0.07, Iterations: 1, Evaluations: 5, Status: rt.Converged},
		Stats: &driver.Statistics{
			StdErr: []float64{0.0123, 0.25}, Low: []float64{0.2754, 4.5}, High: []float64{0.3246, 5.5},
			Correlation: [][]float64{{1, -0.93}, {-0.93, 1}},
			Roles:       make([]rt.Role, 2),
			Derived:     []float64{3.3333}, DerivedStdErr: []float64{0.14},
			Rows: 12, DOF: 10, Rank: 2,
			Condition: 12.34, ReducedChiSquare: 0.007, RSquared: 0.998712, AIC: -57.7, BIC: -56.73, Trend: 1.2,
		},
	}
}

func text(t *testing.T, c Context, o driver.Outcome) string {
	t.Helper()
	var b strings.Builder
	if err := New(c, o).WriteText(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestText(t *testing.T) {
	c, o := example()
	c.Notes = []string{"skipped \x1b[2J"}
	const want = `decay on 12 rows of run.csv: converged in 1 iteration (lm, 5 evaluations)

parameter   value   std. error   95% interval
  k         0.300   ± 0.012      [0.275, 0.325]
  a         5.00    ± 0.25       [4.50, 5.50]

derived
  life      3.33    ± 0.14       [3.05, 3.61]

residual sum of squares   0.07
degrees of freedom        10
residual variance         0.007
R²                        0.9987
AIC, BIC                  -57.70, -56.73
condition number          12.3

strong correlations
  k, a   -0.930

Warning: skipped \x1b[2J.
`
	if got := text(t, c, o); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAFailedFitHasAdviceAndNoErrors(t *testing.T) {
	c, o := example()
	o.Status = rt.IterationLimit
	if got := text(t, c, o); !strings.Contains(got, "NOT CONVERGED") || !strings.Contains(got, "raise the limit") || strings.ContainsAny(got, "±[²") {
		t.Errorf("got\n%s", got)
	}
}

func TestJSON(t *testing.T) {
	c, o := example()
	o.Stats.StdErr[1], o.Stats.Low[1], o.Stats.AIC = nan, nan, math.Inf(-1)
	var b strings.Builder
	const group = "a\u009b\x1b\u202eτ"
	if err := New(c, o).WriteGroupJSON(&b, group); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`{"group":"a\u009b\u001b\u202eτ","model":"decay","method":"lm","status":"converged","iterations":1,"evaluations":5,"rows":12,"dof":10,"rank":2,"cost":0.035,"rss":0.07,`,
		`"parameters":{"k":{"value":0.30000000000000004,"stderr":0.0123,"interval":[0.2754,0.3246]},"a":{"value":5,"stderr":null,"interval":null}}`,
		`"aic":null`, `"correlation":[[1,-0.93],[-0.93,1]]`,
	} {
		if !strings.Contains(b.String(), want) {
			t.Errorf("%s lacks %s", &b, want)
		}
	}
	var back struct{ Group string }
	if err := json.Unmarshal([]byte(b.String()), &back); err != nil || back.Group != group {
		t.Errorf("the group reads back as %q, %v", back.Group, err)
	}
}

func TestWarnings(t *testing.T) {
	for want, change := range map[string]func(*driver.Statistics){
		"":                                    func(s *driver.Statistics) { s.Trend = 2 },
		"a ended on its upper bound, 5,":      func(s *driver.Statistics) { s.Roles[1], s.StdErr[1] = rt.OnBound, nan },
		"k tends to its lower bound, 0,":      func(s *driver.Statistics) { s.Roles[0], s.StdErr[0] = rt.OnBound, nan },
		"do not determine k and a":            func(s *driver.Statistics) { s.Roles = []rt.Role{rt.Undetermined, rt.Undetermined} },
		"no degrees of freedom":               func(s *driver.Statistics) { s.DOF, s.StdErr = 0, []float64{nan, nan} },
		"can be computed for life":            func(s *driver.Statistics) { s.DerivedStdErr[0] = nan },
		"follow a trend":                      func(s *driver.Statistics) { s.Trend = 4 },
		"k and a are strongly correlated (-0": func(s *driver.Statistics) { s.Correlation[0][1] = -0.999 },
	} {
		c, o := example()
		change(o.Stats)
		got := New(c, o).Warnings
		if want == "" && len(got) > 0 || want != "" && (len(got) != 1 || !strings.Contains(got[0], want)) {
			t.Errorf("got %q, want only %q", got, want)
		}
	}
}

func TestCSVKeepsNamesAsText(t *testing.T) {
	c, o := example()
	c.Model.Params[1].Name = "status"
	for group, want := range map[string]string{
		"A1": "A1", "-2.5": "-2.5", `a,"b"`: `a,"b"`, "": "",
		"=1+1": "'=1+1", "+1": "'+1", "-2+3": "'-2+3", "-": "'-", "@SUM(A1)": "'@SUM(A1)", " =1": "' =1", "＝1": "'＝1",
		"\t=1": `\t=1`, "a\r\nb": `a\r\nb`, "\x1b[31m": `\x1b[31m`,
	} {
		var b strings.Builder
		if err := errors.Join(c.WriteCSVHeader(&b, "=well"), New(c, o).WriteCSV(&b, group)); err != nil {
			t.Fatal(err)
		}
		records, err := csv.NewReader(strings.NewReader(b.String())).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		header := strings.Fields("'=well status_ k k_stderr status status_stderr life life_stderr rows dof cost rss iterations message")
		row := slices.Concat([]string{want}, strings.Fields("converged 0.30000000000000004 0.0123 5 0.25 3.3333 0.14 12 10 0.035 0.07 1"), []string{""})
		if !slices.Equal(records[0], header) || !slices.Equal(records[1], row) {
			t.Errorf("group %q gives %q", group, records)
		}
	}
	if got := Cell("a;=1"); got != `"a;=1"` {
		t.Errorf("a semicolon is left open in %s", got)
	}
}

func TestBar(t *testing.T) {
	var b strings.Builder
	bar := Bar{Out: &b, Total: 6}
	bar.Show(2)
	bar.Clear()
	bar.Clear()
	const line = "[##########....................] 2 of 6 groups"
	if want := "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r"; b.String() != want {
		t.Errorf("got %q, want %q", &b, want)
	}
}
