package stack

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Quantiles come from at most mostSampled fits, which places the median within about 0.4% of the
// middle rank. The sample and the preview each hold at most mostKept numbers, however many maps there are.
const (
	mostSampled = 1 << 16
	mostKept    = 1 << 22
)

// Results takes the record of each curve. It writes the maps, and keeps enough to describe and to draw them.
type Results struct {
	Maps  []*Map
	Shape ndarray.Shape
	// Counts has the number of curves with each status. Those that the mask leaves out are NotRun.
	Counts [math.MaxUint8 + 1]int
	// Fault is that of the first curve with bad data, which has the place FaultAt in C order.
	Fault   *rt.DataError
	FaultAt int
	// Preview is nil unless it is asked for.
	Preview *Preview

	// Extension is that of the maps' files.
	Extension string
	// Each, unless it is nil, is given each curve's place and record.
	Each func(place int, record []float64)

	curves *ndarray.Curves
	sample []float64 // the records of some fits that converged, each as likely as any other
	random *rand.Rand
	sorted map[int]Distribution // by map, once it has been asked for
}

// NewResults prepares for the fits of a model to some curves.
func NewResults(m *gen.Model, c *ndarray.Curves, preview bool) *Results {
	r := &Results{Maps: mapsOf(m), Shape: c.Leading, Extension: c.Extension(), curves: c, sorted: map[int]Distribution{}, random: rand.New(rand.NewPCG(1, 1))}
	r.sample = make([]float64, 0, len(r.Maps)*min(mostSampled, mostKept/len(r.Maps), r.Shape.Size()))
	if preview {
		r.Preview = newPreview(r.Shape, len(r.Maps))
	}
	return r
}

// WriteMap has a map written to w, in the stack's own format and order. Call it before the fits.
func (r *Results) WriteMap(m *Map, w io.Writer) (err error) {
	m.out, err = r.curves.NewMap(w, m.Kind == Status)
	return err
}

func statusOf(record []float64) rt.Status { return rt.Status(record[len(record)-1]) }

// add takes the next curve, which has that place in C order. If its data are bad, fault is the first in its part.
func (r *Results) add(place int, record []float64, fault *rt.DataError) {
	status := statusOf(record)
	r.Counts[status]++
	if status == rt.BadData && r.Fault == nil {
		r.Fault, r.FaultAt = fault, place
	}
	for k, m := range r.Maps {
		if m.out != nil {
			m.out.Add(record[k])
		}
	}
	if r.Each != nil {
		r.Each(place, record)
	}
	if r.Preview != nil {
		r.Preview.add(place, record, r.random)
	}
	// This is reservoir sampling: the nth record is kept with the probability capacity/n.
	if status != rt.Converged {
		return
	}
	if len(r.sample) < cap(r.sample) {
		r.sample = append(r.sample, record...)
	} else if at := r.random.IntN(r.Counts[status]) * len(record); at < len(r.sample) {
		copy(r.sample[at:], record)
	}
}

// eachWriter calls do for those of the maps that are written.
func (r *Results) eachWriter(do func(*ndarray.MapWriter) error) error {
	for _, m := range r.Maps {
		if m.out != nil {
			if err := do(m.out); err != nil {
				return err
			}
		}
	}
	return nil
}

// Failed returns the number of fits that were made and did not converge.
func (r *Results) Failed() int { return r.Shape.Size() - r.Counts[rt.Converged] - r.Counts[rt.NotRun] }

// Sampled returns the number of fits from which the distributions are taken.
func (r *Results) Sampled() int { return len(r.sample) / len(r.Maps) }

// Distribution has finite values in increasing order.
type Distribution []float64

// Distribution returns that of map k among the fits that converged. Call it after the fits.
func (r *Results) Distribution(k int) Distribution {
	if values, ok := r.sorted[k]; ok {
		return values
	}
	values := make(Distribution, 0, r.Sampled())
	for record := range slices.Chunk(r.sample, len(r.Maps)) {
		if rt.Finite(record[k]) {
			values = append(values, record[k])
		}
	}
	slices.Sort(values)
	r.sorted[k] = values
	return values
}

// Determined is Distribution without the fits in which the data hardly determine the map's value, as in a pixel of only noise.
// A value counts if it is several times its standard error, or if that error is not many times those of the best fits.
func (r *Results) Determined(k int) Distribution {
	const leastErrors, bestShare, mostTimesBest = 5, 0.05, 4

	value := k
	if r.Maps[k].Kind == StdErr {
		value--
	}
	if r.Maps[value].Kind > Derived {
		return r.Distribution(k)
	}
	var values Distribution
	most := mostTimesBest * r.Distribution(value+1).Quantile(bestShare)
	for record := range slices.Chunk(r.sample, len(r.Maps)) {
		if stdErr := record[value+1]; rt.Finite(record[k]) && (stdErr <= most || leastErrors*stdErr < math.Abs(record[value])) {
			values = append(values, record[k])
		}
	}
	if len(values) == 0 {
		return r.Distribution(k)
	}
	slices.Sort(values)
	return values
}

// Quantile interpolates between neighbouring values, as numpy.quantile does. It is NaN if there are none.
func (d Distribution) Quantile(p float64) float64 {
	if len(d) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(p * float64(len(d)-1))
	below, above := d[int(whole)], d[min(int(whole)+1, len(d)-1)]
	return min(max((1-part)*below+part*above, below), above)
}
