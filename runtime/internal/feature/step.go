package feature

// step returns the x that splits the points in two where their means differ most surely. A step
// after k of n points has the squared score n·S²/(k·(n - k)), where S is the sum of their y.
func (c *curve) step() float64 {
	top, k, n := ranked(0, 1), 0.0, float64(c.n)
	for i := 1; i < c.n; i++ {
		k++
		sum := c.points[i].before
		top = max(top, ranked(sum*sum/(k*(n-k)), i))
	}
	_, split := unranked(top)
	return c.edge(split)
}
