//go:build !purego

package runtime

import (
	"os"
	"strings"
)

func cpuid(leaf, subleaf uint32) (a, b, c, d uint32)
func xgetbv() (low uint32)

var hasAVX2 = detectAVX2() && !turnedOff(os.Getenv("GODEBUG"))

// AVX2 reports whether the assembly kernels can run: the processor has AVX2 and
// FMA, the operating system saves the vector registers, and GODEBUG allows them.
func AVX2() bool { return hasAVX2 }

func detectAVX2() bool {
	const (
		fma, osxsave, avx = 1 << 12, 1 << 27, 1 << 28 // leaf 1, ECX
		avx2              = 1 << 5                    // leaf 7, EBX
		savesXMMAndYMM    = 1<<1 | 1<<2               // XCR0
	)
	if leaves, _, _, _ := cpuid(0, 0); leaves < 7 {
		return false
	}
	// XGETBV faults unless the operating system has turned it on.
	if _, _, c, _ := cpuid(1, 0); c&(fma|osxsave|avx) != fma|osxsave|avx || xgetbv()&savesXMMAndYMM != savesXMMAndYMM {
		return false
	}
	_, b, _, _ := cpuid(7, 0)
	return b&avx2 != 0
}

// turnedOff reports whether settings such as cpu.avx2=off forbid an extension that
// the kernels use. As in Go's own runtime, the last setting for each counts.
func turnedOff(godebug string) bool {
	for _, extension := range [...]string{"cpu.avx", "cpu.avx2", "cpu.fma"} {
		off := false
		for setting := range strings.SplitSeq(godebug, ",") {
			if name, value, _ := strings.Cut(setting, "="); (name == extension || name == "cpu.all") && (value == "on" || value == "off") {
				off = value == "off"
			}
		}
		if off {
			return true
		}
	}
	return false
}
