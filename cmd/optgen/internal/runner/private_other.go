//go:build !unix

package runner

import "io/fs"

// private is true where each user has a temporary folder of their own.
func private(fs.FileInfo) bool { return true }
