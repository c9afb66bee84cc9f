package solver

import "math"

// headByInverse heads for the minimum of the model that the estimated inverse Hessian gives.
func (c *course) headByInverse(here *spot, slopes *vector, free *mask) {
	if hasBounds {
		for k := range free {
			if free[k] != c.free[k] {
				c.holdOrRelease(k, free[k])
			}
		}
	}
	for k := range c.heading {
		c.heading[k] = -dot(&c.inverse[k], slopes)
	}
	// Where the estimate curves down, its stationary point is uphill.
	if method == "sr1" && dot(&c.heading, slopes) > 0 {
		addMultiple(&c.heading, -2, &c.heading)
	}
	if hasBounds {
		for k, way := range c.heading {
			if free[k] && here.blocked(k, way) {
				c.holdOrRelease(k, false)
				free[k], slopes[k] = false, 0
				c.free = *free
				c.headByInverse(here, slopes, free)
				return
			}
		}
	}
}

// holdOrRelease changes the estimate to that with parameter k held, or gives a released one a first estimate.
func (c *course) holdOrRelease(k int, release bool) {
	if release {
		c.inverse[k][k] = c.unit
		return
	}
	column := c.inverse[k]
	for j := range column {
		addMultiple(&c.inverse[j], -column[j]/column[k], &column)
		c.inverse[j][k] = 0
	}
	c.inverse[k] = vector{}
}

// updateInverse changes the estimate D so that it takes the gradient's change y
// to the step s. The first estimate is the multiple of the identity that does that best.
func (c *course) updateInverse(s, y *vector) {
	sy := dot(s, y)
	if c.steps == 0 {
		c.inverse, c.unit = matrix{}, length(s)/c.stride
		if size := length(y); sy > 0 {
			c.unit = sy / size / size
		}
		for k := range c.free {
			if c.free[k] {
				c.inverse[k][k] = c.unit
			}
		}
	}
	var v vector
	for k := range v {
		v[k] = dot(&c.inverse[k], y)
	}
	if method == "sr1" {
		// D += (s - Dy)(s - Dy)ᵀ / (s - Dy)ᵀy, unless that divides by rounding.
		addMultiple(&v, -1, s)
		if vy := dot(&v, y); math.Abs(vy) > 1e-8*length(&v)*length(y) {
			for j := range v {
				addMultiple(&c.inverse[j], -v[j]/vy, &v)
			}
		}
		return
	}
	yv := dot(y, &v)
	for j := range v {
		switch row := &c.inverse[j]; {
		case !(sy > 0 && yv > 0):
			// No positive definite estimate fits this step, and longer ones are safe.
			addMultiple(row, 1, row)
		case method == "dfp":
			// D += ssᵀ/sᵀy - vvᵀ/yᵀv, where v = Dy.
			addMultiple(row, s[j]/sy, s)
			addMultiple(row, -v[j]/yv, &v)
		default:
			// D += (1 + yᵀv/sᵀy) ssᵀ/sᵀy - (svᵀ + vsᵀ)/sᵀy, where v = Dy.
			addMultiple(row, ((1+yv/sy)*s[j]-v[j])/sy, s)
			addMultiple(row, -s[j]/sy, &v)
		}
	}
}
