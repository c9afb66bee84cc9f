//go:build !amd64 || purego

package lookup

import "github.com/optgen/optgen/runtime/internal/spline"

func spread(plane []spline.Quad, across int, coefficients []float64, by strides, w *weights) {
	spreadGo(plane, across, coefficients, by, w)
}

func combine(lines []spline.Quad, across int, plane []spline.Quad, low int, stencils []stencil) {
	combineGo(lines, across, plane, low, stencils)
}

func finish(dst []float64, to *outlet, places []place, lines []spline.Quad, across, low int, stencils []stencil) {
	finishGo(dst, to, places, lines, across, low, stencils)
}
