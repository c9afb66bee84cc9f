package main

import "testing"

func TestFewFitsGoAstray(t *testing.T) {
	const trials = 400
	for _, m := range models {
		t.Run(m.name, func(t *testing.T) {
			got := measure(m, 2, trials)
			if got.compared < trials/2 || got.percent(got.astray) >= 2 {
				t.Errorf("%d of %d fits went astray, in %d trials", got.astray, got.compared, trials)
			}
		})
	}
}

func TestMeasureTellsTheOutcomesApart(t *testing.T) {
	truth := outcome{rss: 10, converged: true}
	pairs := [][2]outcome{
		{{rss: 10}, truth}, {{rss: 9, growing: true}, truth}, {{rss: 10.5}, truth},
		{{rss: 10.5, growing: true}, truth}, {{rss: 12}, truth}, {{rss: 99}, {rss: 10}},
	}
	next := 0
	got := measure(model{fit: func(r *trial) (outcome, outcome) {
		r.noise, next = 1, next+1
		return pairs[next-1][0], pairs[next-1][1]
	}}, 1, len(pairs))
	if want := (tally{compared: 5, higher: 3, astray: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
