package stats

// spread has the weighted mean of each output's left side so far, and the sum of its weights.
// R² compares the model with those means, since the outputs need not share a level or a unit.
type spread struct{ means, weights []float64 }

// add takes whole rows of pairs of a left side and its sigma, and returns what they add to
// the total sum of squares. It is West's weighted update, which cancels nothing.
func (s spread) add(pairs []float64) (squares float64) {
	for i, j := 0, 0; i < len(pairs); i += 2 {
		left, sigma := pairs[i], pairs[i+1]
		weight, deviation := 1/(sigma*sigma), left-s.means[j]
		s.weights[j] += weight
		s.means[j] += weight / s.weights[j] * deviation
		squares += (deviation / sigma) * ((left - s.means[j]) / sigma)
		if j++; j == len(s.means) {
			j = 0
		}
	}
	return squares
}
