package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// newPlane draws a complex output in the plane, given the panels of its two parts.
// Over a predictor the fit is a curve. Without one it is a dot for each row.
func newPlane(re, im output, overPredictor bool) *panel {
	plane := &panel{
		xLabel: re.label, yLabel: im.label, isPlane: true,
		points: points{x: re.points.y, y: im.points.y, sigma: re.points.sigma, onlyWeights: re.points.onlyWeights && im.points.onlyWeights},
		curve:  curve{x: re.curve.y, y: im.curve.y, label: re.curve.label},
	}
	if !overPredictor {
		plane.curve = curve{x: re.predicted, y: im.predicted, label: "fit", dots: true}
	}
	// Impedances lie below the real axis, and by custom are drawn above it.
	const mostlyShare = 0.9
	above := slices.DeleteFunc(slices.Clone(plane.points.y), func(y float64) bool { return y < 0 })
	if float64(len(above)) < (1-mostlyShare)*float64(len(plane.points.y)) {
		plane.yLabel, plane.points.y, plane.curve.y = "−("+plane.yLabel+")", negated(plane.points.y), negated(plane.curve.y)
	}
	plane.x = viewOf(re.points, curve{y: plane.curve.x})
	plane.y = viewOf(plane.points, curve{y: plane.curve.y})
	return plane
}

func negated(values []float64) (all []float64) {
	for _, v := range values {
		all = append(all, -v)
	}
	return all
}

// drawPlanes stacks the planes, each with equal scales on its axes.
func drawPlanes(c draw.Canvas, l *lettering, planes []*panel, small bool) {
	each := c.Size().Y / vg.Length(len(planes))
	for i, p := range planes {
		room := draw.Crop(c, 0, 0, vg.Length(len(planes)-1-i)*each+panelGap, -vg.Length(i)*each)
		equal, room := p.onEqualScales(room, l, small)
		equal.plot(l, vg.Point{X: c.Size().X, Y: each - panelGap}, small).Draw(room)
	}
}

// onEqualScales returns p with one axis widened to suit the canvas, and the part of the canvas in which a unit is as long on both axes.
func (p *panel) onEqualScales(c draw.Canvas, l *lettering, small bool) (*panel, draw.Canvas) {
	equal, whole := *p, c.Size()
	// unit returns the size of the area inside the axes, and the range of each axis for a point of its length.
	unit := func(of *panel) (size vg.Point, x, y float64) {
		size = equal.plot(l, whole, small).DataCanvas(c).Size()
		return size, (of.x.high - of.x.low) / float64(size.X), (of.y.high - of.y.low) / float64(size.Y)
	}
	_, x, y := unit(p)
	equal.x, equal.y = p.x.widened(max(1, y/x)), p.y.widened(max(1, x/y))
	// The new ticks may have labels of another length. What that leaves is cut off the canvas.
	size, x, y := unit(&equal)
	return &equal, draw.Crop(c, 0, -size.X*vg.Length(1-min(1, x/y)), 0, -size.Y*vg.Length(1-min(1, y/x)))
}

// widened returns a linear axis with the same centre and factor times the range.
func (a axis) widened(factor float64) axis {
	more := (factor - 1) * (a.high - a.low) / 2
	if !finite(4 * more) {
		return a
	}
	return axis{low: a.low - more, high: a.high + more}
}
