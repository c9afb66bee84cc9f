package main

import (
	"io"
	"strings"
	"testing"
)

func TestBothSidesAgree(t *testing.T) {
	for _, c := range comparisons() {
		if err := c.check(); err != nil {
			t.Error(err)
		}
	}
}

func TestOnlyAgreeingAnswersAreTimed(t *testing.T) {
	all := comparisons()
	var out strings.Builder
	if err := writeTable(&out, all[:1], 1); err != nil || !strings.Contains(out.String(), "| "+all[0].name+" |") {
		t.Errorf("got %q, %v", &out, err)
	}
	all[0].gonum = all[1].gonum
	if err := writeTable(io.Discard, all[:1], 1); err == nil {
		t.Error("the answers to two different problems pass for the same")
	}
}
