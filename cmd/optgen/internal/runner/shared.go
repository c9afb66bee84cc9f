package runner

import "github.com/optgen/optgen/cmd/optgen/internal/driver"

// FitShared makes one fit of runs of the loaded rows, of which ends has the row after each one's last.
// It returns the outcome of the whole, and of each group unless the data are bad.
func (s *Session) FitShared(settings driver.Settings, ends []int) (whole driver.Whole, groups []driver.Outcome, err error) {
	err = s.ask(driver.Request{Op: driver.OpShared, Settings: settings, Ends: ends}, func(r driver.Reply) error {
		if r.Whole != nil {
			whole = *r.Whole
		}
		groups = append(groups, r.Outcomes...)
		return nil
	})
	return whole, groups, err
}
