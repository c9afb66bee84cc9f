package main

// void fit_poses(int count, int n, const double* columns, double scale, double tolerance, const double* starts, double* poses);
import "C"

import (
	"math"
	"math/rand/v2"

	"github.com/optgen/optgen/cmd/optgen/benchmark/pose"
	"github.com/optgen/optgen/cmd/optgen/benchmark/robust"
	"github.com/optgen/optgen/cmd/optgen/benchmark/robustturned"
	"github.com/optgen/optgen/cmd/optgen/benchmark/turned"
)

const (
	matches     = 96
	pixelNoise  = 0.001
	cauchyScale = 0.002 // as in the robust specs
)

type quaternion [4]float64

func (p quaternion) times(q quaternion) quaternion {
	return quaternion{
		p[0]*q[0] - p[1]*q[1] - p[2]*q[2] - p[3]*q[3], p[0]*q[1] + p[1]*q[0] + p[2]*q[3] - p[3]*q[2],
		p[0]*q[2] + p[2]*q[0] + p[3]*q[1] - p[1]*q[3], p[0]*q[3] + p[3]*q[0] + p[1]*q[2] - p[2]*q[1],
	}
}

func (p quaternion) unit() quaternion {
	n := math.Sqrt(p[0]*p[0] + p[1]*p[1] + p[2]*p[2] + p[3]*p[3])
	return quaternion{p[0] / n, p[1] / n, p[2] / n, p[3] / n}
}

func project(q quaternion, t []float64, x, y, z float64) (u, v float64) {
	p := q.times(quaternion{0, x, y, z}).times(quaternion{q[0], -q[1], -q[2], -q[3]})
	return (p[1] + t[0]) / (p[3] + t[2]), (p[2] + t[1]) / (p[3] + t[2])
}

// vector returns the rotation's axis times its angle, and quaternionOf is the reverse.
func (p quaternion) vector() [3]float64 {
	sine := math.Sqrt(p[1]*p[1] + p[2]*p[2] + p[3]*p[3])
	factor := 2 * math.Atan(sine/p[0]) / sine
	return [3]float64{factor * p[1], factor * p[2], factor * p[3]}
}

func quaternionOf(w [3]float64) quaternion {
	angle := math.Sqrt(w[0]*w[0] + w[1]*w[1] + w[2]*w[2])
	sine, cosine := math.Sincos(angle / 2)
	return quaternion{cosine, sine * w[0] / angle, sine * w[1] / angle, sine * w[2] / angle}
}

// placing is a pose as the specs with `rotation` have it. Those in scalars have a small turn from the start's in W.
type placing struct{ W, T [3]float64 }

// A refiner fits the data from a start that is in both of them.
type refiner func(d pose.Data, start placing, tolerance float64) (placing, error)

// poseJobs refine poses that are about a degree off, one call of Fit at a time. A tenth of the robust jobs' matches are wrong.
func poseJobs(seed uint64) []job {
	var (
		plain       pose.Solver
		cauchy      robust.Solver
		turns       turned.Solver
		cauchyTurns robustturned.Solver
	)
	return []job{
		poseJob("pose", seed, 0, false, func(d pose.Data, start placing, tolerance float64) (placing, error) {
			turns.Options.Tolerance = tolerance
			res, err := turns.Fit(turned.Data{X: d.X, Y: d.Y, Z: d.Z, U: d.U, V: d.V}, turned.Params(start))
			return placing(res.Params), err
		}),
		poseJob("robust-pose", seed, cauchyScale, false, func(d pose.Data, start placing, tolerance float64) (placing, error) {
			cauchyTurns.Options.Tolerance = tolerance
			res, err := cauchyTurns.Fit(robustturned.Data{X: d.X, Y: d.Y, Z: d.Z, U: d.U, V: d.V}, robustturned.Params(start))
			return placing(res.Params), err
		}),
		poseJob("scalar-pose", seed, 0, true, func(d pose.Data, start placing, tolerance float64) (placing, error) {
			plain.Options.Tolerance = tolerance
			res, err := plain.Fit(d, pose.Params{Tx: start.T[0], Ty: start.T[1], Tz: start.T[2]})
			p := res.Params
			return placing{[3]float64{p.W1, p.W2, p.W3}, [3]float64{p.Tx, p.Ty, p.Tz}}, err
		}),
		poseJob("scalar-robust", seed, cauchyScale, true, func(d pose.Data, start placing, tolerance float64) (placing, error) {
			cauchy.Options.Tolerance = tolerance
			res, err := cauchy.Fit(robust.Data(d), robust.Params{Tx: start.T[0], Ty: start.T[1], Tz: start.T[2]})
			p := res.Params
			return placing{[3]float64{p.W1, p.W2, p.W3}, [3]float64{p.Tx, p.Ty, p.Tz}}, err
		}),
	}
}

