// Package ndarray reads arrays from NumPy, NIfTI and TIFF files a part at a time, so that one need not fit in memory, and writes maps in the same formats.
// The libraries for those formats take only whole arrays, or only a TIFF's first page.
package ndarray

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Shape has the length of each of an array's axes.
type Shape []int

// Size returns the number of elements.
func (s Shape) Size() int {
	size := 1
	for _, length := range s {
		size *= length
	}
	return size
}

// String returns the shape as Python prints it.
func (s Shape) String() string {
	if len(s) == 1 {
		return "(" + joined(s) + ",)"
	}
	return "(" + joined(s) + ")"
}

// Subscript returns the indices of the element at a place in C order, as in "[2, 0]".
func (s Shape) Subscript(place int) string { return "[" + joined(s.Indices(place)) + "]" }

// Indices returns those of the element at a place in C order, where the last index runs fastest.
func (s Shape) Indices(place int) []int {
	indices := make([]int, len(s))
	for axis, length := range slices.Backward(s) {
		indices[axis], place = place%length, place/length
	}
	return indices
}

// fromFortran turns an element's place in Fortran order, where the first index runs fastest, into its place in C order.
func (s Shape) fromFortran(place int) (inC int) {
	for _, length := range s {
		inC, place = inC*length+place%length, place/length
	}
	return inC
}

func joined(numbers []int) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.Itoa(n)
	}
	return strings.Join(texts, ", ")
}

// Squeezed returns the shape without its axes of length 1.
func (s Shape) Squeezed() Shape {
	return slices.DeleteFunc(slices.Clone(s), func(length int) bool { return length == 1 })
}

// isPossible reports whether no length is negative, and the bytes of such an array can be counted.
func (s Shape) isPossible() bool {
	const widestElement = 8
	room := math.MaxInt / widestElement
	for _, length := range s {
		if room /= max(length, 1); length < 0 || room == 0 {
			return false
		}
	}
	return true
}
