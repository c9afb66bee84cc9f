//go:build purego

package runner

const builtPureGo = true
