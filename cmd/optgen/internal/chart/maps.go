package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"path/filepath"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/stack"
	rt "github.com/optgen/optgen/runtime"
)

// The layout of a map, in points.
const (
	mapWidth, mapHeight vg.Length = 400, 340
	barWidth, barRoom   vg.Length = 12, 78 // the colour bar, and all that lies to the right of the map

	mostMaps = 48 // on one page
)

// WriteMap draws map k of a stack in the format of path's extension. Each warning names something that it could not show.
func WriteMap(w io.Writer, path string, s *report.Stack, k int) (warnings []string, err error) {
	return writeMaps(w, path, s, []int{k}, 1)
}

// WriteOverview is WriteMap for the status and all else that was fitted, on one page. Each standard error is beside its value.
func WriteOverview(w io.Writer, path string, s *report.Stack) (warnings []string, err error) {
	shown := []int{len(s.Maps) - 1, len(s.Maps) - 2}
	for k, m := range s.Maps[:len(s.Maps)-2] {
		if !m.Fixed {
			shown = append(shown, k)
		}
	}
	all := len(shown)
	shown = shown[:min(all, mostMaps)]
	warnings, err = writeMaps(w, path, s, shown, 2*int(math.Ceil(math.Sqrt(float64(len(shown)))/2)))
	if all > len(shown) {
		warnings = append(warnings, fmt.Sprintf("it shows the first %d of %d maps", len(shown), all))
	}
	return warnings, err
}

func writeMaps(w io.Writer, path string, s *report.Stack, shown []int, columns int) ([]string, error) {
	rows := (len(shown) + columns - 1) / columns
	size := vg.Point{X: 2*border + vg.Length(columns)*mapWidth, Y: 2*border + lineHeight + vg.Length(rows)*mapHeight}
	return render(w, path, size, s.Preview.RowAxis >= 0, func(c draw.Canvas, l *lettering) {
		about := shorten(s.Model.Name, 30) + " on " + shorten(filepath.Base(s.Data), 40)
		if curves := s.Shape.Size(); s.Preview.Curves() < curves {
			about += fmt.Sprintf(": a sample of %d of the %d curves", s.Preview.Curves(), curves)
		}
		c.FillText(l.style(9), vg.Point{X: c.Min.X, Y: c.Max.Y - 3}, l.fit(about, 9, c.Size().X))
		c.Max.Y -= lineHeight
		for i, k := range shown {
			corner := vg.Point{X: c.Min.X + vg.Length(i%columns)*mapWidth, Y: c.Max.Y - vg.Length(i/columns+1)*mapHeight}
			area := vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: mapWidth, Y: mapHeight})}
			newMapView(s, k, l).draw(draw.Canvas{Canvas: c.Canvas, Rectangle: area})
		}
	})
}

// mapView draws one map.
type mapView struct {
	*report.Stack
	*lettering
	k      int
	values stack.Distribution
	scale  axis
}

func newMapView(s *report.Stack, k int, l *lettering) mapView {
	return mapView{s, l, k, s.Distribution(k), colourAxis(s.Determined(k))}
}

func (v mapView) ofStatus() bool { return v.Maps[v.k].Kind == stack.Status }

// draw puts the title on top, the key at the bottom, and the colour bar on the right.
func (v mapView) draw(c draw.Canvas) {
	title := v.Maps[v.k].Title()
	if v.Maps[v.k].Fixed {
		title += " (fixed)"
	}
	c.FillText(v.style(13), vg.Point{X: c.Min.X, Y: c.Max.Y - 9}, v.fit(title, 13, c.Size().X))
	c.Max.Y -= titleHeight
	c.Min.Y += v.drawKey(c)
	if v.Preview.RowAxis < 0 {
		v.drawList(draw.Crop(c, 0, -border, 0, 0))
		return
	}
	planes := v.drawPlanes(draw.Crop(c, 0, -barRoom, 0, 0))
	if !v.ofStatus() && len(v.values) > 0 {
		const leastHalfHeight = 50
		middle, half := (planes.Min.Y+planes.Max.Y)/2, max(planes.Size().Y/2, leastHalfHeight)
		left := planes.Max.X + barWidth
		v.drawBar(c, vg.Rectangle{Min: vg.Point{X: left, Y: middle - half}, Max: vg.Point{X: left + barWidth, Y: middle + half}})
	}
}

