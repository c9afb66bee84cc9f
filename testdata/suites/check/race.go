//go:build race

package check

// Race says that the race detector is on, under which sync.Pool drops what it holds.
const Race = true
