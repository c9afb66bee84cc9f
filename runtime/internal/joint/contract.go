package joint

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// This file is the contract with generated code. Package solve exports it, so fields keep their meanings for good.

// Request describes a fit of several data sets.
type Request struct {
	Model   *problem.Model
	Options rt.Options
	// Sets counts the data sets.
	Sets int
	// Shared marks the parameters that have one value for all the sets, and Held those that the caller holds at their start.
	Shared, Held []bool
	// NewWorker returns a worker with a work space of its own.
	NewWorker func() Worker
}

// Worker serves one goroutine. Each function but Load is about the set that was loaded last.
type Worker struct {
	// Load readies a set for evaluation, and describes it. Rows is below zero if the columns differ in length.
	Load func(set int) problem.Problem
	// Check returns the error for data that cannot be fitted with those parameters held, or nil.
	Check func(held []bool) error
	// Start writes the set's start to x.
	Start func(x []float64)
	// Fit fits the set alone from x, with those parameters held, and leaves the best point in x.
	Fit func(options rt.Options, held []bool, x []float64) problem.Outcome
}

// Outcome is one data set's part of the fit. The whole fit has one too, with the sums and the shared parameters alone.
type Outcome struct {
	// Outcome has the set's own cost and passes. Its Status is the verdict on the shared
	// parameters if that is a failure, and otherwise the verdict on the set's local ones.
	problem.Outcome
	// X has the set's parameters, with the shared ones among them.
	X []float64
	// Statistics has the errors of those from the joint covariance, and the whole fit's counts and measures of quality.
	Statistics stats.Statistics
	// Scales are the whole fit's. They are zero unless it has standard errors.
	Scales stats.Scales
}
