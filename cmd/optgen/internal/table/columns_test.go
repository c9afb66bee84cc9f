package table

import (
	"strings"
	"testing"
)

func TestChoosingColumns(t *testing.T) {
	rename := func(t, y string) Options { return Options{Rename: map[string]string{"t": t, "y": y}} }
	for name, c := range map[string]struct {
		text    string
		opts    Options
		first   []float64
		headers []string
	}{
		"exact case first": {"K,k\n1,2\n", Options{Columns: []string{"k", "K"}}, []float64{2, 1}, []string{"k", "K"}},
		"case over units":  {"T,t (s),y\n1,2,3\n", Options{}, []float64{2, 3}, []string{"t (s)", "y"}},
		"words":            {"Half Life,τ\n1,2\n", Options{Columns: []string{"τ", "half_life"}}, []float64{2, 1}, []string{"τ", "Half Life"}},
		"units row":        {"t,y\nms,[m/s^2]\n1,2\n", Options{}, []float64{1, 2}, []string{"t (ms)", "y [m/s^2]"}},
		"by header":        {"Signal (V),Time\n1,2\n", rename("time", "Signal"), []float64{2, 1}, []string{"Time", "Signal (V)"}},
		"spaced header":    {"Elapsed time   Signal\n1 2\n", rename("Elapsed time", "2"), []float64{1, 2}, []string{"Elapsed time", "Signal"}},
		"by position":      {"Run 4\nA,B,C\ns,V,V\n1,2,3\n", rename("3", "1"), []float64{3, 1}, []string{"C (V)", "A (s)"}},
		"one column twice": {"t,z\n1,2\n", Options{Rename: map[string]string{"y": "t"}}, []float64{1, 1}, []string{"t", "t"}},
		"year as header":   {"t,2023,2024\n1,2,3\n", Options{Rename: map[string]string{"y": "2024"}}, []float64{1, 3}, []string{"t", "2024"}},
		"no header":        {"1,2,3\n", rename("3", "1"), []float64{3, 1}, []string{"", ""}},
		"the rest in turn": {"1,2\n", Options{Rename: map[string]string{"y": "1"}}, []float64{2, 1}, []string{"", ""}},
		"one column":       {"t\n1,5\n2,5\n", Options{Columns: []string{"t"}}, []float64{1.5}, []string{"t"}},
		"whole numbers":    {"t,y\n1,5\n", Options{Decimal: ","}, []float64{1, 5}, []string{"t", "y"}},
		"one of two":       {"t,s\n1,5\n2,5\n", Options{Columns: []string{"t"}}, []float64{1}, []string{"t"}},
		"one, no header":   {"1,5\n2,5\n", Options{Columns: []string{"t"}, Decimal: ","}, []float64{1.5}, []string{""}},
	} {
		t.Run(name, func(t *testing.T) {
			table := mustRead(t, c.text, c.opts)
			var first []float64
			for _, column := range table.Columns {
				first = append(first, column[0])
			}
			equal(t, "first row", first, c.first)
			equal(t, "headers", table.Headers, c.headers)
		})
	}
}

func TestDoubtfulHeaderIsNoted(t *testing.T) {
	positions := Options{Rename: map[string]string{"t": "1", "y": "2"}}
	checkNotes(t, mustRead(t, "A,B\n1,2\n", positions))
	checkNotes(t, mustRead(t, "ERR,ERR\n1,2\n", positions), `took line 1 ("ERR,ERR") as the header`)
	checkNotes(t, mustRead(t, "A,B\nNaN,2\nC,D\n1,2\n3,4\n", positions), "took line 3", "lines 1 to 2")
}

func TestMismatchOffersFlagsThatWork(t *testing.T) {
	for text, flags := range map[string]string{
		"Time,Signal\n1,2\n":                     "--column t=Time --column y=Signal",
		"Signal [V];Time (s)\n2;1\n":             "--column t=Time --column y=Signal",
		"x,y\n1,2\n":                             "--column t=x",
		"t,y/x\n1,2\n":                           "--column y=y/x",
		"# x y\n1 2\n":                           "--column t=x",
		"id,name,Wave length,$I\n7,a,1,2\n":      `--column "t=Wave length" --column y=4`,
		"Gain,5\nRate,2\n\nA,B\nnm,V\n1,2\n":     "--column t=A --column y=B",
		"Plot of y against t\nx signal\n1 2\n":   "--column t=x --column y=signal",
		"1,2,3.5\n":                              "--column t=1 --column y=2",
		"2024-05-01 10:00,1,2\n2024-05-02,3,4\n": "--column t=2 --column y=3",
	} {
		_, err := readText(text, Options{})
		if checkError(t, err, "for example: "+flags); t.Failed() {
			continue
		}
		rename := map[string]string{}
		for _, flag := range strings.Split(flags, "--column ")[1:] {
			name, target, _ := strings.Cut(strings.Trim(flag, `" `), "=")
			rename[name] = target
		}
		table := mustRead(t, text, Options{Rename: rename})
		equal(t, text, []float64{table.Columns[0][0], table.Columns[1][0]}, []float64{1, 2})
	}
}

func TestColumnsThatAreNotThere(t *testing.T) {
	_, err := readText("Time,Signal\n1,2\n", Options{})
	checkError(t, err, `d.csv:1:1: no column is named "t" or "y"; the file's headers are "Time", "Signal"`)
	_, err = readText("K,z\n1,2\n", Options{Columns: []string{"k", "K"}})
	checkError(t, err, `no column is named "k"`)
	_, err = readText("y\n1,5\n2,5\n", Options{})
	checkError(t, err, "the spec needs 2 columns")
	_, err = readText("1,2\n", Options{Rename: map[string]string{"t": "3", "y": "Signal"}})
	checkError(t, err, "--column t=3: the file has 2 columns", "--column y=Signal: found no header")
	_, err = readText("1,5\n2,5\n", Options{Columns: []string{"t"}})
	checkError(t, err, `--decimal ","`)
}
