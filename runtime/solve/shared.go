package solve

import (
	"context"

	"github.com/optgen/optgen/runtime/internal/joint"
)

// What a fit of several data sets takes and gives. Each field is documented where it is declared.
type (
	// SharedRequest describes a fit of several data sets that share some parameters.
	SharedRequest = joint.Request
	// SetWorker evaluates and fits one data set at a time.
	SetWorker = joint.Worker
	// SharedOutcome is one data set's part of the fit, or the whole.
	SharedOutcome = joint.Outcome
)

// FitShared makes one fit of several data sets. Unlike the other entry points, it allocates.
// The error is nil only for a verified minimum. There are no sets' outcomes after bad data, or once ctx is cancelled.
func FitShared(ctx context.Context, r SharedRequest) (whole SharedOutcome, sets []SharedOutcome, err error) {
	return joint.Fit(ctx, r)
}
