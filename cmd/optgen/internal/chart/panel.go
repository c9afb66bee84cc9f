package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	rt "github.com/optgen/optgen/runtime"
)

// Blue and orange stay distinct for readers who confuse red and green.
var (
	pointColor   = color.NRGBA{0x1f, 0x4e, 0x8c, 0xff}
	bandColor    = color.NRGBA{0xe6, 0x61, 0x00, 0x40}
	curveStyle   = draw.LineStyle{Color: color.NRGBA{0xd5, 0x52, 0x00, 0xff}, Width: 1.4}
	fitGlyph     = draw.GlyphStyle{Color: curveStyle.Color, Radius: 3, Shape: draw.RingGlyph{}}
	barStyle     = draw.LineStyle{Color: color.NRGBA{0x1f, 0x4e, 0x8c, 0x90}, Width: 0.6}
	failureColor = color.NRGBA{0xb0, 0, 0, 0xff}
	gridStyle    = draw.LineStyle{Color: color.Gray{0xe8}, Width: 0.5}
)

// With more points than this they are drawn faint, under the curve and without error bars.
const crowded = 500

type points struct {
	x, y, sigma []float64
	// onlyWeights says that sigma is no error to be drawn.
	onlyWeights bool
}

// onlyWeighs reports whether sigma is so far above every residual that it can only be a relative weight, as abs(y) is.
func (p points) onlyWeighs(predicted []float64) bool {
	// Of a few true errors, some would be over this share of their sigma.
	const leastShare = 0.1
	for i, s := range p.sigma {
		if !(math.Abs(p.y[i]-predicted[i]) < leastShare*s) {
			return false
		}
	}
	return true
}

// reach returns the heights that the points and their error bars take up.
func (p points) reach() []float64 {
	heights := slices.Clone(p.y)
	if p.onlyWeights {
		return heights
	}
	for i, s := range p.sigma {
		heights = append(heights, p.y[i]-s, p.y[i]+s)
	}
	return heights
}

func (p points) hasBars() bool { return p.sigma != nil && !p.onlyWeights && len(p.y) <= crowded }

type curve struct {
	x, y, band []float64 // band is a half-width, or nil
	label      string
	dots       bool // its points are not joined
}

// panel is one pair of axes with its contents.
type panel struct {
	x, y           axis
	xLabel, yLabel string
	points         points
	curve          curve
	zeroLine       bool
	isPlane        bool // both coordinates are observed
	minor          bool // it is half as high as the others
}

// hidden counts the points that a logarithmic axis has no place for.
func (p *panel) hidden() (n int) {
	for i, y := range p.points.y {
		if x := p.points.x[i]; finite(x) && finite(y) && !(p.x.shows(x) && p.y.shows(y)) {
			n++
		}
	}
	return n
}

// plot leaves out the labels of a small panel, whose page has them.
func (p *panel) plot(l *lettering, room vg.Point, small bool) *plot.Plot {
	out := plot.New()
	grid := plotter.NewGrid()
	grid.Horizontal, grid.Vertical = gridStyle, gridStyle
	out.Add(grid, p)
	out.X.Tick.Marker, out.Y.Tick.Marker = p.x.ticks(min(max(int(room.X/50), 3), 8)), p.y.ticks(min(max(int(room.Y/28), 4), 7))
	if !small {
		out.X.Label.Text, out.Y.Label.Text = l.fit(p.xLabel, 11, 0.85*room.X), l.fit(p.yLabel, 11, room.Y)
	}
	for _, a := range []*plot.Axis{&out.X, &out.Y} {
		a.Min, a.Max, a.Padding = 0, 1, 0
		a.Label.TextStyle.Font, a.Label.TextStyle.Handler = l.style(11).Font, l
		a.Tick.Label.Font = l.style(vg.Length(rt.If(small, 8, 9))).Font
		a.Label.Padding, a.Tick.Length = 5, 4
	}
	return out
}

// Plot implements plot.Plotter.
func (p *panel) Plot(c draw.Canvas, _ *plot.Plot) {
	at := func(x, y float64) vg.Point { return vg.Point{X: c.X(p.x.place(x)), Y: c.Y(p.y.place(y))} }
	if p.zeroLine {
		c.StrokeLine2(curveStyle, c.X(0), c.Y(p.y.place(0)), c.X(1), c.Y(p.y.place(0)))
	}
	k := p.curve
	if p.x.zero {
		k = p.drawZero(c)
	}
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
	for _, run := range runs(len(k.y), func(i int) bool { return finite(k.x[i]) && finite(k.y[i]) }) {
		var line []vg.Point
		for _, i := range run {
			line = append(line, at(k.x[i], k.y[i]))
		}
		if !k.dots {
			c.StrokeLines(curveStyle, c.ClipLinesXY(line)...)
			continue
		}
		for _, dot := range line {
			c.DrawGlyph(fitGlyph, dot)
		}
	}
	if len(p.points.y) <= crowded {
		p.drawPoints(c, at)
	}
}

// drawZero marks the break in the axis, and draws the curve's value at zero as a level line. It returns the rest of the curve.
func (p *panel) drawZero(c draw.Canvas) curve {
	for _, x := range []vg.Length{c.X(breakPlace) - 1.5, c.X(breakPlace) + 1.5} {
		c.StrokeLine2(draw.LineStyle{Color: color.Black, Width: 0.6}, x-1.5, c.Min.Y-3.5, x+1.5, c.Min.Y+3.5)
	}
	k := p.curve
	if len(k.x) == 0 {
		return k
	}
	level := func(y float64) []vg.Point {
		height := c.Y(min(max(p.y.place(y), 0), 1))
		return []vg.Point{{X: c.X(0.25 * zeroPlace), Y: height}, {X: c.X(1.75 * zeroPlace), Y: height}}
	}
	rest := curve{x: k.x[1:], y: k.y[1:]}
	if k.band != nil {
		if rest.band = k.band[1:]; finite(k.y[0] + k.band[0]) {
			upper, lower := level(k.y[0]+k.band[0]), level(k.y[0]-k.band[0])
			c.FillPolygon(bandColor, append(upper, lower[1], lower[0]))
		}
	}
	if k.y[0] >= p.y.low && k.y[0] <= p.y.high {
		c.StrokeLines(curveStyle, level(k.y[0]))
	}
	return rest
}

func (p *panel) drawPoints(c draw.Canvas, at func(x, y float64) vg.Point) {
	glyph := glyphFor(len(p.points.y))
	for i, y := range p.points.y {
		x := p.points.x[i]
		if !p.x.shows(x) || !p.y.shows(y) {
			continue
		}
		if p.points.hasBars() && finite(p.points.sigma[i]) {
			s := p.points.sigma[i]
			c.StrokeLines(barStyle, c.ClipLinesY([]vg.Point{at(x, y-s), at(x, y+s)})...)
			if p.isPlane {
				c.StrokeLines(barStyle, c.ClipLinesX([]vg.Point{at(x-s, y), at(x+s, y)})...)
			}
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
