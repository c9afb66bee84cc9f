package report

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestRounding(t *testing.T) {
	for _, c := range []struct {
		value, stdErr float64
		want          string
	}{
		{5.01234, 0.03149, "5.012 ± 0.031"},
		{238.94212918, 2.7070075241, "238.9 ± 2.7"},
		{5.5015643181e-04, 7.2668688436e-06, "5.502e-4 ± 0.073e-4"},
		{1.23456, 0.0996, "1.23 ± 0.10"},
		{9.9996, 0.02, "10.000 ± 0.020"},
		{9.9996e-7, 2e-9, "1.0000e-6 ± 0.0020e-6"},
		{12345.6, 1234, "12300 ± 1200"},
		{-3482258.6, 890420.4, "-3.48e6 ± 0.89e6"},
		{1700000012.345, 0.21, "1700000012.35 ± 0.21"},
		{-0.0004, 0.25, "0.00 ± 0.25"},
		{0, 3e-9, "0.0e-9 ± 3.0e-9"},
		{3, 4e7, "0.0e7 ± 4.0e7"},
		{6.02214e100, 3.3e97, "6.0221e100 ± 0.0033e100"},
		{1.5e-310, 2e-312, "1.500e-310 ± 0.020e-310"},
		{1.7e308, 1e307, "1.70e308 ± 0.10e308"},
		{2.0000000000000004, 3.14e-16, "2 ± 3.1e-16"},
		{2.5, 0, "2.5 ± 0"},
		{1.0 / 3, math.NaN(), "0.333333"},
		{1.0 / 3, math.Inf(1), "0.333333"},
		{math.NaN(), 1, "NaN ± 1"},
	} {
		if got := (Estimate{Name: "a", Value: c.value, StdErr: c.stdErr}).String(); got != "a = "+c.want {
			t.Errorf("%g ± %g is shown as %q, want %q", c.value, c.stdErr, got, c.want)
		}
	}
}

func TestRoundingMovesAValueByLittleOfItsError(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stdErr := rapid.Float64Range(1, 10).Draw(t, "error") * math.Pow10(rapid.IntRange(-200, 200).Draw(t, "power"))
		value := stdErr * rapid.Float64Range(-1e12, 1e12).Draw(t, "ratio")
		valueText, errText, _ := Estimate{Value: value, StdErr: stdErr}.rounded()
		for text, want := range map[string]float64{valueText: value, errText: stdErr} {
			if got, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(got-want) > 0.051*stdErr {
				t.Fatalf("%g is shown as %s", want, text)
			}
		}
	})
}

func TestNearOne(t *testing.T) {
	for x, want := range map[float64]string{0.5: "0.500", -0.99876: "-0.9988", 0.99999912: "0.99999912", 1: "1.000", -7.25: "-7.250"} {
		if got := nearOne(x, 3); got != want {
			t.Errorf("%v is shown as %s, want %s", x, got, want)
		}
	}
}
