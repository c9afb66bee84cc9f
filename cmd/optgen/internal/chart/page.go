package chart

import (
	"fmt"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
	rt "github.com/optgen/optgen/runtime"
)

// The layout, in points.
const (
	width, height vg.Length = 720, 460
	planeWidth    vg.Length = 260 // that a page gains for its planes
	border        vg.Length = 14
	titleHeight   vg.Length = 26
	lineHeight    vg.Length = 15
	panelGap      vg.Length = 8
	keyIndent     vg.Length = 26

	mostLines = 18 // of estimates
)

func shorten(s string, most int) string {
	if runes := []rune(s); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return s
}

// singleSize returns the size of the page for a single fit, which grows with its panels.
func singleSize(f figure) vg.Point {
	size := vg.Point{X: width, Y: max(height, vg.Length(len(f.panels))*height*3/8)}
	if f.planes != nil {
		size.X += planeWidth
	}
	return size
}

func (f figure) title() string {
	return shorten(f.Report.Model.Name, 30) + " on " + shorten(filepath.Base(f.Report.Data), 50)
}

// drawPage puts the title on top, the panels on the left, and the key and the estimates beside them.
func (f figure) drawPage(c draw.Canvas, l *lettering) {
	r, style, title := f.Report, l.style(13), l.fit(f.title(), 13, 0.65*c.Size().X)
	if r.Status != rt.Converged {
		title += ": NOT CONVERGED (" + r.Status.String() + ")"
		style.Color = failureColor
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y - 6}, title)
	c.Max.Y -= titleHeight

	lines := f.sideLines(f.main())
	var side vg.Length
	for _, line := range lines {
		side = max(side, line.indent()+l.style(10).Width(line.text))
	}
	for i, line := range lines {
		at := vg.Point{X: c.Max.X - side, Y: c.Max.Y - lineHeight*(vg.Length(i)+0.5)}
		if line.symbol != nil {
			line.symbol(c, at.Add(vg.Point{X: keyIndent/2 - 3}))
		}
		c.FillText(l.style(10), at.Add(vg.Point{X: line.indent()}), line.text)
	}
	f.draw(draw.Crop(c, 0, -side-border, 0, 0), l, false)
}

// draw puts the planes, if there are any, to the left of the panels.
func (f figure) draw(c draw.Canvas, l *lettering, small bool) {
	const planeShare = 0.56
	if f.planes != nil {
		left := planeShare * c.Size().X
		drawPlanes(draw.Crop(c, 0, left-c.Size().X-border, 0, 0), l, f.planes, small)
		c.Min.X += left
	}
	drawPanels(c, l, f.panels, small)
}

// drawPanels stacks the panels, with their x axes aligned.
func drawPanels(c draw.Canvas, l *lettering, panels []*panel, small bool) {
	share := func(p *panel) vg.Length { return vg.Length(rt.If(p.minor, 0.47, 1)) }
	// label returns the height that a panel needs besides its share, for the label of x.
	label := func(p *panel) vg.Length { return vg.Length(rt.If(small || p.xLabel == "", 0, float64(labelRoom))) }
	total, free := vg.Length(0), c.Size().Y+panelGap
	for _, p := range panels {
		total, free = total+share(p), free-label(p)
	}
	unit := free / total
	plots := make([][]*plot.Plot, len(panels))
	for i, p := range panels {
		plots[i] = []*plot.Plot{p.plot(l, vg.Point{X: c.Size().X, Y: unit*share(p) - panelGap}, small)}
	}
	top := c.Max.Y
	for i, areas := range plot.Align(plots, draw.Tiles{Rows: len(panels), Cols: 1}, c) {
		bottom := top - unit*share(panels[i]) - label(panels[i])
		areas[0].Max.Y, areas[0].Min.Y, top = top, bottom+panelGap, bottom
		plots[i][0].Draw(areas[0])
	}
}

// sideLine is a line of the key, with a symbol to draw around a point, or of the estimates.
type sideLine struct {
	text   string
	symbol func(c draw.Canvas, centre vg.Point)
}

func (l sideLine) indent() vg.Length {
	if l.symbol == nil {
		return 0
	}
	return keyIndent
}

func (f Fit) sideLines(p *panel) []sideLine {
	r := f.Report
	data := report.Count(r.Rows, "row")
	if drawn := len(f.Sample.rows); drawn < r.Rows {
		data = fmt.Sprintf("%d of %s", drawn, data)
	}
	if p.points.hasBars() {
		data += ", ±σ"
	}
	lines := []sideLine{{data, func(c draw.Canvas, at vg.Point) {
		if p.points.hasBars() {
			c.StrokeLine2(barStyle, at.X, at.Y-5, at.X, at.Y+5)
		}
		c.DrawGlyph(glyphFor(1), at)
	}}}
	if p.curve.label != "" {
		lines = append(lines, sideLine{p.curve.label, func(c draw.Canvas, at vg.Point) {
			if p.curve.dots {
				c.DrawGlyph(fitGlyph, at)
			} else {
				c.StrokeLine2(curveStyle, at.X-9, at.Y, at.X+9, at.Y)
			}
		}})
	}
	if p.curve.band != nil {
		lines = append(lines, sideLine{r.Percent() + " confidence band", func(c draw.Canvas, at vg.Point) {
			c.SetColor(bandColor)
			c.Fill(vg.Rectangle{Min: at.Sub(vg.Point{X: 9, Y: 4}), Max: at.Add(vg.Point{X: 9, Y: 4})}.Path())
		}})
	}
	lines = append(lines, sideLine{})
	estimates := slices.Concat(r.Params, r.Derived)
	for _, e := range estimates[:min(len(estimates), mostLines)] {
		e.Name = shorten(e.Name, 20)
		lines = append(lines, sideLine{text: e.String()})
	}
	if more := len(estimates) - mostLines; more > 0 {
		lines = append(lines, sideLine{text: fmt.Sprintf("and %d more", more)})
	}
	return lines
}