func (v mapView) colour(value float64, status rt.Status) color.NRGBA {
	switch {
	case v.ofStatus():
		return statusColors[status]
	case status == rt.NotRun:
		return maskedColor
	case status != rt.Converged:
		return failedColor
	case !finite(value):
		return noValueColor
	}
	return rampAt(v.scale.place(value))
}

// swatch is an entry in the key.
type swatch struct {
	colour color.Color
	text   string
}

// key names the colours that are not values, with their shares of the whole stack.
func (v mapView) key() (swatches []swatch) {
	add := func(colour color.Color, name string, count int) {
		if count > 0 {
			swatches = append(swatches, swatch{colour, fmt.Sprintf("%s: %d (%s)", name, count, report.Share(count, v.Shape.Size()))})
		}
	}
	if v.ofStatus() {
		for code, count := range v.Counts {
			add(statusColors[rt.Status(code)], report.StackStatus(rt.Status(code)), count)
		}
		return swatches
	}
	add(failedColor, "failed", v.Failed())
	add(maskedColor, "masked", v.Counts[rt.NotRun])
	if len(v.values) < v.Sampled() {
		swatches = append(swatches, swatch{noValueColor, "converged, but has no value here"})
	}
	return swatches
}

// drawKey fills lines at the bottom of c, and returns their height.
func (v mapView) drawKey(c draw.Canvas) vg.Length {
	const side, size = 8, 9
	swatches := v.key()
	places, next := make([]vg.Point, len(swatches)), vg.Point{}
	for i, s := range swatches {
		width := 1.5*side + v.style(size).Width(s.text) + border
		if next.X+width > c.Size().X {
			next = vg.Point{Y: next.Y - lineHeight}
		}
		places[i], next.X = next, next.X+width
	}
	height := 1.5*lineHeight - next.Y
	for i, s := range swatches {
		at := c.Min.Add(places[i]).Add(vg.Point{Y: height - lineHeight/2})
		box := vg.Rectangle{Min: at.Add(vg.Point{Y: -side / 2}), Max: at.Add(vg.Point{X: side, Y: side / 2})}
		c.SetColor(s.colour)
		c.Fill(box.Path())
		outline(c, box)
		c.FillText(v.style(size), at.Add(vg.Point{X: 1.5 * side}), s.text)
	}
	return height
}

var frameStyle = draw.LineStyle{Color: color.Gray{0x40}, Width: 0.5}

func outline(c draw.Canvas, r vg.Rectangle) {
	c.SetLineStyle(frameStyle)
	c.Stroke(r.Path())
}

// drawBar draws the colour bar, with an arrowhead at each end that has values beyond it.
func (v mapView) drawBar(c draw.Canvas, r vg.Rectangle) {
	const arrow = 8
	r.Min.Y, r.Max.Y = r.Min.Y+arrow, r.Max.Y-arrow
	colours := image.NewNRGBA(image.Rect(0, 0, 1, len(ramp())))
	for i, colour := range ramp() {
		colours.SetNRGBA(0, len(ramp())-1-i, colour)
	}
	drawCells(c, r, colours)
	arrowhead := func(place float64, from, length vg.Length) {
		c.FillPolygon(rampAt(place), []vg.Point{{X: r.Min.X, Y: from}, {X: r.Max.X, Y: from}, {X: (r.Min.X + r.Max.X) / 2, Y: from + length}})
	}
	if v.values[0] < v.scale.low {
		arrowhead(0, r.Min.Y, -arrow)
	}
	if v.values[len(v.values)-1] > v.scale.high {
		arrowhead(1, r.Max.Y, arrow)
	}
	for _, tick := range v.scale.ticks(min(max(int(r.Size().Y/28), 4), 7)) {
		y := r.Min.Y + vg.Length(tick.Value)*r.Size().Y
		c.StrokeLine2(frameStyle, r.Max.X, y, r.Max.X+tickLength, y)
		c.FillText(v.style(9), vg.Point{X: r.Max.X + tickLength + 2, Y: y}, tick.Label)
	}
}
