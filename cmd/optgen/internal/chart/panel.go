package chart

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
)

// Blue and orange stay distinct for readers who confuse red and green.
var (
	pointColor = color.NRGBA{0x1f, 0x4e, 0x8c, 0xff}
	bandColor  = color.NRGBA{0xe6, 0x61, 0x00, 0x40}
	curveStyle = draw.LineStyle{Color: color.NRGBA{0xd5, 0x52, 0x00, 0xff}, Width: 1.4}
	barStyle   = draw.LineStyle{Color: color.NRGBA{0x1f, 0x4e, 0x8c, 0x90}, Width: 0.6}
	gridStyle  = draw.LineStyle{Color: color.Gray{0xe8}, Width: 0.5}
)

// With more points than this they are drawn faint, under the curve and without error bars.
const crowded = 500

type points struct{ x, y, sigma []float64 }

// reach returns the heights that the points and their error bars take up.
func (p points) reach() []float64 {
	heights := slices.Clone(p.y)
	for i, s := range p.sigma {
		heights = append(heights, p.y[i]-s, p.y[i]+s)
	}
	return heights
}

func (p points) hasBars() bool { return p.sigma != nil && len(p.y) <= crowded }

type curve struct {
	x, y, band []float64 // band is a half-width, or nil
	label      string
}

// panel is one pair of axes with its contents.
type panel struct {
	x, y           axis
	xLabel, yLabel string
	points         points
	curve          curve
}

func (p *panel) plot(yTicks int) *plot.Plot {
	out := plot.New()
	grid := plotter.NewGrid()
	grid.Horizontal, grid.Vertical = gridStyle, gridStyle
	out.Add(grid, p)
	out.X.Tick.Marker, out.Y.Tick.Marker = p.x.ticks(8), p.y.ticks(yTicks)
	out.X.Label.Text, out.Y.Label.Text = shorten(report.Printable(p.xLabel), 70), shorten(report.Printable(p.yLabel), 45)
	for _, a := range []*plot.Axis{&out.X, &out.Y} {
		a.Min, a.Max, a.Padding = 0, 1, 0
		a.Label.TextStyle.Font, a.Tick.Label.Font = sans(11), sans(9)
		a.Label.Padding, a.Tick.Length = 5, 4
	}
	return out
}

// Plot implements plot.Plotter.
func (p *panel) Plot(c draw.Canvas, _ *plot.Plot) {
	at := func(x, y float64) vg.Point { return vg.Point{X: c.X(p.x.place(x)), Y: c.Y(p.y.place(y))} }
	k := p.curve
	for _, run := range runs(len(k.band), func(i int) bool { return finite(k.y[i] + k.band[i]) }) {
		var upper, lower []vg.Point
		for _, i := range run {
			upper = append(upper, at(k.x[i], min(max(k.y[i]+k.band[i], p.y.low), p.y.high)))
			lower = append(lower, at(k.x[i], min(max(k.y[i]-k.band[i], p.y.low), p.y.high)))
		}
		slices.Reverse(lower)
		c.FillPolygon(bandColor, append(upper, lower...))
	}
	if len(p.points.y) > crowded {
		p.drawPoints(c, at)
	}
	for _, run := range runs(len(k.y), func(i int) bool { return finite(k.y[i]) }) {
		var line []vg.Point
		for _, i := range run {
			line = append(line, at(k.x[i], k.y[i]))
		}
		c.StrokeLines(curveStyle, c.ClipLinesY(line)...)
	}
	if len(p.points.y) <= crowded {
		p.drawPoints(c, at)
	}
}

func (p *panel) drawPoints(c draw.Canvas, at func(x, y float64) vg.Point) {
	glyph := glyphFor(len(p.points.y))
	for i, y := range p.points.y {
		x := p.points.x[i]
		if !finite(x) || !finite(y) {
			continue
		}
		if p.points.hasBars() && finite(p.points.sigma[i]) {
			s := p.points.sigma[i]
			c.StrokeLines(barStyle, c.ClipLinesY([]vg.Point{at(x, y-s), at(x, y+s)})...)
		}
		c.DrawGlyph(glyph, at(x, y))
	}
}

func glyphFor(points int) draw.GlyphStyle {
	ink, radius := pointColor, vg.Length(2.2)
	switch {
	case points > crowded:
		ink.A, radius = 0x70, 1.1
	case points > 100:
		radius = 1.6
	}
	return draw.GlyphStyle{Color: ink, Radius: radius, Shape: draw.CircleGlyph{}}
}

// runs returns the unbroken runs of indices below n that are good, so that a curve has gaps where it is undefined.
func runs(n int, good func(int) bool) (all [][]int) {
	for i := range n {
		switch {
		case !good(i):
		case i > 0 && good(i-1):
			all[len(all)-1] = append(all[len(all)-1], i)
		default:
			all = append(all, []int{i})
		}
	}
	return all
}
