// Package templates holds the solvers' source for the generator.
//
// The folder solver has the part of a generated package that is written by hand: the API, the calls
// of the kernels, and the link to the library. It is a real package, which compiles and lints against a
// generated stand-in model in the files named standin*. It is tested through the packages that the suites
// in testdata generate. Its file contract.go says what it expects of a model.
//
// The generator puts a real model in the stand-in's place, removes the code that the model's constants turn
// off, and keeps what the exported declarations still reach. One that is exported only for some models has the
// directive //optgen:if and the name of a constant. A field marked //optgen:optional is dropped if nothing uses it.
package templates

//go:generate go test ../gen -run TestStandInIsCurrent -update

import "embed"

// Solver holds the files of the folder solver.
//
//go:embed solver/*.go
var Solver embed.FS
