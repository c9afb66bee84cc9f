package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/optgen/optgen/bench/accuracy/internal/fitter"
	rt "github.com/optgen/optgen/runtime"
)

// writeDigits writes the table for the files' own starts, which are the first of each problem's fits.
func writeDigits(w io.Writer, problems []*problem, fits [][]fitter.Fit) {
	fmt.Fprintln(w, "| problem | start | parameters | standard errors | RSS | evaluations | status |")
	fmt.Fprintln(w, "| --- | ---: | ---: | ---: | ---: | ---: | --- |")
	var sum score
	evaluations, converged, inOrder := 0, 0, 0.0
	for i, p := range problems {
		for start, f := range fits[i][:givenStarts] {
			s, mark := p.score(f), ""
			if s.rearranged {
				sum.rearranged, mark = true, "†"
			}
			fmt.Fprintf(w, "| %s | %d | %s%.1f | %.1f | %.1f | %d | %s |\n", p.name(), start+1, mark, s.params, s.stdErr, s.rss, f.Evaluations, f.Status)
			sum.params, sum.stdErr, sum.rss = sum.params+s.params, sum.stdErr+s.stdErr, sum.rss+s.rss
			evaluations, inOrder = evaluations+f.Evaluations, inOrder+digits(f.Params, p.certified)
			if f.Status == rt.Converged {
				converged++
			}
		}
	}
	n := float64(givenStarts * len(problems))
	fmt.Fprintf(w, "| mean | | %.2f | %.2f | %.2f | %.0f | %d of %.0f converged |\n", sum.params/n, sum.stdErr/n, sum.rss/n, float64(evaluations)/n, converged, n)
	fmt.Fprintf(w, "\nCorrect digits, at most %d: the least over the parameters.\n", certifiedDigits)
	if sum.rearranged {
		fmt.Fprintf(w, "† The certified minimum with terms interchanged or signs reversed, compared as a set. Compared in order, the mean is %.2f.\n", inOrder/n)
	}
}

// tally counts where fits ended.
type tally struct {
	fits, certified, other, evaluations int
	failures                            map[string]int
}

func (t *tally) add(p *problem, fits []fitter.Fit) {
	if t.failures == nil {
		t.failures = map[string]int{}
	}
	for _, f := range fits {
		t.fits++
		t.evaluations += f.Evaluations
		switch reached := p.reached(f); {
		case f.Status == rt.Converged && reached:
			t.certified++
		case f.Status == rt.Converged:
			t.other++
		case reached:
			t.failures[f.Status.String()+" at the certified RSS"]++
		default:
			t.failures[f.Status.String()]++
		}
	}
}

func (t *tally) write(w io.Writer, name string) {
	share := func(n int) string { return fmt.Sprintf("%.1f%%", 100*float64(n)/float64(t.fits)) }
	var named []string
	for _, status := range slices.Sorted(maps.Keys(t.failures)) {
		named = append(named, status+" "+share(t.failures[status]))
	}
	fmt.Fprintf(w, "| %s | %s | %s | %s | %d | %s |\n", name, share(t.certified), share(t.other),
		share(t.fits-t.certified-t.other), t.evaluations/t.fits, strings.Join(named, ", "))
}

// writeReach writes the table for the random starts.
func writeReach(w io.Writer, problems []*problem, fits [][]fitter.Fit, starts int) {
	fmt.Fprintln(w, "\n| problem | certified minimum | another minimum | failure | mean evaluations | failures by name |")
	fmt.Fprintln(w, "| --- | ---: | ---: | ---: | ---: | --- |")
	var all tally
	for i, p := range problems {
		var one tally
		one.add(p, fits[i][givenStarts:][:starts])
		all.add(p, fits[i][givenStarts:][:starts])
		one.write(w, p.name())
	}
	all.write(w, "all")
	fmt.Fprintf(w, "\nShares of %d random starts for each problem.\n", all.fits/len(problems))
}

// writeUnstarted writes the table for the fits without a start, which are the last of each problem's.
func writeUnstarted(w io.Writer, problems []*problem, fits [][]fitter.Fit) {
	fmt.Fprintln(w, "\n| problem | certified minimum with no start | evaluations | milliseconds | status |")
	fmt.Fprintln(w, "| --- | --- | ---: | ---: | --- |")
	for i, p := range problems {
		f := fits[i][len(fits[i])-1]
		fmt.Fprintf(w, "| %s | %t | %d | %.1f | %s |\n", p.name(), p.reached(f), f.Evaluations, 1e3*f.Time.Seconds(), f.Status)
	}
}
