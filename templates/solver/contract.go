package solver

// This file states what the templates expect of the model's half of a package, which package plan decides and package
// gocode prints. It is not copied. standin_model.go has an example of each declaration, with its signature.
//
// # Flags
//
// Each is a constant. A condition on one is folded away, with the code that it turns off, so
// a model needs to declare only what the remaining code names.
//
//	hasData, hasInputs     the spec has columns; it has inputs
//	hasModel               it has a left and a right side for each residual
//	observesColumn         the left side is one column, whose index is observedColumn
//	hasResiduals           the cost is made of residuals; otherwise hasObjective
//	hasDerived             there are derived values
//	hasBounds              some parameter has a bound, in the vectors lower and upper
//	computesBounds         some bound depends on the data, so boundsOf gives them all
//	hasConstraints         there are constraints
//	hasCovariance          the observations have a covariance matrix
//	hasShifts              some predictors have errors of their own
//	hasLoss                the cost is a smooth loss other than squares
//	absoluteSigma          standard errors are not scaled by the scatter
//	checksObservations     finite columns may still give a faulty left side or sigma
//	selects                some rows may be left out; with selectsInGo, prepare reads their marks from the cache
//	hasTracks              some values depend on the earlier rows; with convolves, through expconv
//	integrates             there are differential equations; with ratesAreTimed, a rate uses the time
//
//	iterates               a fit begins with the generated iteration
//	damps                  that has parameters which it does not project out
//	unrolled               it has the kernels step and damp; otherwise it uses the loops of large_*.go
//	keepsErrors            its last pass gives the standard errors
//	minimises              a general minimiser runs; with sumsObjective its cost is a sum of one formula for each row
//	isPolyhedral           the loss is l1 or linf
//	needsMemory            the library needs memory for each row
//	hasPass, hasPrepare    there is a fused pass; there is work on the data alone, from the columns that prepared marks
//	tallies                there is a kernel for the residuals in order
//	stacks                 FitStack has kernels of its own, in stackKernels
//	vectorised             the passes have assembly
//	hasCurvature           the residuals' second derivatives are generated, and with hasHessian the objective's
//	widens                 a row that is not finite can be redone in wide numbers
//
// # Sizes and tables
//
//	NumParams, numColumns, numInputs, numDerived, numConstraints, numShifts   count those parts of the spec
//	perRow, leastRows          the residuals of a row; the fewest rows that can determine the parameters
//	blockRows, numCached       the most rows in one call of a kernel; the columns of the cache
//	numSums                    the results of a pass, of which the last is NaN if the data are flawed
//	numBasis, numTerms         the basis columns, and the terms that make the Jacobian's columns of them
//	numShifted, numShared      the results of shiftedRow and of sharedRow
//	numArguments, numResults   the room that the library's requests need
//	numTracks                  the further columns of a dynamic model, in Data.tracks
//	numConvolutions            the calls of expconv, whose tracks begin at firstConvolutionTrack
//	numSignals                 their inputs, which signalOf assigns to them and signalNames names
//	numStates, numSolution     the differential equations; with their sensitivities to numStateParams parameters
//	numStateArguments          what their routines read: numStateColumns columns, numSwitches sides and numStateConstants constants
//	numJacobian, numSwitching  the results of those routines; solve.System explains them, and numClocks
//	timeColumn, stateColumns   the indices of the time, and of the columns that the rates read
//	observedStates             the states that have tracks, which begin at firstStateTrack
//	integrationTolerance       the relative error of a step, or roughTolerance in a rough pass
//	method                     the name of the first method, for the trace
//	model                      the description for the library, a solve.Model
//
// The loops of large_*.go also need numFree, numProjected, isLinear, loneTerms, the tables unknowns
// and firstBasis, and the thresholds that the kernels of a small model have built in.
//
// # Types
//
// Params, Mask, Derived and Data have the spec's names. The templates see the first three as arrays, through vector, copyTo,
// array, paramsOf and derivedOf. They see Data through columns, inputs, covariance, observed, rows and shortest.
// state is a struct of float64s alone, which begins with the point x. solve.State says what its fields mean.
//
// # Routines
//
// They are plain Go, for one row or one point. problem.Request says what the library asks of each.
//
//	startOf, boundsOf                     the spec's starts and bounds, from the first n rows
//	selected, observe, shiftSigmas        whether a row is fitted; its left sides and sigmas; its predictors' errors
//	predictRow, residualRow               its right sides; its residuals
//	equationRow, limitRow                 their gradients and rounding errors; the same with zero times anything as zero
//	wideRow, widePrediction               equationRow and predictRow in numbers that cannot overflow
//	addCurvature, lossAt, shiftedRow      the residuals' Hessians; the loss's terms; the equation with shifted predictors
//	termValue, termRounding               a row's term of an objective, and its rounding error
//	addTermGradient, addTermHessian       its derivatives, of which addLimitGradient and addLimitHessian are the limit forms
//	addCommonTerms                        the terms of an objective's pass that are the same on every row
//	constraintEquations                   the constraints, whose Hessians addConstraintCurvature adds
//	derivedEquations, coefficients        the derived values; the coefficients of model.Terms
//	signalRow, convolutionArguments       the convolutions' inputs and times; their rates and delays
//	stateStart, stateRates                where an integration begins; the rates of the states and their sensitivities
//	stateJacobian, stateSwitching         the rates' derivatives by the states; the switches between their branches
//	sharedRow                             what the curves of a stack share in a row
//
// # Kernels
//
// They work on a state. Each name runs the fastest form that the processor has, and the name with Go after it the portable one.
//
//	prepare    fills the cache for a block of rows
//	pass       leaves that block's sums at x in the state
//	step       judges the pass, and moves x on by a Gauss-Newton step
//	damp       follows step, and gives a damped fit a Levenberg-Marquardt step instead
//	tally      writes a block's residuals, and sums what the statistics need
//	stdErrGo   takes the standard errors from a pass that converged
//
// stepLanes and dampLanes serve the first vectorLanes() of mostLanes states at once. If that is 0 they serve the first.
