//go:build !linux

package runner

// discard leaves it to the garbage collector, which frees a column at a time.
func discard([]byte) {}