func poseJob(name string, seed uint64, scale float64, inScalars bool, fit refiner) job {
	const fits = 500
	random := rand.New(rand.NewPCG(seed, 2))
	normal := random.NormFloat64
	columns, starts, poses := make([]float64, fits*5*matches), make([]float64, 0, 7*fits), make([]float64, 7*fits)
	data, ourStarts, answers, errs := make([]pose.Data, fits), make([]placing, fits), make([]placing, fits), make([]error, fits)
	for f := range data {
		column := func(k int) []float64 { return columns[(5*f+k)*matches:][:matches] }
		q, t := quaternion{normal(), normal(), normal(), normal()}.unit(), []float64{normal() / 2, normal() / 2, 6 + normal()/2}
		near := q.times(quaternion{1, normal() / 200, normal() / 200, normal() / 200}).unit()
		d := pose.Data{X: column(0), Y: column(1), Z: column(2), U: column(3), V: column(4), Q0: near[0], Q1: near[1], Q2: near[2], Q3: near[3]}
		for i := range matches {
			d.X[i], d.Y[i], d.Z[i] = 3*random.Float64()-1.5, 3*random.Float64()-1.5, 3*random.Float64()-1.5
			noise := pixelNoise
			if scale > 0 && i%10 == 0 {
				noise *= 100
			}
			u, v := project(q, t, d.X[i], d.Y[i], d.Z[i])
			d.U[i], d.V[i] = u+noise*normal(), v+noise*normal()
		}
		data[f], starts = d, append(starts, near[0], near[1], near[2], near[3], t[0]+normal()/50, t[1]+normal()/50, t[2]+normal()/50)
		ourStarts[f] = placing{near.vector(), [3]float64(starts[7*f+4:])}
	}
	cost := func(d pose.Data, q quaternion, t []float64) (sum float64) {
		for i := range matches {
			u, v := project(q.unit(), t, d.X[i], d.Y[i], d.Z[i])
			square := (u-d.U[i])*(u-d.U[i]) + (v-d.V[i])*(v-d.V[i])
			if scale > 0 {
				square = scale * scale * math.Log1p(square/(scale*scale))
			}
			sum += square / (pixelNoise * pixelNoise)
		}
		return sum
	}
	j := job{name: name, fits: fits}
	j.ours = func(tolerance float64) {
		for f, d := range data {
			answers[f], errs[f] = fit(d, ourStarts[f], tolerance)
		}
	}
	j.expert = func(tolerance float64) {
		C.fit_poses(fits, matches, (*C.double)(&columns[0]), C.double(scale), C.double(tolerance), (*C.double)(&starts[0]), (*C.double)(&poses[0]))
	}
	j.ourCost = func(f int) float64 {
		p := answers[f]
		if inScalars {
			return cost(data[f], quaternion(starts[7*f:]).times(quaternion{1, p.W[0], p.W[1], p.W[2]}), p.T[:])
		}
		return cost(data[f], quaternionOf(p.W), p.T[:])
	}
	j.expertCost = func(f int) float64 { return cost(data[f], quaternion(poses[7*f:]), poses[7*f+4:]) }
	j.clear = func(int) bool { return true }
	j.converged = func(f int) bool { return errs[f] == nil }
	return j
}
