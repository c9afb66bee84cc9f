package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The small linear algebra is compared with gonum's, for full and for deficient rank.
func TestTriangleAgreesWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		rows, rank := NumParams+random.IntN(40), NumParams-trial%2
		a, b, block := mat.NewDense(rows, NumParams, nil), mat.NewVecDense(rows, nil), make([]equation, rows)
		for i := range block {
			for k := range block[i] {
				block[i][k] = random.NormFloat64()
			}
			if rank < NumParams {
				block[i][0] = block[i][1] - 2*block[i][2]
			}
			a.SetRow(i, block[i][:NumParams])
			b.SetVec(i, -block[i][NumParams])
		}
		var (
			problem triangle
			svd     mat.SVD
			want    mat.VecDense
			d       decomposition
		)
		problem.fold(block[:rows/2])
		problem.fold(block[rows/2:])
		svd.Factorize(a, mat.SVDThin)
		svd.SolveVecTo(&want, b, rank)
		got := problem.solve(&mask{true, true, true}, nil, 1e-13)
		if !floats.EqualApprox(got.u[:], want.RawVector().Data, 1e-9) || got.lacking != NumParams-rank {
			t.Fatalf("rank %d: got %+v, want %v", rank, got, want.RawVector().Data)
		}
		d.decompose(&problem, 1e-13)
		slices.Sort(d.values[:])
		slices.Reverse(d.values[:])
		if !floats.EqualApprox(d.values[:], svd.Values(nil), 1e-12) {
			t.Fatalf("singular values %v, want %v", d.values, svd.Values(nil))
		}
	}
}

// With one variable, min (u + 1)² + (damping*u)² is at -1/(1 + damping²).
func TestHeavyDampingKeepsItsDigits(t *testing.T) {
	problem := triangle{{0: 1, NumParams: 1}}
	for _, damping := range []float64{1e-3, 1, 1e20, 1e100} {
		damped := problem.restrict(&mask{true}, nil, &vector{damping})
		if got := damped.backSubstitute()[0]; math.Abs(got*(1+damping*damping)+1) > 1e-15 {
			t.Errorf("damping %g gives %v", damping, got)
		}
	}
}

func TestStandInFits(t *testing.T) {
	d := Data{Delay: 1}
	for i := range 20 {
		at := float64(i)
		d.T, d.Y, d.S = append(d.T, at), append(d.Y, 5*math.Exp(-0.3*(at-1))+2), append(d.S, 0.1)
	}
	res, err := Fit(d, Start(d))
	if got := res.Params.vector(); err != nil || !floats.EqualApprox(got[:], []float64{5, 0.3, 2}, 1e-12) {
		t.Errorf("got %+v, %v", res, err)
	}
}
