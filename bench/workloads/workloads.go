// Package workloads holds the sets of fits that the benchmarks time.
//
// A set is a folder. It has a spec for each workload, whose last columns are the
// observed ones, and workloads.h, which gives the peers the same models with
// hand-written Jacobians and says how their data are drawn.
package workloads

import "embed"

// Sets has the folders "standard", "extra" and "spectra".
//
//go:embed standard extra spectra
var Sets embed.FS
