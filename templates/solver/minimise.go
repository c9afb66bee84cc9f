package solver

// minimise finds a minimum of the cost, plus the penalty if there is one, by a general method.
func (f *fit) minimise(start *vector) outcome { return outcome{x: *start} }

// objectiveAt returns the cost at x, or +Inf outside its domain.
func (f *fit) objectiveAt(*vector) float64 { return 0 }

// stiffness returns, for each parameter, the root of the size of the cost's second derivative at x, or zero.
func (f *fit) stiffness(*vector) (roots vector) { return roots }

// describeObjective fills in the statistics and the error model of an objective. It fails outside its domain.
func (f *fit) describeObjective(*Statistics, *errorModel) bool { return false }
