// Package wholejob tests what surrounds a fit: its start, its standard errors, and its JSON.
package wholejob

import (
	"math"
	"testing"

	"suites/wholejob/shapes"
	"suites/wholejob/summaries"
)

func listOf(p summaries.Params) [7]float64 {
	return [...]float64{p.Low, p.High, p.Total, p.Spread, p.Ends, p.AtLow, p.AtHigh}
}

func TestSummaries(t *testing.T) {
	// The mean of y is 2 and its variance 13.5. The first row has no logarithm, and the least y comes twice.
	got := listOf(summaries.Start(summaries.Data{X: []float64{1, 3, 5, 7}, Y: []float64{-1, 8, -1, 2}}))
	want := [...]float64{-1, math.Log(8), 32 + 4, math.Sqrt(13.5) + 13.5, -1 - 10*(7+math.Sqrt(5)), 1 + 100, 3 - 1}
	for k := range want {
		if !(math.Abs(got[k]-want[k]) < 1e-13) {
			t.Errorf("start %d is %v, want %v", k, got[k], want[k])
		}
	}
	for k, v := range listOf(summaries.Start(summaries.Data{})) {
		if isSum := k == 2; isSum && v != 0 || !isSum && !math.IsNaN(v) {
			t.Errorf("without rows, start %d is %v", k, v)
		}
	}
}

func TestShapesPassOverRowsThatAreLeftOut(t *testing.T) {
	var d shapes.Data
	for i := range 15 * 15 {
		x, y := float64(i%15), float64(i/15)
		d.X, d.Y, d.Z = append(d.X, x), append(d.Y, y), append(d.Z, math.Exp(-((x-9)*(x-9)+(y-4)*(y-4))/3))
	}
	d.Z[16] = 1000
	p := shapes.Start(d)
	if !(math.Abs(p.At-9) <= 1 && math.Abs(p.Doubled-18) <= 2 && math.Abs(p.Column-9) <= 0.5 && math.Abs(p.Row-4) <= 0.5) {
		t.Errorf("the spot at (9, 4) gives %+v", p)
	}
}
