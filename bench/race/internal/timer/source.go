package timer

import "embed"

// Source holds the file that is compiled into the race's Go program.
//
//go:embed timer.go
var Source embed.FS
