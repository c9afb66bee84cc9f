package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
	rt "github.com/optgen/optgen/runtime"
)

// MostGroups is how many groups a page shows: the wells of a plate.
const MostGroups = 96

// The layout of a page of groups, in points.
const (
	cellWidth, cellHeight vg.Length = 250, 215
	cellGap               vg.Length = 14
	captionHeight         vg.Length = 38
	labelRoom             vg.Length = 20
)

// grid is a page with a cell for each group.
type grid struct {
	figures               []figure
	groups, columns, rows int
}

// newGrid has about three columns for every two rows, which lays out 6, 24 or 96 groups as their plate is.
func newGrid(figures []figure, groups int) grid {
	columns := min(len(figures), int(math.Round(math.Sqrt(1.5*float64(len(figures))))))
	if len(figures) <= 3 {
		columns = len(figures)
	}
	return grid{figures, groups, columns, (len(figures) + columns - 1) / columns}
}

// cell returns the size of a cell. A page of few groups is as wide as that of a single fit.
func (g grid) cell() vg.Point {
	growth := max(1, min(1.8, (width-2*border-labelRoom)/(vg.Length(g.columns)*cellWidth)))
	more := vg.Length(max(len(g.figures[0].panels)-2, 0))
	size := vg.Point{X: growth * cellWidth, Y: growth*cellHeight + more*cellHeight/3}
	if g.figures[0].planes != nil {
		size.X *= 1.6
	}
	return size
}

func (g grid) size() vg.Point {
	return vg.Point{
		X: 2*border + labelRoom + vg.Length(g.columns)*g.cell().X,
		Y: 2*border + labelRoom + titleHeight + vg.Length(g.rows)*g.cell().Y,
	}
}

// drawPage puts the title on top, and the axes' labels once along the edges.
func (g grid) drawPage(c draw.Canvas, l *lettering) {
	c.FillText(l.style(13), vg.Point{X: c.Min.X, Y: c.Max.Y - 6}, l.fit(g.title(), 13, c.Size().X))
	c.Max.Y -= titleHeight

	panels := g.figures[0].panels
	var yLabels []string
	for _, p := range panels {
		yLabels = append(yLabels, p.yLabel)
	}
	xLabel, yLabel := panels[len(panels)-1].xLabel, strings.Join(yLabels, "; below it, ")
	for _, plane := range slices.Backward(g.figures[0].planes) {
		xLabel, yLabel = plane.xLabel+"; beside it, "+xLabel, plane.yLabel+"; beside it, residuals"
	}
	style := l.style(11)
	style.XAlign = draw.XCenter
	c.FillText(style, vg.Point{X: c.Center().X + labelRoom/2, Y: c.Min.Y + 6}, l.fit(xLabel, 11, c.Size().X))
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: c.Min.X + 6, Y: c.Center().Y + labelRoom/2}, l.fit(yLabel, 11, c.Size().Y))

	for i, f := range g.figures {
		corner := vg.Point{X: c.Min.X + labelRoom + vg.Length(i%g.columns)*g.cell().X, Y: c.Max.Y - vg.Length(i/g.columns+1)*g.cell().Y}
		cell := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(g.cell())}}
		f.drawCell(draw.Crop(cell, 0, -cellGap, cellGap/2, 0), l)
	}
}

func (g grid) title() string {
	groups, key := report.Count(g.groups, "group"), ""
	if len(g.figures) < g.groups {
		groups = fmt.Sprintf("the first %d of %s", len(g.figures), groups)
	}
	for _, f := range g.figures {
		if f.main().curve.band != nil {
			key = ", with " + f.Report.Percent() + " confidence bands"
		}
	}
	return g.figures[0].title() + ": " + groups + key
}

// drawCell puts the group's name above its panels, with as many estimates as two lines hold, or the status of a failure.
func (f figure) drawCell(c draw.Canvas, l *lettering) {
	const size, gap = 8, "\u00a0\u00a0\u00a0\u00a0" // an SVG would show plain spaces as one
	write := func(line string, size, below vg.Length) {
		style := l.style(size)
		if f.Report.Status != rt.Converged {
			style.Color = failureColor
		}
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y - below}, l.fit(line, size, c.Size().X))
	}
	write(f.Group, 11, 6)
	lines := []string{"NOT CONVERGED (" + f.Report.Status.String() + ")"}
	if f.Report.Status == rt.Converged {
		lines = nil
		for _, e := range f.Report.Params {
			last := len(lines) - 1
			if last < 0 || last == 0 && l.style(size).Width(lines[0]+gap+e.String()) > c.Size().X {
				lines = append(lines, e.String())
			} else if l.style(size).Width(lines[last]+gap+e.String()) <= c.Size().X {
				lines[last] += gap + e.String()
			} else {
				lines[last] += gap + "…"
				break
			}
		}
	}
	for i, line := range lines {
		write(line, size, 18+10*vg.Length(i))
	}
	c.Max.Y -= captionHeight
	f.draw(c, l, true)
}
