package runner

import "github.com/optgen/optgen/cmd/optgen/internal/driver"

// TimeFit times the fit of the loaded data.
func (s *Session) TimeFit(settings driver.Settings) (driver.Timing, error) {
	r, err := s.askOnce(driver.Request{Op: driver.OpTimeFit, Settings: settings})
	return r.Timing, err
}

// Call returns what Residuals or Jacobian writes for the loaded data.
func (s *Session) Call(c driver.Call) ([]float64, error) {
	r, err := s.askOnce(driver.Request{Op: driver.OpCall, Calls: []driver.Call{c}})
	return r.Numbers, err
}

// TimeCalls returns the cost of making all the calls.
func (s *Session) TimeCalls(calls []driver.Call) (driver.Cost, error) {
	r, err := s.askOnce(driver.Request{Op: driver.OpTimeCalls, Calls: calls})
	return r.Cost, err
}

func (s *Session) askOnce(req driver.Request) (reply driver.Reply, err error) {
	err = s.ask(req, func(r driver.Reply) error {
		reply = r
		return nil
	})
	return reply, err
}
