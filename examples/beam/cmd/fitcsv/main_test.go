package main

import (
	"encoding/csv"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/optgen/optgen/examples/beam/fit"
	"github.com/optgen/optgen/examples/beam/internal/loopback"
	"github.com/optgen/optgen/generated/decay"
	rt "github.com/optgen/optgen/runtime"
)

func TestMain(m *testing.M) {
	flag.Parse()
	beam.Init()
	if err := loopback.Confine(); err != nil {
		log.Fatal(err)
	}
	os.Exit(m.Run())
}

func save(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// expect compares a CSV file with a header and records in any order, whose fields are joined by |.
func expect(t *testing.T, path string, want ...string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) != len(want) {
		t.Fatalf("%s has %d records, want %d (error %v):\n%.2000s", path, len(records), len(want), err, text)
	}
	var got []string
	for _, r := range records {
		got = append(got, strings.Join(r, "|"))
	}
	slices.Sort(got[1:])
	slices.Sort(want[1:])
	for i := range got {
		if got[i] != want[i] {
			t.Fatalf("%s:\ngot  %s\nwant %s", path, got[i], want[i])
		}
	}
}

func TestStandardErrorsComeLast(t *testing.T) {
	header := resultHeader(decay.Model, true)
	line := new(resultFn).ProcessElement("g", rt.Result{Params: []float64{0, 2, 0, 0}, Status: rt.Converged, StdErr: []float64{0, 0.5, 0, 0}})
	if !strings.HasSuffix(header, ",Status,a_stderr,k_stderr,c_stderr,x0_stderr") || line != "g,0,2,0,0,0,0,0,0,converged,0,0.5,0,0" {
		t.Error(header, line)
	}
}

func TestFilesToResults(t *testing.T) {
	t.Chdir(t.TempDir())
	// Each group has six rows in each file, and the files differ in their layout.
	var a, b strings.Builder
	a.WriteString("\ufeffdevice,x,y\n")
	b.WriteString("Y,note,Device,X\r\n")
	random := rand.New(rand.NewPCG(1, 2))
	data := make([]decay.Data, 1000)
	failures := []string{"device|Status|Message"}
	for g := range data {
		for i := range 12 {
			x := float64(i) / 2
			y := (2+float64(g)/100)*math.Exp(-0.7*x) + 1 + 0.01*random.NormFloat64()
			if g%40 == 7 && i == 3 {
				y = math.NaN()
				failures = append(failures, fmt.Sprintf("'=d, %d|bad-data|a.csv:%d: bad data: y is NaN", g, 2+6*g+i))
			}
			data[g].X, data[g].Y = append(data[g].X, x), append(data[g].Y, y)
			if i < 6 {
				fmt.Fprintf(&a, "\"=d, %d\",%v,%v\n", g, x, y)
			} else {
				fmt.Fprintf(&b, "%v,,\"=d, %d\",%v\r\n", y, g, x)
			}
		}
	}
	save(t, "a.csv", a.String()+"007,1,oops\n")
	save(t, "b.csv", b.String()+"5\r\n")
	fits := make([]decay.Result, len(data))
	if err := new(decay.Solver).FitBatch(t.Context(), fits, data, nil); err != nil {
		t.Fatal(err)
	}
	results := []string{"device|a|k|c|x0|Cost|RSS|Iterations|Evaluations|Status"}
	for g, r := range fits {
		if p := r.Params; r.Status == decay.Converged {
			results = append(results, fmt.Sprintf("'=d, %d|%v|%v|%v|%v|%v|%v|%d|%d|converged", g, p.A, p.K, p.C, p.X0, r.Cost, r.RSS, r.Iterations, r.Evaluations))
		}
	}

	j := job{runner: "prism", model: "decay", input: "*.csv", output: "out", by: "device"}
	lines, err := j.run(t.Context())
	if got, want := fmt.Sprint(lines, err), "map[failures.csv:26 malformed.csv:2 results.csv:975] <nil>"; got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	expect(t, "out/results.csv", results...)
	expect(t, "out/failures.csv", append(failures, `007|bad-data|a.csv:6002: bad data: y is "oops", which is not a number`)...)
	expect(t, "out/malformed.csv", "File|Line|Message",
		`a.csv|6002|y is "oops", which is not a number`, "b.csv|6002|the header has 4 fields, but this line has 1")

	// A clean run leaves nothing of the last one.
	save(t, "line.txt", "device,time,volts\np,0,1\np,1,3\np,2,5.5\n")
	j.model, j.input, j.columns = "line", "line.txt", []string{"time", "volts"}
	if lines, err = j.run(t.Context()); err != nil || lines[resultsFile] != 1 {
		t.Fatalf("got %v, %v", lines, err)
	}
	expect(t, "out/failures.csv", "device|Status|Message")
	expect(t, "out/malformed.csv", "File|Line|Message")
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	save(t, "results.csv", "g,t,y\n")
	for want, j := range map[string]job{
		"are required":                  {},
		"choose from cubic":             {model: "cube", input: "results.csv", output: "out", by: "g"},
		"a header for each of x, y":     {model: "line", input: "results.csv", output: "out", by: "g", columns: []string{"t"}},
		"both an input and an output":   {model: "line", input: "*.csv", output: ".", by: "g"},
		"not registered":                {model: "line", input: "nowhere://a.csv", output: "out", by: "g"},
		"no files matching":             {model: "line", input: "*.tsv", output: "out", by: "g"},
		"has 0 columns named x: see --": {model: "line", input: "results.csv", output: "out", by: "g"},
	} {
		j.runner = "prism"
		if _, err := j.run(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestNoLineIsDroppedInSilence(t *testing.T) {
	const text = "g,x\n\"two\nlines\",1\n\n\xff,2\nb,3\"\nc,\nd,\"4\ne,5\n"
	var got []string
	err := (&readFn{"g", []string{"X"}}).read("f", strings.NewReader(text),
		func(group string, r fit.Row) { got = append(got, fmt.Sprintf("%q %d %v", group, r.Position, r.Values)) },
		func(line string) { got = append(got, line) })
	want := []string{
		`"two\nlines" 2 [1]`,
		`f,5,"the group's name ""\xff"" is not UTF-8"`,
		`"b" 6 []`, `f,6,"bare "" in non-quoted-field"`,
		`"c" 7 []`, `f,7,"x is """", which is not a number"`,
		`"d" 8 []`, `f,8,"extraneous or missing "" in quoted-field, so nothing was read up to line 9"`,
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("error %v, got\n%s", err, strings.Join(got, "\n"))
	}
}

func TestCell(t *testing.T) {
	for text, want := range map[string]string{"a": "a", "-1.5": "-1.5", "-1+2": "'-1+2", "\t@a": "\"'\t@a\"", `a";=b`: `"a"";=b"`} {
		if got := cell(text); got != want {
			t.Errorf("cell(%q) = %s, want %s", text, got, want)
		}
	}
}
