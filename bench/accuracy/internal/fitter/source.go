package fitter

import "embed"

// Source holds the file that is compiled into the program that fits.
//
//go:embed fitter.go
var Source embed.FS
