package chart

import (
	"fmt"
	"image/color"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
	rt "github.com/optgen/optgen/runtime"
)

// The layout, in points.
const (
	width, height vg.Length = 720, 460
	border        vg.Length = 14
	titleHeight   vg.Length = 26
	lineHeight    vg.Length = 15
	keyIndent     vg.Length = 26

	dotsPerInch = 160
	mostLines   = 18 // of estimates
)

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

func shorten(s string, most int) string {
	if runes := []rune(s); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return s
}

// drawPage puts the title on top, the panels on the left, and the key and the estimates beside them.
func (f Fit) drawPage(c draw.Canvas, panels []*panel) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, border, -border, border, -border)

	r, style := f.Report, textStyle(13)
	title := shorten(r.Model.Name, 30) + " on " + shorten(report.Printable(filepath.Base(r.Data)), 50)
	if r.Status != rt.Converged {
		title += ": NOT CONVERGED (" + r.Status.String() + ")"
		style.Color = color.NRGBA{0xb0, 0, 0, 0xff}
	}
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y - 6}, title)
	c.Max.Y -= titleHeight

	lines := f.sideLines(panels[0])
	var side vg.Length
	for _, l := range lines {
		side = max(side, l.indent()+textStyle(10).Width(l.text))
	}
	for i, l := range lines {
		at := vg.Point{X: c.Max.X - side, Y: c.Max.Y - lineHeight*(vg.Length(i)+0.5)}
		if l.symbol != nil {
			l.symbol(c, at.Add(vg.Point{X: keyIndent/2 - 3}))
		}
		c.FillText(textStyle(10), at.Add(vg.Point{X: l.indent(), Y: 1.5}), l.text)
	}
	drawPanels(draw.Crop(c, 0, -side-border, 0, 0), panels)
}

func drawPanels(c draw.Canvas, panels []*panel) {
	if len(panels) == 1 {
		panels[0].plot(8).Draw(c)
		return
	}
	plots := []*plot.Plot{panels[0].plot(7), panels[1].plot(4)}
	areas := plot.Align([][]*plot.Plot{plots[:1], plots[1:]}, draw.Tiles{Rows: 2, Cols: 1}, c)
	split := c.Min.Y + 0.32*c.Size().Y
	areas[0][0].Min.Y, areas[1][0].Max.Y = split+4, split-4
	for i, p := range plots {
		p.Draw(areas[i][0])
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
			c.StrokeLine2(curveStyle, at.X-9, at.Y, at.X+9, at.Y)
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
