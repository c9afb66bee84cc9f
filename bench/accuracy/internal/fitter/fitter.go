// Package fitter is the program around the accuracy table's generated packages,
// and the gob messages that it reads and writes.
package fitter

import (
	"encoding/gob"
	"io"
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

// Model fits with a generated package, whose other options keep their defaults.
type Model func(columns [][]float64, start []float64, effort rt.Effort) Fit

// Serve reads a Job for each model, and writes a Fit for each start of each.
func Serve(in io.Reader, out io.Writer, models []Model) error {
	var jobs []Job
	if err := gob.NewDecoder(in).Decode(&jobs); err != nil {
		return err
	}
	fits := make([][]Fit, len(jobs))
	for i, job := range jobs {
		for _, start := range job.Starts {
			fits[i] = append(fits[i], models[i](job.Columns, start, job.Effort))
		}
	}
	return gob.NewEncoder(out).Encode(fits)
}
