package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestRoughTable(t *testing.T) {
	var results roughTable
	for _, run := range [][2]string{
		{"strict", "a MINPACK 900 1\na MINPACK 900 1\na MINPACK 900 1\na MINPACK 900 0.5\na MINPACK 900 1\n"},
		{"fast", "a MINPACK 100 1\na MINPACK 100 1\na MINPACK 100 1\na MINPACK 100 1\na MINPACK 1600 -nan\n"},
		{"ours", "a Fit 25 1 true\na Fit 25 1 true\na Fit 25 1.00009 true\na Fit 25 1 true\na Fit 900 1 false\n"},
		{"ours", "a Fit 99 1 true\na Fit 99 1 true\na Fit 99 1.00009 true\na Fit 99 1 true\na Fit 100 1 false\n"},
	} {
		if err := results.add(run[0], run[1]); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	err := results.write(&out)
	want := `| a | 400 | 40 | 10.000 | 1600 | 100 | 16.000 | 60.0 | 80.0 | 100.0 | 50.0 |
| geometric mean | | | 10.000 | | | 16.000 | | | | |
`
	if err != nil || !strings.HasSuffix(out.String(), want) {
		t.Errorf("got %v and\n%swant\n%s", err, &out, want)
	}
}

func TestRoughTimesCountOnlyWithGoodAnswers(t *testing.T) {
	for _, c := range []struct {
		higher, failed int // how many of our 100 fits end above the peer's, and which one fails
		want           error
	}{{2, 4, nil}, {3, 4, errWorseAnswers}, {0, 5, errWorseAnswers}} {
		lines := ""
		for fit := range 100 {
			rss := 1.0
			if fit < c.higher {
				rss = 1.0002
			}
			lines += fmt.Sprintln("a TinySolver 10 1\na Fit 1", rss, fit != c.failed)
		}
		var results roughTable
		if err := errors.Join(results.add("both", lines), results.write(io.Discard)); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestRoughWorkloadWithoutASpec(t *testing.T) {
	var results roughTable
	if err := errors.Join(results.add("strict", "a MINPACK 1 1\n"), results.write(io.Discard)); err == nil || !strings.Contains(err.Error(), "needs both") {
		t.Errorf("got %v", err)
	}
}
