//go:build !purego

package convolve

import rt "github.com/optgen/optgen/runtime"

// run is runGo. n is a multiple of the stride, and above zero.
func (f *filter) run(u []float64, out *columns, lo, n int) {
	if !rt.AVX2() {
		f.runGo(u, out, lo, n)
		return
	}
	filterAVX2(f, &u[0], &out.value[lo:][:n][0], &out.moment[lo:][:n][0], &out.slope[lo:][:n][0], n)
}

//go:noescape
func filterAVX2(f *filter, u, value, moment, slope *float64, n int)
