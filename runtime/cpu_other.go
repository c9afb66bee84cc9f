//go:build !amd64 || purego

package runtime

// AVX2 reports whether the assembly kernels can run, which in this build they cannot.
func AVX2() bool { return false }
