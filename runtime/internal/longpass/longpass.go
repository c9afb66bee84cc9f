// Package longpass sums a pass over more rows than a kernel takes in one call.
//
// It adds up blocks into segments, and segments into the total. That order
// depends on the rows alone, so any number of workers gives the same sums.
package longpass

import (
	"sync/atomic"

	rt "github.com/optgen/optgen/runtime"
)

const (
	// mostSegments bounds the memory of a shared pass.
	mostSegments = 64
	// leastSegment is in blocks, and so is leastShared, under which waking another core takes longer than it saves.
	leastSegment = 16
	leastShared  = 6 * leastSegment
)

func segmentLength(rows, blockRows int) int {
	return max(leastSegment, rows/(mostSegments*blockRows)+1) * blockRows
}

// Sum calls block for each block of the rows, and leaves in sums the total of what the calls leave there. work is twice as long as sums.
func Sum(rows, blockRows int, sums, work []float64, block func(lo, n int)) {
	total, part := work[:len(sums)], work[len(sums):]
	clear(total)
	for lo, length := 0, segmentLength(rows, blockRows); lo < rows; lo += length {
		sumSegment(part, sums, lo, min(lo+length, rows), blockRows, block)
		add(total, part)
	}
	copy(sums, total)
}

func sumSegment(total, sums []float64, lo, hi, blockRows int, block func(lo, n int)) {
	clear(total)
	for ; lo < hi; lo += blockRows {
		block(lo, min(blockRows, hi-lo))
		add(total, sums)
	}
}

func add(total, part []float64) {
	for i, v := range part[:len(total)] {
		total[i] += v
	}
}

// Shared is Sum on several goroutines.
type Shared struct {
	rows, blockRows, workers int
	total                    []float64
	parts                    [][]float64 // one for each segment
	taken                    atomic.Int32
}

// WorthSharing reports whether those workers would make a pass faster than one does.
func WorthSharing(rows, blockRows, workers int) bool {
	return workers > 1 && rows > leastShared*blockRows
}

// NewShared plans for passes that each give that many sums.
func NewShared(rows, blockRows, sums, workers int) *Shared {
	length := segmentLength(rows, blockRows)
	parts := make([][]float64, (rows+length-1)/length)
	memory := make([]float64, (len(parts)+1)*sums)
	for i := range parts {
		parts[i], memory = memory[:sums], memory[sums:]
	}
	return &Shared{rows: rows, blockRows: blockRows, workers: min(workers, len(parts)), total: memory, parts: parts}
}

// Run makes one pass, and returns its sums. Each goroutine calls worker, which must call Work.
func (s *Shared) Run(worker func()) []float64 {
	s.taken.Store(0)
	rt.Parallel(s.workers, worker)
	clear(s.total)
	for _, part := range s.parts {
		add(s.total, part)
	}
	return s.total
}

// Work takes segments until none is left. block leaves the results for its rows in sums, which are this worker's own.
func (s *Shared) Work(sums []float64, block func(lo, n int)) {
	length := segmentLength(s.rows, s.blockRows)
	for i := int(s.taken.Add(1)) - 1; i < len(s.parts); i = int(s.taken.Add(1)) - 1 {
		sumSegment(s.parts[i], sums, i*length, min((i+1)*length, s.rows), s.blockRows, block)
	}
}
