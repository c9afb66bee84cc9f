package solver

import "github.com/optgen/optgen/runtime/solve"

// check returns the error for data that cannot be fitted with those parameters held, or nil. It allocates only to explain.
func (d *Data) check(held mask, explain bool) error {
	columns := d.columns()
	view := solve.Data{Columns: columns[:], Held: held[:]}
	if hasInputs {
		inputs := d.inputs()
		view.Inputs = inputs[:]
	}
	if hasCovariance {
		view.Covariance = d.covariance()
	}
	if selects {
		view.Selected = func(i int) bool { return selected(d, i) }
	}
	if checksObservations {
		var left, sigma [perRow]float64
		view.Lefts, view.Sigmas, view.ObserveRow = left[:], sigma[:], func(i int) { left, sigma = observe(d, i) }
	}
	if hasShifts {
		view.ShiftSigma = func(i, j int) float64 { return shiftSigmas(d, i)[j] }
	}
	if computesBounds {
		var low, high vector
		view.Lower, view.Upper = low[:], high[:]
		view.ComputeBounds = func() { low, high = boundsOf(d, d.rows()) }
	}
	err := solve.Check(&model, &view, explain)
	if convolves && err == nil {
		return d.checkSignals(explain)
	}
	return err
}

// explain returns the error for a fit of d that held those parameters and stopped with that status.
func (d *Data) explain(status Status, held Mask) error {
	if status != BadData {
		return status.Err()
	}
	if hasCovariance {
		// Only the factorisation finds the faults of the matrix, and it comes before the model is evaluated.
		s := Solver{Fixed: held}
		_, err := s.Stats(*d, Params{})
		return err
	}
	return d.check(held.array(), true)
}
