package runtime

// Diagnosis says how one residual bears on a fit. That of a row which the fit leaves out is {0, 0, NaN}.
type Diagnosis struct {
	// Weight is what a robust loss gives the residual: 1 near zero, and less beyond the loss's scale. Without such a loss it is 1.
	Weight float64
	// Leverage is the diagonal element of the hat matrix: the share of a change in the observation that the fitted value follows.
	Leverage float64
	// Studentised is the residual of a fit without this observation, over its standard deviation: R's rstudent. With a `model`
	// it is above zero for an observation above the curve. It is NaN if the leverage is 1, or if the noise cannot be estimated.
	Studentised float64
}
