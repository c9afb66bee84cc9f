package longpass

import (
	"slices"
	"testing"
)

// sumRows stands for a kernel. It sums the rows' indices, and their reciprocals, whose rounding shows the order.
func sumRows(sums []float64, lo, n int) {
	clear(sums)
	for i := lo; i < lo+n; i++ {
		sums[0] += float64(i)
		sums[1] += 1 / float64(i+1)
	}
}

func TestEveryRowIsSummedOnceInOneOrder(t *testing.T) {
	const blockRows = 8
	for _, rows := range []int{1, 9, 128, 129, 8191, 8192, 8193, 50001} {
		alone, work := make([]float64, 2), []float64{1, 2, 3, 4}
		Sum(rows, blockRows, alone, work, func(lo, n int) {
			if n > blockRows {
				t.Fatalf("a block has %d rows", n)
			}
			sumRows(alone, lo, n)
		})
		if want := float64(rows) * float64(rows-1) / 2; alone[0] != want {
			t.Errorf("%d rows: the sum is %v, want %v", rows, alone[0], want)
		}
		for _, workers := range []int{2, 100} {
			shared := NewShared(rows, blockRows, 2, workers)
			for range 2 {
				got := shared.Run(func() {
					own := make([]float64, 2)
					shared.Work(own, func(lo, n int) { sumRows(own, lo, n) })
				})
				if !slices.Equal(got, alone) {
					t.Errorf("%d rows on %d workers: %v, want %v", rows, workers, got, alone)
				}
			}
		}
	}
}

func TestOnlyLongPassesAreShared(t *testing.T) {
	if WorthSharing(1e6, 512, 1) || WorthSharing(1000, 512, 4) || !WorthSharing(1e6, 512, 2) {
		t.Error("a pass is shared only if it is long and there are workers")
	}
}
