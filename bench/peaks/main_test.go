package main

import (
	"strings"
	"testing"
)

// The program fails unless both solvers converge to the same sum of squares.
func TestBothSolversAgree(t *testing.T) {
	var out strings.Builder
	err := module([]int{20}).Go(t.TempDir(), &out, "run", ".", "-rounds=1")
	if err != nil || !strings.Contains(out.String(), "| 20 | 267 |") {
		t.Fatalf("%v\n%s", err, &out)
	}
}
