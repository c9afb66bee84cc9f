package generated_test

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/optgen/optgen/generated/homography"
	"github.com/optgen/optgen/generated/pose"
	"github.com/optgen/optgen/generated/rigid"
)

// point returns one in a ball of that radius.
func (r *trial) point(radius float64) r3.Vec {
	x, y, z := r.onSphere(radius * math.Cbrt(r.Float64()))
	return r3.Vec{X: x, Y: y, Z: z}
}

// motion returns a rotation by at most that angle, as the catalogue has it and as a function that also shifts.
func (r *trial) motion(angle float64, shift r3.Vec) (w, t [3]float64, move func(r3.Vec) r3.Vec) {
	axis := r.point(angle)
	return [3]float64{axis.X, axis.Y, axis.Z}, [3]float64{shift.X, shift.Y, shift.Z}, func(p r3.Vec) r3.Vec { return r3.Add(r3.Rotate(p, r3.Norm(axis), axis), shift) }
}

var recoversPose = recovers(pose.Start, pose.Fit, pose.Stats, func(r *trial) (d pose.Data, p pose.Params) {
	var move func(r3.Vec) r3.Vec
	p.W, p.T, move = r.motion(1.5, r3.Add(r.point(r.xUnit), r3.Vec{Z: r.xUnit * r.logBetween(4, 20)}))
	d.F = r.yUnit
	sigma, centre := r.level(1e-3), r.point(r.xUnit)
	for range r.rows() {
		at := r3.Add(centre, r.point(r.xUnit))
		seen := move(at)
		d.X, d.Y, d.Z = append(d.X, at.X), append(d.Y, at.Y), append(d.Z, at.Z)
		d.U, d.V = append(d.U, d.F*seen.X/seen.Z+r.noise(sigma)), append(d.V, d.F*seen.Y/seen.Z+r.noise(sigma))
	}
	return d, p
})

var recoversRigid = recovers(rigid.Start, rigid.Fit, rigid.Stats, func(r *trial) (d rigid.Data, p rigid.Params) {
	var move func(r3.Vec) r3.Vec
	p.W, p.T, move = r.motion(3, r.point(100*r.xUnit))
	sigma, centre := r.xUnit*r.logBetween(1e-5, 0.02), r.point(10*r.xUnit)
	for range r.rows() {
		from := r3.Add(centre, r.point(r.xUnit))
		to := move(from)
		d.Px, d.Py, d.Pz = append(d.Px, from.X), append(d.Py, from.Y), append(d.Pz, from.Z)
		d.Qx, d.Qy, d.Qz = append(d.Qx, to.X+r.noise(sigma)), append(d.Qy, to.Y+r.noise(sigma)), append(d.Qz, to.Z+r.noise(sigma))
	}
	return d, p
})

var recoversHomography = recovers(homography.Start, homography.Fit, homography.Stats, func(r *trial) (d homography.Data, p homography.Params) {
	sin, cos := math.Sincos(r.between(0, 2*math.Pi))
	zoom, tilt := r.yUnit/r.xUnit, 0.4/r.xUnit
	p.H = [8]float64{
		zoom * (cos + r.between(-0.3, 0.3)), -zoom * sin, r.yUnit * r.between(-1, 1),
		zoom * sin, zoom * cos, r.yUnit * r.between(-1, 1), tilt * r.between(-1, 1), tilt * r.between(-1, 1),
	}
	sigma := r.level(0.01)
	for range r.rows() {
		x, y := r.xUnit*r.Float64(), r.xUnit*r.Float64()
		depth := p.H[6]*x + p.H[7]*y + 1
		d.X, d.Y = append(d.X, x), append(d.Y, y)
		d.U, d.V = append(d.U, (p.H[0]*x+p.H[1]*y+p.H[2])/depth+r.noise(sigma)), append(d.V, (p.H[3]*x+p.H[4]*y+p.H[5])/depth+r.noise(sigma))
	}
	return d, p
})
