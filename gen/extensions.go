package gen

// Extensions returns the keys by which the spec asks for more than a local minimum,
// within bounds, of the sum of the squares of the package's Residuals.
func (m *Model) Extensions() (keys []string) {
	s := m.plan.Model
	for _, key := range []struct {
		name string
		used bool
	}{
		{"objective", s.Objective != nil},
		{"loss", s.Objective == nil && !s.Loss.IsSquares()},
		{"constraints", len(s.Constraints) > 0},
		{"sigma_x", len(s.SigmaX) > 0},
		{"covariance", s.Covariance},
		{"search", s.GlobalSearch},
	} {
		if key.used {
			keys = append(keys, key.name)
		}
	}
	return keys
}
