package runtime

import (
	"errors"
	"strconv"
)

// Status says why a fit stopped.
type Status uint8

// The reasons for which a fit stops.
const (
	// NotRun is the zero value: the fit was not made, as in a cancelled batch.
	NotRun Status = iota
	// Converged is the only success: the fit ended at a verified minimum.
	Converged
	// IterationLimit means that a limit on the iterations or the passes was reached first: Options.MaxIterations, Options.MaxEvaluations, or the effort's own.
	IterationLimit
	// Plateau means that the model no longer responds to a parameter, though it does elsewhere.
	Plateau
	// Diverged means that the cost keeps falling as a parameter runs off to infinity.
	Diverged
	// Stalled means that no step lowers the cost, at a point that is not stationary.
	Stalled
	// BadStart means that the model is NaN or infinite at the start.
	BadStart
	// BadData means that the data cannot be fitted. Fit's error is then a *DataError.
	BadData
	// Saddle means that the point is stationary but not a minimum.
	Saddle
	// Unbounded means that the objective has no lower bound.
	Unbounded
	// Infeasible means that no point was found that meets the constraints.
	Infeasible
)

var statusTexts = [...]struct{ name, advice string }{
	NotRun:         {"not-run", "the fit was not run"},
	Converged:      {"converged", "the fit converged"},
	IterationLimit: {"iteration-limit", "the limit on iterations or evaluations was reached before a minimum: raise the limit or the effort, or start closer"},
	Plateau:        {"plateau", "the fit is on a plateau where the model does not respond to a parameter, as after underflow: start where the model overlaps the data"},
	Diverged:       {"diverged", "a parameter is running off to infinity: bound or fix it, try another start, or use a simpler model"},
	Stalled:        {"stalled", "no step lowers the cost, yet the point is not a minimum: look for a kink, a jump or the edge of the model's domain, and add bounds or try another start"},
	BadStart:       {"bad-start", "the model is NaN or infinite at the start: choose a start inside the model's domain"},
	BadData:        {"bad-data", "the data cannot be fitted"},
	Saddle:         {"saddle", "the point is a saddle or a maximum, not a minimum: try another start"},
	Unbounded:      {"unbounded", "the objective has no lower bound: check its sign, or add bounds or constraints"},
	Infeasible:     {"infeasible", "no point was found that meets the constraints: check that they and the bounds do not contradict each other, or try another start"},
}

// String returns the status's short name, such as "iteration-limit".
func (s Status) String() string {
	if int(s) >= len(statusTexts) {
		return "status-" + strconv.Itoa(int(s))
	}
	return statusTexts[s].name
}

// MarshalText returns the short name, so that a Status reads well in JSON.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a short name.
func (s *Status) UnmarshalText(name []byte) error {
	for i, text := range statusTexts {
		if text.name == string(name) {
			*s = Status(i)
			return nil
		}
	}
	return errors.New("unknown status " + strconv.Quote(string(name)))
}

// Err returns nil for Converged, and otherwise an error that says what to try.
// It does not allocate.
func (s Status) Err() error {
	if s == Converged {
		return nil
	}
	return failure(s)
}

// failure is a Status as an error. It is a type of its own so that fmt prints
// a Status as its name and an error as its advice.
type failure Status

func (f failure) Error() string {
	if int(f) >= len(statusTexts) {
		return Status(f).String()
	}
	return statusTexts[f].advice
}

// The errors of a fit, one for each Status but Converged, for errors.Is.
var (
	ErrIterationLimit = IterationLimit.Err()
	ErrPlateau        = Plateau.Err()
	ErrDiverged       = Diverged.Err()
	ErrStalled        = Stalled.Err()
	ErrBadStart       = BadStart.Err()
	ErrBadData        = BadData.Err()
	ErrSaddle         = Saddle.Err()
	ErrUnbounded      = Unbounded.Err()
	ErrInfeasible     = Infeasible.Err()
)

// Role says what the data tell about one parameter at a fitted point.
type Role uint8

// The roles of a parameter. Only an estimated one has a standard error.
const (
	Estimated    Role = iota // the data determine it
	Fixed                    // the spec holds it at its start
	OnBound                  // it lies on its min or max
	Undetermined             // it can change, alone or with others, without changing the fit
)

// String returns the role's short name, such as "on-bound".
func (r Role) String() string {
	if names := [...]string{"estimated", "fixed", "on-bound", "undetermined"}; int(r) < len(names) {
		return names[r]
	}
	return "role-" + strconv.Itoa(int(r))
}
