package table

import (
	"runtime/debug"
	"sort"
	"strings"
)

const (
	minChunk = 64
	maxChunk = 1 << 16
	// releaseEvery is how many values gather copies before it gives their old memory back.
	releaseEvery = 1 << 21
)

// chunks is a list that grows without moving, since the number of rows is not known in advance.
type chunks[T float64 | int32] struct {
	full  [][]T
	last  []T
	count int
}

func (c *chunks[T]) add(v T) {
	if len(c.last) == cap(c.last) {
		c.full = append(c.full, c.last)
		c.last = make([]T, 0, min(max(c.count, minChunk), maxChunk))
	}
	c.last = append(c.last, v)
	c.count++
}

// gather empties each list into a slice. The pages of a new slice are not resident until written, and the
// chunks go back to the system as they are copied, so the data are never in memory twice.
func gather[T float64 | int32](lists []*chunks[T]) [][]T {
	whole := make([][]T, len(lists))
	for i, c := range lists {
		whole[i] = make([]T, 0, c.count)
	}
	copied := 0
	for i, c := range lists {
		for n := range c.full {
			whole[i] = append(whole[i], c.full[n]...)
			copied += len(c.full[n])
			c.full[n] = nil
			if copied >= releaseEvery {
				debug.FreeOSMemory()
				copied = 0
			}
		}
		whole[i] = append(whole[i], c.last...)
		*c = chunks[T]{}
	}
	return whole
}

// A store holds the rows read so far.
type store struct {
	lists []*chunks[float64]
	lines lineIndex
}

func newStore(columns int) *store {
	s := &store{}
	for range columns {
		s.lists = append(s.lists, &chunks[float64]{})
	}
	return s
}

func (s *store) add(row []number, line int) {
	for i, n := range row {
		s.lists[i].add(n.value)
	}
	s.lines.add(line)
}

func (s *store) columns() [][]float64 { return gather(s.lists) }

// A lineIndex maps rows to lines, as runs of rows that are evenly spaced in the file.
type lineIndex struct {
	runs []run
	rows int
}

type run struct{ row, line, step int }

func (x *lineIndex) add(line int) {
	row := x.rows
	x.rows++
	if len(x.runs) > 0 {
		r := &x.runs[len(x.runs)-1]
		if row == r.row+1 {
			r.step = line - r.line
		}
		if line == r.line+(row-r.row)*r.step {
			return
		}
	}
	x.runs = append(x.runs, run{row, line, 1})
}

// line returns 0 for a row that does not exist.
func (x *lineIndex) line(row int) int {
	if row < 0 || row >= x.rows {
		return 0
	}
	r := x.runs[sort.Search(len(x.runs), func(i int) bool { return x.runs[i].row > row })-1]
	return r.line + (row-r.row)*r.step
}

// groups numbers the names in the column of groups.
type groups struct {
	names   []string
	index   map[string]int32 // by name, and by each spelling in the file
	of      chunks[int32]
	guessed string // a name whose encoding was guessed
}

// add returns the number of the row's group.
func (g *groups) add(c cell, l line) int32 {
	n, ok := g.index[string(c.text)]
	if !ok {
		if g.index == nil {
			g.index = map[string]int32{}
		}
		name := c.String()
		if n, ok = g.index[name]; !ok {
			n = int32(len(g.names))
			g.names, g.index[name] = append(g.names, name), n
		}
		if name != string(c.text) {
			g.index[string(c.text)] = n
		}
		if l.guessed && g.guessed == "" && strings.ContainsFunc(name, func(r rune) bool { return r > '~' }) {
			g.guessed = name
		}
	}
	g.of.add(n)
	return n
}
