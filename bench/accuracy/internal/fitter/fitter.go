// Package fitter is the program around the accuracy table's generated packages,
// and the gob messages that it reads and writes.
package fitter

import (
	"context"
	"encoding/gob"
	"io"
	"math"
	"slices"
	"time"

	rt "github.com/optgen/optgen/runtime"
)

// Job is one model's data, and the starts to fit from. An empty start stands for the spec's own.
type Job struct {
	Columns, Starts [][]float64
	Effort          rt.Effort
}

// Fit is the outcome from one start. StdErr is NaN where there is none.
type Fit struct {
	Params, StdErr []float64
	RSS            float64
	Evaluations    int
	Status         rt.Status
	Time           time.Duration
}

// fit keeps the defaults of the other options.
func fit(model rt.Model, d rt.Data, start []float64, effort rt.Effort) (Fit, error) {
	solver, err := model.NewSolver(rt.Options{Effort: effort}, nil)
	if err != nil {
		return Fit{}, err
	}
	if len(start) == 0 {
		start = nil
	}
	var r rt.Result
	began := time.Now()
	if err := solver.Fit(context.Background(), &r, d, start); r.Status == rt.NotRun {
		return Fit{}, err
	}
	took, stdErr := time.Since(began), slices.Repeat([]float64{math.NaN()}, len(r.Params))
	if stats, err := solver.Stats(d, r.Params); err == nil {
		stdErr = stats.StdErr
	}
	return Fit{Params: r.Params, StdErr: stdErr, RSS: r.RSS, Evaluations: r.Evaluations, Status: r.Status, Time: took}, nil
}

// Serve reads a Job for each model, and writes a Fit for each start of each.
func Serve(in io.Reader, out io.Writer, models ...rt.Model) error {
	var jobs []Job
	if err := gob.NewDecoder(in).Decode(&jobs); err != nil {
		return err
	}
	fits := make([][]Fit, len(jobs))
	for i, job := range jobs {
		for _, start := range job.Starts {
			f, err := fit(models[i], rt.Data{Columns: job.Columns}, start, job.Effort)
			if err != nil {
				return err
			}
			fits[i] = append(fits[i], f)
		}
	}
	return gob.NewEncoder(out).Encode(fits)
}
