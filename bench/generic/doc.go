// Package generic benchmarks generated solvers against generic Go code, and against
// themselves with more rows, more workers and other losses. It has only tests.
//
//	go test -run '^$' -bench Solvers -count 6 ./bench/generic > solvers.txt
//	benchstat -col /solver solvers.txt
//
// An operation is one fit, except in BenchmarkBatch. The workloads are the race's
// standard set: the same specs, sizes and distributions, drawn by Go's generator.
package generic

//go:generate go run ../../cmd/optgen generate -o internal ../workloads/standard/decay.yaml ../workloads/standard/hill.yaml ../workloads/standard/lifetime.yaml ../workloads/standard/michaelis.yaml ../workloads/standard/peak.yaml ../workloads/standard/ranging.yaml ../workloads/standard/ringdown.yaml ../workloads/standard/spot.yaml
//go:generate go run ../../cmd/optgen generate -o internal testdata/decayl1.yaml testdata/decayminimax.yaml testdata/decayodr.yaml testdata/spothuber.yaml testdata/spotpoisson.yaml
