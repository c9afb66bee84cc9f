// Package runnertest serves tests that build models' programs.
package runnertest

import (
	"os"
	"path/filepath"
	"testing"
)

// Cache returns a folder for OPTGEN_CACHE that has no program. Go's build cache knows a package by its folder, so the
// sources are laid over that of the usual cache where it can be linked to. The runtime is then compiled once for all the tests.
func Cache(t *testing.T) string {
	t.Helper()
	const module = "optgen-module"
	dir := t.TempDir()
	if home, err := os.UserCacheDir(); err == nil && os.MkdirAll(filepath.Join(home, "optgen", module), 0o777) == nil {
		_ = os.Symlink(filepath.Join(home, "optgen", module), filepath.Join(dir, module)) // without it the test only takes longer
	}
	return dir
}
