//go:build !unix

package runner

import "os/exec"

// cancelWithChildren has nothing to do where Ctrl-C reaches every process of a console.
func cancelWithChildren(*exec.Cmd) {}
