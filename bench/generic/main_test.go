package main

import (
	"testing"

	"github.com/optgen/optgen/bench/internal/scratch/scratchtest"
)

func TestTheSolversThatAreTimedAreRight(t *testing.T) { scratchtest.Run(t, "generic", module) }
