package main

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// With 200 trials the standard error of a share of 95% is 1.5%.
func TestIntervalsCoverTheTruth(t *testing.T) {
	var out strings.Builder
	if err := module([]string{"michaelis"}).Go(t.TempDir(), &out, "run", ".", "-trials=200", "-resamples=79"); err != nil {
		t.Fatalf("%v\n%s", err, &out)
	}
	// The parameter has three kinds of interval, and the derived value one.
	shares := regexp.MustCompile(`([\d.]+) \(`).FindAllStringSubmatch(out.String(), -1)
	if len(shares) != 4 {
		t.Fatalf("got %d shares in\n%s", len(shares), &out)
	}
	for _, match := range shares {
		if share, _ := strconv.ParseFloat(match[1], 64); share < 91 || share > 98.5 {
			t.Errorf("a 95%% interval covers %g%% in\n%s", share, &out)
		}
	}
}
