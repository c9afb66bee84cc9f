//go:build !purego

package lookup

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/spline"
)

// spread is spreadGo.
func spread(dst []spline.Quad, src []float64, step, stride int, w *[spline.Taps]spline.Quad) {
	if _ = src[(len(dst)-1)*step+(spline.Taps-1)*stride]; rt.AVX2() {
		spreadAVX2(&dst[0], &src[0], len(dst), step, stride, w)
	} else {
		spreadGo(dst, src, step, stride, w)
	}
}

// combine is combineGo.
func combine(dst, src []spline.Quad, step, stride int, w *[spline.Taps]spline.Quad) {
	if _ = &src[(len(dst)-1)*step+(spline.Taps-1)*stride]; rt.AVX2() {
		combineAVX2(&dst[0], &src[0], len(dst), step, stride, w)
	} else {
		combineGo(dst, src, step, stride, w)
	}
}

//go:noescape
func spreadAVX2(dst *spline.Quad, src *float64, n, step, stride int, w *[spline.Taps]spline.Quad)

//go:noescape
func combineAVX2(dst, src *spline.Quad, n, step, stride int, w *[spline.Taps]spline.Quad)
