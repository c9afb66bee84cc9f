//go:build !amd64 || purego

package convolve

func (f *filter) run(u []float64, out *columns, lo, n int) { f.runGo(u, out, lo, n) }
