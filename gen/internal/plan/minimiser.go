package plan

// checkMinimiser refuses what does not suit a general minimiser.
func (p *Plan) checkMinimiser() {
	p.errors.Addf(p.Model.Keys["method"], "objectives and method %s are not built yet", p.Model.Method)
}

// chooseMinimiser sets Method, Why and sums.
func (p *Plan) chooseMinimiser() {}

// planMinimiser adds the minimisers' constants and routines. It runs for every model.
func (p *Plan) planMinimiser() {}
