package squares

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// dogLeg sets u to Powell's step for a region that the undamped step overshoots: down the gradient to
// the model's lowest point there (Cauchy's point), then towards the undamped step as far as the region
// allows. It needs no further factorisation when a step is rejected, and suits systems of equations.
func (d *descent) dogLeg(u []float64) {
	// With less of the squared radius left than this, the first part has reached the region's edge.
	const leastRoom = 1e-12

	arena, n, r := d.e.Arena, d.e.Params, &d.region
	defer arena.Release(arena.Mark())
	gradient, change, a, b := arena.Vector(n), arena.Vector(n), arena.Vector(n), arena.Vector(n)
	d.model().Gradient(gradient)
	for k, weight := range r.weights {
		if u[k] = 0; d.free.Has(k) {
			u[k] = -gradient[k] / weight / weight
		}
	}
	d.model().Times(change, u)
	dense.Scale(u, min(-dense.Dot(gradient, u)/dense.Dot(change, change), r.radius/r.length(u)))

	// The share of the second part solves |a + share*b| = 1.
	dense.Sub(change, d.step, u)
	for k, weight := range r.weights {
		a[k], b[k] = u[k]*weight/r.radius, change[k]*weight/r.radius
	}
	if room, length := 1-dense.Dot(a, a), dense.Norm(b); room > leastRoom {
		along := dense.Dot(a, b) / length
		dense.AddScaled(u, room/(along+math.Sqrt(along*along+room))/length, change)
	}
}
