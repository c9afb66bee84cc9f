// Downstream fits exact data of few rows and of many, and counts the allocations.
package main

import (
	"fmt"
	"math"
	"testing"

	"example.com/downstream/decay"
)

//go:generate go tool optgen-generate decay.yaml

func main() {
	for _, rows := range []int{3, 1_000_000} {
		d := decay.Data{T: make([]float64, rows), Y: make([]float64, rows)}
		for i := range rows {
			d.T[i] = 4 * float64(i) / float64(rows)
			d.Y[i] = 5*math.Exp(-0.7*d.T[i]) + 2
		}
		var r decay.Result
		allocations := testing.AllocsPerRun(1, func() { r, _ = decay.Fit(d, decay.Start(d)) })
		fmt.Printf("%d rows: %v %.6f, %v allocations\n", rows, r.Status, r.Params, allocations)
	}
}
