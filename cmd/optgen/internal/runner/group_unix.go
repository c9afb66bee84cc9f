//go:build unix

package runner

import (
	"os/exec"
	"syscall"
)

// cancelWithChildren makes a cancelled command take its children with it. The go
// command would leave its compilers running, and a wrapper script its go command.
func cancelWithChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
