// This is a generated solver as a C library: go build -buildmode=c-shared -o libdecay.so
package main

import "C"

import (
	"context"
	"unsafe"

	"github.com/optgen/optgen/generated/decay"
)

// fitStack fits curves of so many rows, on all cores, and returns 1 unless their lengths are right. decay.py has the layout of a result.
//
//export fitStack
func fitStack(curves, rows C.longlong, x, observed *C.double, tolerance C.double, results unsafe.Pointer) C.int {
	floats := func(p *C.double, n C.longlong) []float64 { return unsafe.Slice((*float64)(p), n) }
	solver := decay.Solver{Options: decay.Options{Tolerance: float64(tolerance), StdErr: true}}
	dst := unsafe.Slice((*decay.Result)(results), curves)
	if decay.FitStack(context.Background(), &solver, dst, decay.Data{X: floats(x, rows)}, floats(observed, curves*rows), nil) != nil {
		return 1
	}
	return 0
}

//export resultBytes
func resultBytes() C.int { return C.int(unsafe.Sizeof(decay.Result{})) }

func main() {}
