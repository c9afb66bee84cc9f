package stack

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/npy"
	rt "github.com/optgen/optgen/runtime"
)

// What a picture can show.
const (
	mostCells  = 512 * 512 // in all the planes together
	mostSide   = 1024      // cells along one side of a plane
	mostPlanes = 16
	mostPoints = 3000 // of a map with one axis
)

// Preview is the part of the maps that is drawn. The maps' last two axes make a plane, and any before them count the planes.
// Axes of length 1 are passed over. A plane with too many curves is divided into cells, each of
// which shows one of its curves at random: a mean would hide the failures, and a fixed choice could follow a pattern in the data.
type Preview struct {
	// RowAxis and ColumnAxis are the numbers of the plane's axes, or -1 if the maps lack one. With no RowAxis the map is a list.
	RowAxis, ColumnAxis int
	// Height and Width count the curves along those axes, and Rows and Columns the cells.
	Height, Width, Rows, Columns int
	// Planes has the place in C order of each plane that is shown, among those of the shape Stacked.
	Planes  []int
	Stacked npy.Shape

	size    int       // of a record
	records []float64 // of each cell
	seen    []int     // curves in each cell
}

func newPreview(shape npy.Shape, size int) *Preview {
	p := &Preview{RowAxis: -1, ColumnAxis: -1, Height: 1, Width: 1, size: size}
	for axis, length := range shape {
		if length > 1 {
			p.RowAxis, p.Height, p.ColumnAxis, p.Width = p.ColumnAxis, p.Width, axis, length
		}
	}
	p.Stacked = shape[:max(p.RowAxis, 0)]
	planes := p.Stacked.Size()
	shown := min(planes, mostPlanes)
	for i := range shown {
		p.Planes = append(p.Planes, int(math.Round(float64(i)*float64(planes-1)/float64(max(shown-1, 1)))))
	}
	p.Rows, p.Columns = 1, min(p.Width, mostPoints)
	if p.RowAxis >= 0 {
		rows, columns := float64(min(p.Height, mostSide)), float64(min(p.Width, mostSide))
		shrink := min(1, math.Sqrt(float64(min(mostCells, mostKept/size)/shown)/(rows*columns)))
		p.Rows, p.Columns = max(int(rows*shrink), 1), max(int(columns*shrink), 1)
	}
	p.seen = make([]int, shown*p.Rows*p.Columns)
	p.records = make([]float64, len(p.seen)*size)
	return p
}

func (p *Preview) add(place int, record []float64, random *rand.Rand) {
	plane, shown := slices.BinarySearch(p.Planes, place/(p.Height*p.Width))
	if !shown {
		return
	}
	cell := p.cell(plane, cellOf(place/p.Width%p.Height, p.Height, p.Rows), cellOf(place%p.Width, p.Width, p.Columns))
	if p.seen[cell]++; random.IntN(p.seen[cell]) == 0 {
		copy(p.records[cell*p.size:], record)
	}
}

// cellOf divides an axis evenly among some cells.
func cellOf(index, length, cells int) int {
	return min(int((float64(index)+0.5)/float64(length)*float64(cells)), cells-1)
}

func (p *Preview) cell(plane, row, column int) int { return (plane*p.Rows+row)*p.Columns + column }

// At returns the value of map k in a cell of the nth plane that is shown, and the status of that fit.
func (p *Preview) At(k, plane, row, column int) (float64, rt.Status) {
	record := p.records[p.cell(plane, row, column)*p.size:][:p.size]
	return record[k], statusOf(record)
}

// Curves returns the number of curves that are shown.
func (p *Preview) Curves() int { return len(p.seen) }
