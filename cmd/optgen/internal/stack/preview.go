package stack

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	rt "github.com/optgen/optgen/runtime"
)

// What a picture can show.
const (
	mostCells  = 512 * 512 // in all the planes together
	mostSide   = 1024      // cells along one side of a plane
	mostPlanes = 16
	mostPoints = 3000 // of a map with one axis
)

// Preview is the part of the maps that is drawn. The maps' two longest axes make a plane, and any others count the planes.
// Axes of length 1 are passed over. A plane with too many curves is divided into cells, each of
// which shows one of its curves at random: a mean would hide the failures, and a fixed choice could follow a pattern in the data.
type Preview struct {
	// RowAxis and ColumnAxis are the numbers of the plane's axes, or -1 if the maps lack one. With no RowAxis the map is a list.
	RowAxis, ColumnAxis int
	// Height and Width count the curves along those axes, and Rows and Columns the cells.
	Height, Width, Rows, Columns int
	// Planes has the place in C order of each plane that is shown, among them all.
	Planes []int

	// shape is that of the maps, and stacked the same with a length of 1 for the plane's axes.
	shape, stacked ndarray.Shape
	size           int       // of a record
	records        []float64 // of each cell
	seen           []int     // curves in each cell
}

func newPreview(shape ndarray.Shape, size int) *Preview {
	p := &Preview{RowAxis: -1, ColumnAxis: -1, Height: 1, Width: 1, shape: shape, stacked: slices.Clone(shape), size: size}
	// Of axes that are equally long, the last is taken.
	takeLongest := func() (axis, length int) {
		axis, length = -1, 1
		for a, l := range p.stacked {
			if l > 1 && l >= length {
				axis, length = a, l
			}
		}
		if axis >= 0 {
			p.stacked[axis] = 1
		}
		return axis, length
	}
	p.ColumnAxis, p.Width = takeLongest()
	if p.RowAxis, p.Height = takeLongest(); p.RowAxis > p.ColumnAxis {
		p.RowAxis, p.Height, p.ColumnAxis, p.Width = p.ColumnAxis, p.Width, p.RowAxis, p.Height
	}
	planes := p.stacked.Size()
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
	var row, column, among int
	for axis, weight := len(p.shape)-1, 1; axis >= 0; axis-- {
		switch index := place % p.shape[axis]; axis {
		case p.RowAxis:
			row = index
		case p.ColumnAxis:
			column = index
		default:
			among += weight * index
		}
		place, weight = place/p.shape[axis], weight*p.stacked[axis]
	}
	plane, shown := slices.BinarySearch(p.Planes, among)
	if !shown {
		return
	}
	cell := p.cell(plane, cellOf(row, p.Height, p.Rows), cellOf(column, p.Width, p.Columns))
	if p.seen[cell]++; random.IntN(p.seen[cell]) == 0 {
		copy(p.records[cell*p.size:], record)
	}
}

// Subscript returns that of the nth plane that is shown, as in "[:, :, 3]".
func (p *Preview) Subscript(plane int) string {
	var indices []string
	for _, index := range p.stacked.Indices(p.Planes[plane]) {
		indices = append(indices, strconv.Itoa(index))
	}
	indices[p.RowAxis], indices[p.ColumnAxis] = ":", ":"
	return "[" + strings.Join(indices, ", ") + "]"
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
