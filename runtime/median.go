package runtime

import (
	"math"
	"math/bits"
)

// medianBits is the number of leading bits of the median that a counting pass finds.
const medianBits = 8

// Median finds the exact median of values that can be produced again and again, in constant memory:
//
//	var m Median
//	for m.Next() {
//		for _, y := range values {
//			m.Add(y)
//		}
//	}
//
// Up to 256 values take one pass. More are narrowed down by radix selection, in at most ten.
type Median struct {
	// cells holds the candidates' keys or, in a counting pass, how many fall in each part of their range.
	cells [1 << medianBits]uint64
	// The candidates are the values with keys from low to high.
	low, high uint64
	// Of this pass: the least and the greatest candidate, the least key above them, and the counts of values.
	least, greatest, above uint64
	all, below, inside     int

	shift           int // of a key less low, to give its part
	begun, counting bool
	sawNaN          bool
	result          float64
}

// orderedKey returns an integer that is ordered as the numbers are.
func orderedKey(y float64) uint64 {
	b := math.Float64bits(y)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

func fromOrderedKey(key uint64) float64 {
	return math.Float64frombits(key ^ (uint64(int64(^key)>>63) | 1<<63))
}

// Add adds a value to the current pass.
func (m *Median) Add(y float64) {
	m.all++
	switch key := orderedKey(y); {
	case math.IsNaN(y):
		m.sawNaN = true
	case key < m.low:
		m.below++
	case key > m.high:
		m.above = min(m.above, key)
	default:
		if m.counting {
			m.cells[uint8((key-m.low)>>m.shift)]++
		} else {
			m.cells[uint8(m.inside)] = key
		}
		m.inside++
		m.least, m.greatest = min(m.least, key), max(m.greatest, key)
	}
}

// Next reports whether another pass over the values is needed.
func (m *Median) Next() bool {
	rank := (m.all-1)/2 - m.below // of the lower middle value among the candidates
	switch {
	case !m.begun:
		m.begun, m.high = true, math.MaxUint64
	case m.sawNaN || rank < 0 || rank >= m.inside:
		m.result = math.NaN()
		return false
	case m.least == m.greatest:
		m.finish(m.least, If(rank+1 < m.inside, fromOrderedKey(m.least), fromOrderedKey(m.above)))
		return false
	case m.counting:
		m.narrow(rank)
	case m.inside > len(m.cells):
		m.count(m.least, m.greatest)
	default:
		keys := m.cells[:m.inside]
		partitionAt(keys, rank)
		for _, key := range keys[rank+1:] {
			m.above = min(m.above, key)
		}
		m.finish(keys[rank], fromOrderedKey(m.above))
		return false
	}
	m.least, m.greatest, m.above = math.MaxUint64, 0, math.MaxUint64
	m.all, m.below, m.inside = 0, 0, 0
	return true
}

// Value returns the middle value, or the mean of the middle two. It is NaN if there is no value or one is NaN.
func (m *Median) Value() float64 { return m.result }

// count readies a counting pass over that range of keys.
func (m *Median) count(low, high uint64) {
	m.low, m.high, m.counting = low, high, true
	m.shift = max(0, bits.Len64(high-low)-medianBits)
	clear(m.cells[:])
}

// narrow keeps the part of the range that holds the candidate of that rank.
func (m *Median) narrow(rank int) {
	part := 0
	for ; rank >= int(m.cells[part]); part++ {
		rank -= int(m.cells[part])
	}
	low := m.low + uint64(part)<<m.shift
	high := low + min(1<<m.shift-1, m.greatest-low)
	if m.low, m.high, m.counting = low, high, false; m.cells[part] > uint64(len(m.cells)) {
		m.count(low, high)
	}
}

// finish takes the key of the lower middle value, and the value that follows it.
func (m *Median) finish(key uint64, next float64) {
	middle := fromOrderedKey(key)
	if m.result = middle; m.all%2 == 0 {
		m.result = If(Finite(middle+next), (middle+next)/2, middle/2+next/2)
	}
}

// partitionAt moves the key of that rank to its sorted place, with no greater one before it and no lesser one after (Hoare's FIND).
func partitionAt(keys []uint64, rank int) {
	for first, last := 0, len(keys)-1; first < last; {
		pivot, i, j := keys[rank], first, last
		for i <= j {
			for keys[i] < pivot {
				i++
			}
			for keys[j] > pivot {
				j--
			}
			if i <= j {
				keys[i], keys[j] = keys[j], keys[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			first = i
		}
		if rank < i {
			last = j
		}
	}
}
