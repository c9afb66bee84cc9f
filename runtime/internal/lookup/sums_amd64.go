//go:build !purego

package lookup

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/spline"
)

// Each of these is the function in sums.go. Those that reach outside the grid's own memory first check their last element.

func spread(plane []spline.Quad, across int, coefficients []float64, by strides, w *weights) {
	if !rt.AVX2() {
		spreadGo(plane, across, coefficients, by, w)
		return
	}
	lines := int(uint32(len(plane)) / uint32(across))
	_ = coefficients[(lines-1)*by.line+(across-1)*by.element+(spline.Taps-1)*by.tap]
	spreadAVX2(&plane[0], across, lines, &coefficients[0], &by, w)
}

func combine(lines []spline.Quad, across int, plane []spline.Quad, low int, stencils []stencil) {
	if !rt.AVX2() {
		combineGo(lines, across, plane, low, stencils)
		return
	}
	combineAVX2(&lines[0], across, len(stencils), &plane[0], low, &stencils[0])
}

func finish(dst []float64, to *outlet, places []place, lines []spline.Quad, across, low int, stencils []stencil) {
	if !rt.AVX2() {
		finishGo(dst, to, places, lines, across, low, stencils)
		return
	}
	_ = dst[(len(places)-1)*to.step+to.last]
	finishAVX2(&dst[0], to, &places[0], len(places), &lines[0], across, low, &stencils[0])
}

//go:noescape
func spreadAVX2(plane *spline.Quad, across, lines int, coefficients *float64, by *strides, w *weights)

//go:noescape
func combineAVX2(dst *spline.Quad, across, lines int, plane *spline.Quad, low int, stencils *stencil)

//go:noescape
func finishAVX2(dst *float64, to *outlet, places *place, rows int, lines *spline.Quad, across, low int, stencils *stencil)
