//go:build unix

package kernels

import (
	"math"
	"math/rand/v2"
	"os"
	"syscall"
	"testing"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
)

// guarded returns a page of numbers between two pages that cannot be read.
func guarded(t *testing.T) []float64 {
	size := os.Getpagesize()
	pages, err := syscall.Mmap(-1, 0, 3*size, syscall.PROT_NONE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err == nil {
		err = syscall.Mprotect(pages[size:2*size], syscall.PROT_READ|syscall.PROT_WRITE)
	}
	if err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&pages[size])), size/8)
}

func TestAssemblyAgreesWithGo(t *testing.T) {
	if vectorLanes() == 0 {
		t.Skip("no vector kernels")
	}
	random := rand.New(rand.NewPCG(1, 2))
	pages := make([][]float64, 15)
	for c := range pages {
		pages[c] = guarded(t)
		for i := range pages[c] {
			pages[c][i] = 0.3 + 1.5*random.Float64()
		}
	}
	compared, all := 0, 0
	for _, m := range models {
		for _, rows := range []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 23, 24, 25, 31, 32, 33, 39, 40, 41, 63, 64, 65, 255, 256} {
			var columns [][]float64
			for _, page := range pages {
				columns = append(columns, page[len(page)-rows:])
			}
			x := make([]float64, 48)
			for k := range x {
				x[k] = 0.5 + random.Float64()
			}
			inGo, inAssembly, lanesAgree := m.run(columns, x)
			if !lanesAgree {
				t.Errorf("%s, %d rows: a lane's step differs from the step alone", m.formula, rows)
			}
			scale := 0.0
			for _, v := range inGo {
				scale += math.Abs(v)
			}
			if all++; !rt.Finite(scale) {
				continue
			}
			compared++
			for i, want := range inGo {
				if got := inAssembly[i]; !(math.Abs(got-want) <= 1e-10*math.Abs(want)+1e-13*scale) {
					t.Errorf("%s, %d rows: sum %d is %v, want %v", m.formula, rows, i, got, want)
					break
				}
			}
		}
	}
	if compared < all*9/10 {
		t.Errorf("only %d of %d passes were finite", compared, all)
	}
}
