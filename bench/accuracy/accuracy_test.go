package main

import (
	"math"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/optgen/optgen/bench/accuracy/internal/fitter"
	rt "github.com/optgen/optgen/runtime"
)

func TestTables(t *testing.T) {
	var out strings.Builder
	if err := (config{method: "auto", starts: 6}).run(&out, "testdata"); err != nil {
		t.Fatal(err)
	}
	const good = `(9|10|11)\.\d`
	for _, want := range []string{
		`\| Decays \| 1 \| ` + good + ` \| ` + good + ` \| ` + good + ` \| \d+ \| converged \|`,
		`\| Decays \| 2 \| †` + good + ` \| ` + good + ` \| ` + good + ` \| \d+ \| converged \|`,
		`\| mean \| \| ` + good + `.* 2 of 2 converged`,
		`Compared in order, the mean is [45]\.`,
		`\| all \| ([5-9]\d|100)\.\d% `,
		`Shares of 6 random starts`,
	} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("no match for %s in\n%s", want, &out)
		}
	}
}

func TestThoroughNeedsNoStart(t *testing.T) {
	var out strings.Builder
	if err := (config{method: "auto", starts: 6, thorough: true}).run(&out, "testdata"); err != nil {
		t.Fatal(err)
	}
	if want := `(?s)\| all \| 100\.0% .*\| Decays \| true \|.* converged`; !regexp.MustCompile(want).MatchString(out.String()) {
		t.Errorf("no match for %s in\n%s", want, &out)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	content, err := os.ReadFile("testdata/Decays.dat")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := parseProblem("f.dat", strings.ReplaceAll(string(content), "\n", "\r\n")); err != nil {
		t.Errorf("with CRLF: %v", err)
	}
	for _, c := range []struct{ old, new, want string }{
		{"+  e", "", `f.dat: there is no "Model:"`},
		{"  b", "  # b", "f.dat: there is no line with a parameter"},
		{"Residual Sum", "Sum", `f.dat: there is no "Residual Sum`},
		{"Data:   y", "y", `f.dat: there is no "Data:"`},
		{"0.25E0", "0.25F0", `f.dat:28: "0.25F0" is not a number`},
		{"0.25E0", "", "is not a row of 2 numbers"},
		{":     20", ": 21", "f.dat: there are 20 rows"},
	} {
		_, err := parseProblem("f.dat", strings.ReplaceAll(string(content), c.old, c.new))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want %s", c.new, c.old, err, c.want)
		}
	}
}

var pair = &problem{certified: []float64{1, 2}, stdErr: []float64{0.1, 0.2}, rss: 4, data: [][]float64{{1, 1}}}

func TestScore(t *testing.T) {
	for _, c := range []struct {
		params      []float64
		rss, digits float64
		rearranged  bool
	}{
		{[]float64{1, 2}, 4, 11, false},
		{[]float64{1.001, 2.000002}, 4, 3, false},
		{[]float64{-2, 1.000001}, 4, 6, true},
		{[]float64{2, 1}, 4.01, 0, false},
		{[]float64{5, 2}, 4, 0, false},
		{[]float64{math.NaN(), 2}, 4, 0, false},
	} {
		s := pair.score(fitter.Fit{Params: c.params, StdErr: pair.stdErr, RSS: c.rss})
		if !(math.Abs(s.params-c.digits) < 1e-6) || s.rearranged != c.rearranged {
			t.Errorf("%v: got %+v", c, s)
		}
	}
}

func TestTally(t *testing.T) {
	var all tally
	all.add(pair, []fitter.Fit{
		{RSS: 4, Status: rt.Converged, Evaluations: 8}, {RSS: 5, Status: rt.Converged},
		{RSS: 4, Status: rt.Stalled}, {RSS: math.NaN(), Status: rt.BadStart},
	})
	var out strings.Builder
	all.write(&out, "all")
	if want := "| all | 25.0% | 25.0% | 50.0% | 2 | bad-start 25.0%, stalled at the certified RSS 25.0% |\n"; out.String() != want {
		t.Errorf("got %swant %s", &out, want)
	}
}
