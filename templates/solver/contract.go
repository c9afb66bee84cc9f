package solver

// This file states what the templates expect of the model's half of a package, which package plan decides and package
// gocode prints. It is not copied. standin_model.go has each declaration, with its signature and a comment on its meaning.
//
// # Constants
//
// Flags such as hasLoss say what the model has, and sizes such as numSums how much of it. A condition on a flag is folded
// away with the code that it turns off, so a model declares only what the remaining code names. Constants that end in At
// are the indices of slots in the state, which package slot lays out.
//
// # Types
//
// Params, Mask, Derived and Data have the spec's names. The templates see the first three as arrays, through vector, copyTo,
// array, paramsOf and derivedOf. They see Data through columns, inputs, covariance, tables, observed, rows and shortest, and make one by dataOf.
//
// # Routines
//
// Functions such as equationRow are plain Go, for one row or one point. link.go serves the library's requests with them.
//
// # Kernels
//
// They work on a state. Each name runs the fastest form that the processor has, and the name with Go after it the portable one.
// The first three serve one lane, with its rows in a vector. The others serve vectorLanes() lanes, or one if that is 0.
//
//	prepare     fills the cache for a block of rows
//	pass        leaves that block's sums at x in the state
//	block       writes its residuals and their derivatives, for the library
//	step        judges an undamped fit's pass, and moves x on by a Gauss-Newton step; stepAlone does so for one lane
//	accelerate  follows step at a tight tolerance, and corrects x by secants
//	damp        judges any other pass, and moves x on by a Levenberg-Marquardt step
//	stdErrors   takes the standard errors from the last pass of a fit that has converged
