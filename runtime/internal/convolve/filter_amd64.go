//go:build !purego

package convolve

import rt "github.com/optgen/optgen/runtime"

// run is runGo.
func (f *filter) run(u []float64, out *columns, lo, n int) {
	value, moment, slope, done := &out.value[lo:][:n][0], &out.moment[lo:][:n][0], &out.slope[lo:][:n][0], 0
	switch {
	case rt.AVX512():
		filterAVX512(f, &u[0], value, moment, slope, n)
		return
	case rt.AVX2() && n >= stride:
		done = n / stride * stride
		filterAVX2(f, &u[0], value, moment, slope, done)
	}
	f.runGo(u[done:], out, lo+done, n-done)
}

//go:noescape
func filterAVX512(f *filter, u, value, moment, slope *float64, n int)

//go:noescape
func filterAVX2(f *filter, u, value, moment, slope *float64, n int)
