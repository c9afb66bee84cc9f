package wholejob

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"suites/check"
	"suites/wholejob/decayauto"
)

func roundTrip[T any](t *testing.T, v T) (back T, text string) {
	t.Helper()
	b, err := json.MarshalIndent(v, "", " ")
	check.Fine(t, err)
	check.Fine(t, json.Unmarshal(b, &back))
	if fmt.Sprint(back) != fmt.Sprint(v) {
		t.Errorf("%v comes back as %v from %s", v, back, b)
	}
	return back, strings.Join(strings.Fields(string(b)), "")
}

func TestJSON(t *testing.T) {
	// These have the same fields, and no methods.
	type (
		plainResult     decayauto.Result
		plainStatistics decayauto.Statistics
	)
	res := decayauto.Result{Params: params{5e-9, math.Copysign(0, -1), 1e21}, Cost: 1e-6, RSS: 1.5e-100, Iterations: -3, Status: decayauto.Plateau}
	_, got := roundTrip(t, res)
	if _, want := roundTrip(t, plainResult(res)); got != want || strings.Contains(got, "StdErr") {
		t.Errorf("got %s, want %s", got, want)
	}
	res.StdErr = params{math.NaN(), math.Inf(1), math.Inf(-1)}
	if _, got = roundTrip(t, res); !strings.HasSuffix(got, `"StdErr":{"A":null,"K":"Infinity","C":"-Infinity"}}`) {
		t.Error(got)
	}

	for _, background := range []float64{1, -0.5} {
		d := sample(25, background)
		res, err := decayauto.Fit(d, decayauto.Start(d))
		check.Fine(t, err)
		stats, err := decayauto.Stats(d, res.Params)
		check.Fine(t, err)
		back, got := roundTrip(t, stats)
		if low, high := back.Interval(0.9); !(low.K < res.Params.K && res.Params.K < high.K) || math.IsNaN(low.C) != (background < 0) {
			t.Errorf("the interval of %v is %v to %v", res.Params, low, high)
		}
		if background > 0 {
			if _, want := roundTrip(t, plainStatistics(stats)); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		}
	}
}

func TestForeignJSON(t *testing.T) {
	const text = `{"note": {"a": ["}\"", 1]}, "params": {"\u004b": 2}, "Status": "converged"}`
	res := decayauto.Result{Cost: 7}
	check.Fine(t, res.UnmarshalJSON([]byte(text)))
	if res != (decayauto.Result{Params: params{K: 2}, Cost: 7, Status: decayauto.Converged}) {
		t.Error(res)
	}
	for end := range len(text) {
		if res.UnmarshalJSON([]byte(text[:end])) == nil {
			t.Errorf("%s is accepted", text[:end])
		}
	}
	if err := json.Unmarshal([]byte(`{"Params": {"K": "fast"}}`), &res); err == nil || !strings.Contains(err.Error(), "Result.Params.K") {
		t.Error(err)
	}
}
