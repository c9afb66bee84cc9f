package runner

import (
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// ObservedColumn returns the column that a stack holds. It is -1 if the model has no FitStack.
func ObservedColumn(m *gen.Model) int {
	return slices.IndexFunc(m.Columns, func(c gen.Column) bool { return c.Name == m.Observed })
}

// SendCurves has the program fit curves that share the loaded data, all but the observed column.
// It does not wait for them. One more call may come before ReceiveRecords, so that the program need never be idle.
func (s *Session) SendCurves(settings driver.Settings, observed []float64) error {
	if err := s.encoder.Encode(driver.Request{Op: driver.OpStack, Settings: settings, Samples: len(observed)}); err != nil {
		return s.broken(err)
	}
	return s.send(observed, false)
}

// ReceiveRecords waits for the earliest curves that were sent, and fills dst with a record for each: see driver.RecordSize.
// The fault is that of the first curve with bad data, or nil.
func (s *Session) ReceiveRecords(dst []float64, progress func(done int)) (fault *rt.DataError, err error) {
	err = s.listen(func(r driver.Reply) error {
		copy(driver.Bytes(dst), r.Records)
		fault = r.Fault
		progress(r.Progress)
		return nil
	})
	return fault, err
}
