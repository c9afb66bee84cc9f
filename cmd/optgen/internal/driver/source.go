package driver

import "embed"

// Source holds the files that are compiled into a model's program.
//
//go:embed batch.go brief.go diagnose.go intervals.go model.go protocol.go serve.go shared.go stack.go timing.go
var Source embed.FS
