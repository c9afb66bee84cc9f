package report

import (
	"math"

	"gonum.org/v1/gonum/mat"

	rt "github.com/optgen/optgen/runtime"
)

// mostInMatrix is the most parameters for which a shared fit has its whole covariance matrix, which grows with the square of the groups.
const mostInMatrix = 400

// matrices returns the covariance and the correlation of all the parameters, or nil if there are too many.
//
// Two groups are independent once the shared parameters s are given. So for a parameter a of one and b of another, the correlation is
//
//	R(a, b) = R(a, s) R(s, s)⁻¹ R(s, b)
func (s *Shared) matrices(stdErr []float64) (covariance, correlation [][]float64) {
	if len(s.params) > mostInMatrix {
		return nil, nil
	}
	links := s.links()
	for i, a := range s.params {
		covariance, correlation = append(covariance, make([]float64, len(s.params))), append(correlation, make([]float64, len(s.params)))
		for j, b := range s.params[:i+1] {
			r := math.NaN()
			switch {
			case !finite(stdErr[i] + stdErr[j]):
			case a.group == b.group || b.shared:
				r = s.Groups[a.group].Correlation(a.index, b.index)
			case links != nil:
				r = 0
				for k, link := range links[i] {
					r += link * links[j][k]
				}
			}
			correlation[i][j], correlation[j][i] = r, r
			covariance[i][j], covariance[j][i] = r*stdErr[i]*stdErr[j], r*stdErr[i]*stdErr[j]
		}
	}
	return covariance, correlation
}

// links returns L⁻¹R(s, a) for each parameter a, where LLᵀ = R(s, s). It returns nil if the shared parameters are not all determined.
func (s *Shared) links() [][]float64 {
	from := s.Groups[s.params[0].group]
	var free []int
	for _, at := range s.params {
		switch p := from.Params[at.index]; {
		case !at.shared, p.Role == rt.Fixed, p.Role == rt.OnBound:
		case finite(p.StdErr):
			free = append(free, at.index)
		default:
			return nil
		}
	}
	links := make([][]float64, len(s.params))
	if len(free) == 0 {
		return links
	}
	among := mat.NewSymDense(len(free), nil)
	for i, a := range free {
		for j, b := range free {
			among.SetSym(i, j, from.Correlation(a, b))
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(among) {
		return nil
	}
	upper := cholesky.RawU()
	for i, at := range s.params {
		for j := 0; j < len(free) && s.Groups[at.group].Status == rt.Converged; j++ {
			link := s.Groups[at.group].Correlation(at.index, free[j])
			for k, earlier := range links[i] {
				link -= upper.At(k, j) * earlier
			}
			links[i] = append(links[i], link/upper.At(j, j))
		}
	}
	return links
}
