package main

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const barWidth vg.Length = 24

var barColours = []color.Color{color.RGBA{0x00, 0x72, 0xb2, 0xff}, color.RGBA{0xe6, 0x9f, 0x00, 0xff}, color.RGBA{0x00, 0x9e, 0x73, 0xff}}

// draw writes a bar chart of the ratios, in the format that the file's name asks for.
func (t table) draw(file, conditions string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	plotter.DefaultFont = plot.DefaultFont
	p := plot.New()
	p.Title.Text = "Generated Go against the faster of Ceres TinySolver and MINPACK\n" + conditions
	p.Title.Padding = 8
	p.Y.Label.Text = "times as fast"
	p.Legend.Top = true
	p.Legend.TextStyle.Font.Size = 10

	level := plotter.NewFunction(func(float64) float64 { return 1 })
	level.Dashes = []vg.Length{4, 3}
	for i, solver := range generated {
		if err := addBars(p, solver, t.ratios(solver), barColours[i], vg.Length(i-1)*barWidth); err != nil {
			return err
		}
	}
	p.Add(level)
	p.Legend.Add("the faster peer", level)

	var names []string
	for _, r := range t {
		names = append(names, fmt.Sprintf("%s\n%d rows", r.workload, r.rows))
	}
	p.NominalX(append(names, "geometric\nmean")...)
	p.X.Min, p.X.Max = -0.5, float64(len(t))+0.5
	p.Y.Min, p.Y.Max = 0, 1.3*max(p.Y.Max, 1) // room for the legend
	return p.Save(max(480, vg.Length(len(t)+2)*3.6*barWidth), 320, file)
}

// addBars labels each bar with its ratio. One that is not finite has a label and no bar.
func addBars(p *plot.Plot, solver string, ratios []float64, colour color.Color, offset vg.Length) error {
	var heights plotter.Values
	var tops plotter.XYLabels
	for i, ratio := range ratios {
		tops.Labels = append(tops.Labels, number(ratio, 1))
		if math.IsInf(ratio, 0) || math.IsNaN(ratio) {
			ratio = 0
		}
		heights, tops.XYs = append(heights, ratio), append(tops.XYs, plotter.XY{X: float64(i), Y: ratio})
	}
	bars, err := plotter.NewBarChart(heights, barWidth)
	if err != nil {
		return err
	}
	bars.Color, bars.Offset, bars.LineStyle.Width = colour, offset, 0
	labels, err := plotter.NewLabels(tops)
	if err != nil {
		return err
	}
	labels.Offset = vg.Point{X: offset, Y: 3}
	for i := range labels.TextStyle {
		labels.TextStyle[i].XAlign, labels.TextStyle[i].Font.Size = text.XCenter, 10
	}
	p.Add(bars, labels)
	p.Legend.Add(solver, bars)
	return nil
}
