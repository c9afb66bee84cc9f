// Package chart draws fits as SVG or PNG.
package chart

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/optgen/optgen/cmd/optgen/internal/fitted"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/gen"
)

// Page is what there is to draw: one fit, or one for each group.
type Page struct {
	Fits    []Fit
	Groups  int      // in the data, of which Fits has the first; zero for a single fit
	Headers []string // of the columns in the data file, or ""
	Log     Log
	Model   fitted.Evaluator
}

// Fit is one fit with its rows.
type Fit struct {
	Group  string
	Report *report.Report
	Sample Sample
}

// Log names the logarithmic axes. It is the value of a flag.
type Log string

// Automatic leaves the choice to the data.
const Automatic Log = ""

func (l *Log) String() string { return string(*l) }

// Type implements pflag.Value.
func (l *Log) Type() string { return "axes" }

// Set implements pflag.Value.
func (l *Log) Set(text string) error {
	switch axes := strings.ReplaceAll(strings.ToLower(text), ",", ""); axes {
	case "x", "y", "xy", "yx", "none":
		*l = Log(axes)
		return nil
	}
	return errors.New("choose x, y, xy or none")
}

func (l Log) has(axis string) bool { return strings.Contains(string(l), axis) }

// Check says why a picture of m cannot be written to path. With a nil m it checks only the path.
func Check(path string, log Log, m *gen.Model) error {
	switch ext := strings.ToLower(filepath.Ext(path)); {
	case ext != ".svg" && ext != ".png":
		return fmt.Errorf("%s must end in .svg or .png", path)
	case m != nil && len(m.Columns) == 0:
		return errors.New("the spec has no data to draw")
	case m != nil && m.PerRow == 0:
		return errors.New("an objective has no curve or residuals to draw")
	case m != nil && !m.Predicts && log.has("y"):
		return errors.New("residuals have both signs, so --log y needs a spec with a `model`")
	case m != nil && !hasRealOutput(m) && log.has("y"):
		return errors.New("a complex model is drawn in the plane, on equal scales, so --log y does not apply")
	}
	return nil
}

// Write draws the picture in the format of path's extension. Each warning names something that it could not show.
func (p Page) Write(w io.Writer, path string) (warnings []string, err error) {
	figures, hidden := make([]figure, len(p.Fits)), 0
	scales := p.chooseScales()
	for i, fit := range p.Fits {
		if figures[i], err = p.figure(fit, scales); err != nil {
			return nil, err
		}
		hidden += figures[i].hidden()
	}
	size, paint := singleSize(figures[0]), figures[0].drawPage
	if p.Groups > 0 {
		g := newGrid(figures, p.Groups)
		size, paint = g.size(), g.drawPage
	}
	warnings, err = render(w, path, size, false, paint)
	if hidden > 0 {
		warnings = append(warnings, report.Count(hidden, "point")+" at or below zero cannot be drawn on a logarithmic axis")
	}
	if m := p.Fits[0].Report.Model; drawnOutputs(m) < len(m.Outputs) {
		warnings = append(warnings, fmt.Sprintf("it shows the first %d of %d outputs", drawnOutputs(m), len(m.Outputs)))
	}
	if p.Groups > len(p.Fits) {
		warnings = append(warnings, fmt.Sprintf("it shows the first %d of %d groups", len(p.Fits), p.Groups))
	}
	return warnings, err
}

// A PNG has this resolution, unless it would then have more than mostPixels.
const (
	dotsPerInch = 160
	mostPixels  = 12e6
)

// render has paint fill a white page inside its border, and writes it in the format of path's extension.
// A PNG that is indexed has only the colours of a map.
func render(w io.Writer, path string, size vg.Point, indexed bool, paint func(draw.Canvas, *lettering)) (warnings []string, err error) {
	letters := newLettering(strings.EqualFold(filepath.Ext(path), ".png"))
	fill := func(canvas vg.CanvasSizer) {
		c := draw.New(canvas)
		if !letters.raster { // which is white to begin with
			c.SetColor(color.White)
			c.Fill(c.Path())
		}
		paint(draw.Crop(c, border, -border, border, -border), letters)
	}
	if letters.raster {
		dpi := min(dotsPerInch, int(math.Sqrt(mostPixels/float64(size.X/vg.Inch*size.Y/vg.Inch))))
		canvas := vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(dpi))}
		if fill(canvas); indexed {
			return letters.warnings(), writeIndexed(w, canvas.Image().(*image.RGBA))
		}
		_, err = canvas.WriteTo(w)
		return letters.warnings(), err
	}
	canvas := vgsvg.New(size.X, size.Y)
	fill(canvas)
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return nil, err
	}
	// Few machines have the font that the text was measured in, but Arial and Helvetica have its widths.
	const family = `style="font-family:Liberation Sans`
	_, err = io.WriteString(w, strings.ReplaceAll(svg.String(), family, family+",Arial,Helvetica,sans-serif"))
	return nil, err
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
