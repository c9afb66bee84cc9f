//go:build !amd64 || purego

package runtime

// AVX2 reports whether the AVX2 kernels can run, which in this build they cannot.
func AVX2() bool { return false }

// AVX512 reports whether the AVX-512 kernels can run, which in this build they cannot.
func AVX512() bool { return false }
