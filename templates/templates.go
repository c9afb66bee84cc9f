// Package templates holds the solvers' source for the generator.
//
// The folder solver is a real package: it compiles, lints and is tested against
// a stand-in model, in the files named standin*. The generator writes a real
// model in their place, removes the code that the model's constants turn off, and
// keeps what its exported functions still reach. A declaration that is exported
// only for some models has the directive //optgen:if and the name of a constant.
package templates

//go:generate go test ../gen -run TestStandInIsCurrent -update

import "embed"

// Solver holds the files of the folder solver.
//
//go:embed solver/*.go
var Solver embed.FS
