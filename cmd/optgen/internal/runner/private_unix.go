//go:build unix

package runner

import (
	"io/fs"
	"os"
	"syscall"
)

// private reports whether only this user can write to a file.
func private(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Getuid() && info.Mode()&0o022 == 0
}
