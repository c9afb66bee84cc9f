package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
)

const (
	// A fit is as low as the peers' if its sum of squares is within this share of the least of theirs.
	asLow = 1e-4
	// Rough data have several minima, and which solver finds the lowest is partly luck.
	// So our share of fits that are as low may be this many percentage points under the fastest peer's.
	pointsAllowed = 2
)

var errWorseAnswers = errors.New("the answers are worse than the fastest peer's, so the times do not count")

// isClean tells the data sets that peers/rough.cc leaves as they are.
func isClean(fit int) bool { return fit%5 < 3 }

type outcome struct {
	ns, rss   float64
	converged bool // only we report it
}

// outcomes are those of one solver on the fits of a workload.
type outcomes []outcome

// roughTable has a row for each workload, in the order in which they were first reported.
type roughTable []*roughRow

type roughRow struct {
	workload string
	ours     outcomes
	peers    map[string]outcomes // by solver and program
}

// add takes a program's lines "workload solver ns rss [converged]", one for each fit, and keeps each fit's least time.
func (t *roughTable) add(program, lines string) error {
	type run struct{ workload, solver string }
	seen := map[run]int{}
	for line := range strings.Lines(lines) {
		fields := strings.Fields(line)
		o, err := parseOutcome(fields)
		if err != nil {
			return fmt.Errorf("cannot read %q: %w", line, err)
		}
		r, key := t.row(fields[0]), run{fields[0], fields[1]}
		if peer := key.solver + " " + program; slices.Contains(peers, key.solver) {
			r.peers[peer] = r.peers[peer].with(seen[key], o)
		} else {
			r.ours = r.ours.with(seen[key], o)
		}
		seen[key]++
	}
	return nil
}

func parseOutcome(fields []string) (outcome, error) {
	if len(fields) < 4 {
		return outcome{}, errors.New("too few fields")
	}
	ns, err := strconv.ParseFloat(fields[2], 64)
	rss, rssErr := strconv.ParseFloat(strings.TrimPrefix(fields[3], "-"), 64) // C prints some NaNs with a sign
	if math.IsNaN(rss) {
		rss = math.Inf(1)
	}
	return outcome{ns, rss, slices.Equal(fields[4:], []string{"true"})}, errors.Join(err, rssErr)
}

func (t *roughTable) row(workload string) *roughRow {
	if i := slices.IndexFunc(*t, func(r *roughRow) bool { return r.workload == workload }); i >= 0 {
		return (*t)[i]
	}
	r := &roughRow{workload: workload, peers: map[string]outcomes{}}
	*t = append(*t, r)
	return r
}

// with records an outcome of a fit, which is the next one or one from an earlier round.
func (all outcomes) with(fit int, o outcome) outcomes {
	if fit == len(all) {
		return append(all, o)
	}
	all[fit].ns = min(all[fit].ns, o.ns)
	return all
}

func (all outcomes) meanTime() (ns float64) {
	for _, o := range all {
		ns += o.ns
	}
	return ns / float64(len(all))
}

func (all outcomes) longestTime() (ns float64) {
	for _, o := range all {
		ns = max(ns, o.ns)
	}
	return ns
}

// percentConverged is over the clean fits, or over the others.
func (all outcomes) percentConverged(clean bool) float64 {
	var fits, converged float64
	for fit, o := range all {
		if isClean(fit) == clean {
			if fits++; o.converged {
				converged++
			}
		}
	}
	return 100 * converged / fits
}

func (r *roughRow) percentAsLow(all outcomes) float64 {
	low := 0.0
	for fit, o := range all {
		least := math.Inf(1)
		for _, peer := range r.peers {
			least = min(least, peer[fit].rss)
		}
		if o.rss <= least*(1+asLow) {
			low++
		}
	}
	return 100 * low / float64(len(all))
}

// fastestPeer returns the peer with the least total time, or an error unless all the solvers made the same fits.
func (r *roughRow) fastestPeer() (outcomes, error) {
	all := slices.Collect(maps.Values(r.peers))
	if len(all) == 0 || slices.ContainsFunc(all, func(peer outcomes) bool { return len(peer) != len(r.ours) }) {
		return nil, fmt.Errorf("workload %s needs both a spec and a peer", r.workload)
	}
	return slices.MinFunc(all, func(a, b outcomes) int { return cmp.Compare(a.meanTime(), b.meanTime()) }), nil
}

// write prints the table, and then returns errWorseAnswers unless every clean fit
// converged and our fits end as low as the fastest peer's.
func (t roughTable) write(w io.Writer) error {
	if len(t) == 0 {
		return errors.New("no workload has a number of rows that suits the rough race")
	}
	fmt.Fprintln(w, "| workload | mean, peer | mean, ours | ratio | slowest, peer | slowest, ours | ratio "+
		"| as low, peer, % | as low, ours, % | converged, clean, % | converged, rough, % |")
	fmt.Fprintf(w, "| --- |%s\n", strings.Repeat(" ---: |", 10))
	var meanRatios, slowestRatios []float64
	var worse []string
	for i, r := range t {
		peer, err := r.fastestPeer()
		if err != nil {
			return err
		}
		meanRatios = append(meanRatios, peer.meanTime()/r.ours.meanTime())
		slowestRatios = append(slowestRatios, peer.longestTime()/r.ours.longestTime())
		peerLow, oursLow, clean := r.percentAsLow(peer), r.percentAsLow(r.ours), r.ours.percentConverged(true)
		if oursLow < peerLow-pointsAllowed || clean < 100 {
			worse = append(worse, r.workload)
		}
		fmt.Fprintf(w, "| %s | %.0f | %.0f | %.3f | %.0f | %.0f | %.3f | %.1f | %.1f | %.1f | %.1f |\n", r.workload,
			peer.meanTime(), r.ours.meanTime(), meanRatios[i], peer.longestTime(), r.ours.longestTime(), slowestRatios[i],
			peerLow, oursLow, clean, r.ours.percentConverged(false))
	}
	fmt.Fprintf(w, "| geometric mean | | | %.3f | | | %.3f | | | | |\n", stat.GeometricMean(meanRatios, nil), stat.GeometricMean(slowestRatios, nil))
	if len(worse) > 0 {
		return fmt.Errorf("%s: %w", strings.Join(worse, ", "), errWorseAnswers)
	}
	return nil
}
