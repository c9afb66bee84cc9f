package chart

import (
	"fmt"
	"image"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	rt "github.com/optgen/optgen/runtime"
)

const (
	tickLength vg.Length = 3
	// mostOblong is the greatest ratio of a plane's sides at which its cells stay square. Beyond it they are stretched, to be seen.
	mostOblong = 4
)

// indexAxis spans the indices of an array's axis, each in the middle of its cell.
func indexAxis(length int) axis { return axis{low: -0.5, high: float64(length) - 0.5, leastStep: 1} }

// drawPlanes draws the planes side by side, with the first row on top as in an image. It returns the area that they cover.
func (v mapView) drawPlanes(c draw.Canvas) vg.Rectangle {
	const leftRoom, bottomRoom, gap, captionRoom = 46, 30, 5, 11
	p, n := v.Preview, len(v.Preview.Planes)
	c = draw.Crop(c, leftRoom, 0, bottomRoom, 0)
	caption := vg.Length(rt.If(n > 1, captionRoom, 0))
	oblong := vg.Length(min(max(float64(p.Width)/float64(p.Height), 1.0/mostOblong), mostOblong))
	var columns int
	var size vg.Point
	for across := 1; across <= n; across++ { // the layout with the largest planes
		down := (n + across - 1) / across
		width := min((c.Size().X+gap)/vg.Length(across)-gap, ((c.Size().Y+gap)/vg.Length(down)-gap-caption)*oblong)
		if width > size.X {
			columns, size = across, vg.Point{X: width, Y: width / oblong}
		}
	}
	place := func(plane int) vg.Rectangle {
		corner := vg.Point{X: c.Min.X + vg.Length(plane%columns)*(size.X+gap), Y: c.Max.Y + gap - vg.Length(plane/columns+1)*(size.Y+gap+caption)}
		return vg.Rectangle{Min: corner, Max: corner.Add(size)}
	}
	for plane := range n {
		cells := image.NewNRGBA(image.Rect(0, 0, p.Columns, p.Rows))
		for row := range p.Rows {
			for column := range p.Columns {
				cells.SetNRGBA(column, row, v.colour(p.At(v.k, plane, row, column)))
			}
		}
		r := place(plane)
		drawCells(c, r, cells)
		if n > 1 {
			c.FillText(v.style(7), vg.Point{X: r.Min.X, Y: r.Max.Y + caption/2}, v.fit(p.Subscript(plane), 7, size.X))
		}
	}
	lowest := place((n - 1) / columns * columns)
	v.drawIndices(c, lowest)
	return vg.Rectangle{Min: lowest.Min, Max: place(columns - 1).Max}
}

// drawIndices labels the left and the bottom of a plane.
func (v mapView) drawIndices(c draw.Canvas, r vg.Rectangle) {
	p, style := v.Preview, v.style(8)
	style.XAlign = draw.XRight
	var widest vg.Length
	for _, tick := range indexAxis(p.Height).ticks(min(max(int(r.Size().Y/30), 2), 7)) {
		y := r.Max.Y - vg.Length(tick.Value)*r.Size().Y
		c.StrokeLine2(frameStyle, r.Min.X-tickLength, y, r.Min.X, y)
		c.FillText(style, vg.Point{X: r.Min.X - tickLength - 2, Y: y}, tick.Label)
		widest = max(widest, style.Width(tick.Label))
	}
	style.XAlign = draw.XCenter
	for _, tick := range indexAxis(p.Width).ticks(min(max(int(r.Size().X/40), 2), 7)) {
		x := r.Min.X + vg.Length(tick.Value)*r.Size().X
		c.StrokeLine2(frameStyle, x, r.Min.Y-tickLength, x, r.Min.Y)
		c.FillText(style, vg.Point{X: x, Y: r.Min.Y - 9}, tick.Label)
	}
	style.Font.Size = 9
	c.FillText(style, vg.Point{X: (r.Min.X + r.Max.X) / 2, Y: r.Min.Y - 21}, fmt.Sprint("axis ", p.ColumnAxis))
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: r.Min.X - widest - 13, Y: (r.Min.Y + r.Max.Y) / 2}, fmt.Sprint("axis ", p.RowAxis))
}

// drawCells fills r with an image whose pixels stay sharp. Canvases and viewers blur what they enlarge, so it is enlarged here.
func drawCells(c draw.Canvas, r vg.Rectangle, cells *image.NRGBA) {
	if raster, ok := innermost(c).(vgimg.PngCanvas); ok {
		paintCells(raster, r, cells)
	} else {
		from := cells.Rect.Size()
		to := image.Rect(0, 0, max(from.X, int(r.Size().X.Dots(dotsPerInch))), max(from.Y, int(r.Size().Y.Dots(dotsPerInch))))
		enlarged := image.NewRGBA(to)
		stretch(enlarged, to, cells)
		c.DrawImage(r, enlarged)
	}
	outline(c, r)
}

// innermost returns the canvas of which c is a part.
func innermost(c vg.Canvas) vg.Canvas {
	if part, ok := c.(draw.Canvas); ok {
		return innermost(part.Canvas)
	}
	return c
}

// drawList draws a map with one axis as points against their index. Those beyond the colours' range are
// triangles at its ends. A curve without a value is a stroke in a band below, which the map of statuses fills.
func (v mapView) drawList(c draw.Canvas) {
	p := v.Preview
	frame := &panel{x: indexAxis(p.Width), y: v.scale, xLabel: fmt.Sprint("index along axis ", max(p.ColumnAxis, 0))}
	axes := frame.plot(v.lettering, c.Size(), false)
	if v.ofStatus() || len(v.values) == 0 {
		axes.Y.Tick.Marker = plot.ConstantTicks{}
	}
	band := rt.If(len(v.key()) > 0, 0.07, 0)
	axes.Y.Min = -band - 0.02
	axes.Y.Max = 1.02
	axes.Draw(c)
	area := axes.DataCanvas(c)
	toX, toY := axes.Transforms(&area)
	stroke := draw.LineStyle{Width: min(max(area.Size().X/vg.Length(p.Columns), 0.3), 6)}
	for i := range p.Columns {
		value, status := p.At(v.k, 0, 0, i)
		x := toX((float64(i) + 0.5) / float64(p.Columns))
		stroke.Color = v.colour(value, status)
		place := v.scale.place(value)
		switch {
		case v.ofStatus():
			area.StrokeLine2(stroke, x, area.Min.Y, x, area.Max.Y)
		case !finite(value):
			area.StrokeLine2(stroke, x, area.Min.Y, x, toY(-0.03))
		case place < 0 || place > 1:
			y, tip := toY(min(max(place, 0), 1)), vg.Length(math.Copysign(2.5, place))
			area.FillPolygon(curveStyle.Color, []vg.Point{{X: x - 2.5, Y: y - tip}, {X: x + 2.5, Y: y - tip}, {X: x, Y: y + tip}})
		default:
			area.DrawGlyph(glyphFor(p.Columns), vg.Point{X: x, Y: toY(place)})
		}
	}
}
