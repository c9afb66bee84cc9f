package main

import (
	"strings"
	"testing"
)

// The program fails unless each fit converges, to the digits that its answer asks for.
func TestTheFitsThatAreTimedAreRight(t *testing.T) {
	var out strings.Builder
	if err := module.Go(t.TempDir(), &out, "run", ".", "-time=0"); err != nil || !strings.Contains(out.String(), "| stiff | 21 |") {
		t.Fatalf("%v\n%s", err, &out)
	}
}
