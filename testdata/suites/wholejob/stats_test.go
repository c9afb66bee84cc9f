package wholejob

import (
	"fmt"
	"math"
	"testing"

	"suites/check"
	"suites/wholejob/decayauto"
	"suites/wholejob/decaysecantlm"
	"suites/wholejob/maskedauto"
	"suites/wholejob/maskedsecantlm"
)

// A secant method has no fused pass, so its statistics come from the QR factorisation of central differences.
func TestNormalEquationsAgreeWithQR(t *testing.T) {
	for _, rows := range []int{4, 25, 128, 129, 1100} {
		d, p := sample(rows, 1), params{5, 0.5, 1}
		got, err := decayauto.Stats(d, p)
		check.Fine(t, err)
		want, err := decaysecantlm.Stats(d, p)
		check.Fine(t, err)
		sameErrors(t, fmt.Sprint(rows), got.StdErr, want.StdErr, 7)
		for name, pair := range map[string][2]float64{
			"Condition": {got.Condition, want.Condition}, "RSquared": {1 - got.RSquared, 1 - want.RSquared}, "Trend": {got.Trend, want.Trend},
			"BIC": {got.BIC, want.BIC}, "Covariance": {got.Covariance[0][2], want.Covariance[0][2]}, "Area": {got.DerivedStdErr.Area, want.DerivedStdErr.Area},
		} {
			check.Near(t, fmt.Sprint(name, " of ", rows), pair[0], pair[1], 7)
		}
		if got.DOF != rows-3 || math.Abs(got.Correlation[1][1]-1) > 0 {
			t.Errorf("%+v", got)
		}
		check.NoAllocation(t, "Stats", func() { _, _ = decayauto.Stats(d, p) })
	}
}

func TestRowsThatAreLeftOut(t *testing.T) {
	for _, rows := range []int{25, 700} {
		d := sample(rows, 1)
		d.Y[0], d.Y[5] = 1e300, math.NaN()
		res, err := (&maskedauto.Solver{Options: maskedauto.Options{StdErr: true}}).Fit(d, maskedauto.Start(d))
		check.Fine(t, err)
		got, err := maskedauto.Stats(d, res.Params)
		check.Fine(t, err)
		want, err := maskedsecantlm.Stats(d, params(res.Params))
		check.Fine(t, err)
		sameErrors(t, "Stats", got.StdErr, want.StdErr, 7)
		sameErrors(t, "Fit", res.StdErr, want.StdErr, 7)
		check.Near(t, "Trend", got.Trend, want.Trend, 7)
		check.Near(t, "RSquared", 1-got.RSquared, 1-want.RSquared, 7)
		check.Near(t, "DOF", float64(got.DOF), float64(want.DOF), 15)
	}
}
