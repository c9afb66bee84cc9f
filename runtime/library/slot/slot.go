// Package slot lays out the state on which a model's kernels work. The generator and the library both follow it,
// so its constants keep their values for good.
//
// A state is an array of slots, and a slot has one number for each lane. With n parameters it begins with
//
//	n slots          the point of the next pass
//	Scalars slots    those that are named below
//	n slots each     Best, Start, Hold, Norms and StdErr
//	2 slots each     the derived values of a model with a stack, and their standard errors
//
// and the rest is the kernels' own. S stands for twice the cost.
package slot

// Lanes is the number of fits that a state can hold. A slot fills a cache line, and the widest vector.
const Lanes = 8

// Slot has a number for each lane. In float32 the same bytes hold twice as many.
type Slot = [Lanes]float64

// The scalars, counted from the end of the point.
const (
	// Tolerance is the share of S under which a predicted reduction ends the fit.
	Tolerance = iota
	// Dither is the share of S by which a long step is turned aside, so that none stays on a line of symmetry.
	Dither
	// Doubtful is 1 if the standard errors must come from the library, and otherwise 0.
	Doubtful
	// Phase says what the lane does next.
	Phase
	// Cost is S at Best, or +Inf until a pass is accepted. RSS is the plain sum of squares there, under a loss.
	Cost
	RSS
	// Volume is about log₂ det(JᵀJ) at Best, or -Inf at a start.
	Volume
	// Predicted is the reduction of S that is predicted for the next pass.
	Predicted
	// Secant is what was predicted for the last pass, if its step serves as a secant. It is -1 if only earlier ones do, and 0 if none does.
	Secant
	// Blend is the share of reweighting in a loss's curvature: 1 at a start, and 0 for Newton's method. It may also be Weighing.
	Blend
	// Accepted is 1 if the last pass of a fit that is not Undamped was, and otherwise 0. The remaining scalars describe that pass.
	Accepted
	// Gap is the reduction of S that the Gauss-Newton step predicts, and Rounding what rounding the parameters does to S.
	Gap
	Rounding
	// Singular is 1 if the normal equations have lost rank, and otherwise 0.
	Singular
	// Variance is S over the number of residuals.
	Variance
	// Accuracy is the relative error that the next pass allows each step of an integration.
	Accuracy
	// Leeway is the Accuracy that would change S by its own size, at a minimum that an undamped step has reached. Otherwise it is zero.
	Leeway
	// Scalars is their number.
	Scalars
)

// The vectors that follow the scalars, in order.
const (
	// Best is the last point that was accepted. Once the fit has converged it is the answer.
	Best = iota
	// Start is where the fit began.
	Start
	// Hold is +Inf for a parameter that is held, and otherwise 0.
	Hold
	// Norms has the greatest norms that the Jacobian's columns have had, in the phase Damped. Before that a kernel may borrow it.
	Norms
	// StdErr has the standard errors.
	StdErr
)

// Weighing is the Blend of a pass that has the weights of the standard errors. So has any pass in the phase Converged.
const Weighing = 2

// The values of Phase.
const (
	// Undamped takes Gauss-Newton steps.
	Undamped = iota
	// Damped takes Levenberg-Marquardt steps, from a quadratic model at Best.
	Damped
	// Retrying has no such model yet, and has had a step fail.
	Retrying
	// Cautious has none yet either, and damps its first step heavily.
	Cautious
	// Troubled has had an undamped pass that calls for a damped step. It waits for the kernel that takes one.
	Troubled
	// Converged is at a well-conditioned minimum. No kernel changes a lane in this phase or a later one.
	Converged
	// Doubted is at what only the library can judge: a minimum with a corner close by, or an exact fit that is not regular.
	Doubted
	// Idle has no fit.
	Idle
)
