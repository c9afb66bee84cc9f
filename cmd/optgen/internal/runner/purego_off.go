//go:build !purego

package runner

const builtPureGo = false
