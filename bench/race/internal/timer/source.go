package timer

import "embed"

// Source holds the files that are compiled into the race's Go program.
//
//go:embed timer.go rough.go
var Source embed.FS
