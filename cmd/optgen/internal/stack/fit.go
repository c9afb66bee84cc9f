// Package stack fits the curves of an array a part at a time, and makes maps of the results.
// Its memory does not grow with the array, but for the bits of a mask.
package stack

import (
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	rt "github.com/optgen/optgen/runtime"
)

// A part has at most so many curves, and so many numbers in its samples or in its records. Larger ones would be no faster.
const (
	mostCurves  = 1 << 13
	mostNumbers = 1 << 20
)

// Fitter fits curves in the order in which they are sent. It is a runner.Session.
type Fitter interface {
	SendCurves(settings driver.Settings, observed []float64) error
	ReceiveRecords(dst []float64, progress func(done int)) (*rt.DataError, error)
}

// Job is the fit of a stack.
type Job struct {
	Curves   *ndarray.Curves
	Mask     *Mask
	Fitter   Fitter
	Settings driver.Settings
	Progress func(done int)
	Results  *Results
	// Audit gets a sample of the curves.
	Audit *Audit

	samples, records []float64
}

// part is a run of curves, in the order of reading.
type part struct{ first, curves, fitted int }

// Run fits every curve. It sends a part before it asks for the one before, so that reading and writing overlap the fits.
func (j *Job) Run() error {
	total := j.Curves.Leading.Size()
	atOnce := min(max(mostNumbers/max(j.Curves.Curve.Size(), len(j.Results.Maps)), 1), mostCurves, total)
	j.samples, j.records = make([]float64, atOnce*j.Curves.Curve.Size()), make([]float64, atOnce*len(j.Results.Maps))
	var earlier part
	for first := 0; first < total; first += atOnce {
		next := part{first: first, curves: min(atOnce, total-first)}
		if err := j.send(&next); err != nil {
			return err
		}
		if err := j.receive(earlier); err != nil {
			return err
		}
		earlier = next
	}
	if err := j.Curves.Finish(); err != nil {
		return err
	}
	if err := j.receive(earlier); err != nil {
		return err
	}
	return j.Results.eachWriter((*ndarray.MapWriter).Close)
}

// send reads a part, and sends the curves that the mask has.
func (j *Job) send(p *part) error {
	length := j.Curves.Curve.Size()
	if err := j.Curves.Read(j.samples[:p.curves*length]); err != nil {
		return err
	}
	for i := range p.curves {
		if j.Mask.has(j.Curves.Place(p.first + i)) {
			if p.fitted < i {
				copy(j.samples[p.fitted*length:], j.samples[i*length:][:length])
			}
			j.Audit.offer(p.first+i, j.samples[p.fitted*length:][:length])
			p.fitted++
		}
	}
	if p.fitted == 0 {
		return nil
	}
	return j.Fitter.SendCurves(j.Settings, j.samples[:p.fitted*length])
}

// receive gives Results a record for each curve of a part, masked or not.
func (j *Job) receive(p part) (err error) {
	size := len(j.Results.Maps)
	records := j.records[:p.fitted*size]
	var fault *rt.DataError
	if p.fitted > 0 {
		if fault, err = j.Fitter.ReceiveRecords(records, func(done int) { j.Progress(p.first + done*p.curves/p.fitted) }); err != nil {
			return err
		}
	}
	masked := append(slices.Repeat([]float64{math.NaN()}, size-1), float64(rt.NotRun))
	for n := p.first; n < p.first+p.curves; n++ {
		place, record := j.Curves.Place(n), masked
		if j.Mask.has(place) {
			record, records = records[:size], records[size:]
			j.Audit.note(n, record)
		}
		j.Results.add(place, record, fault)
	}
	return j.Results.eachWriter((*ndarray.MapWriter).Flush)
}
