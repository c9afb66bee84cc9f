//go:build !purego

package runtime

import (
	"os"
	"strings"
)

func cpuid(leaf, subleaf uint32) (a, b, c, d uint32)
func xgetbv() (low uint32)

var hasAVX2, hasAVX512 = detect().allow(os.Getenv("GODEBUG"))

// AVX2 reports whether the AVX2 kernels can run: the processor has AVX2 and
// FMA, the operating system saves the vector registers, and GODEBUG allows them.
func AVX2() bool { return hasAVX2 }

// AVX512 reports whether the AVX-512 kernels can run too. They need its F, DQ and VL
// parts and BMI2, on the same terms as AVX2. GODEBUG=cpu.avx512f=off turns them off.
func AVX512() bool { return hasAVX512 }

// features is what the processor and the operating system say of themselves.
type features struct {
	basic    uint32 // CPUID leaf 1, ECX
	extended uint32 // CPUID leaf 7, EBX
	saved    uint32 // XCR0: the registers that the operating system saves
}

// The bits of features.
const (
	fma, osxsave, avx           = 1 << 12, 1 << 27, 1 << 28
	avx2, bmi2                  = 1 << 5, 1 << 8
	avx512f, avx512dq, avx512vl = 1 << 16, 1 << 17, 1 << 31
	savesXMMAndYMM              = 1<<1 | 1<<2
	savesMasksAndZMM            = 1<<5 | 1<<6 | 1<<7
)

func detect() (f features) {
	if leaves, _, _, _ := cpuid(0, 0); leaves < 7 {
		return f
	}
	_, _, f.basic, _ = cpuid(1, 0)
	_, f.extended, _, _ = cpuid(7, 0)
	// XGETBV faults unless the operating system has turned it on.
	if f.basic&osxsave != 0 {
		f.saved = xgetbv()
	}
	return f
}

func (f features) has(needed features) bool {
	return features{f.basic & needed.basic, f.extended & needed.extended, f.saved & needed.saved} == needed
}

// allow reports which kernels can run, under the settings of GODEBUG.
func (f features) allow(godebug string) (withAVX2, withAVX512 bool) {
	withAVX2 = f.has(features{fma | osxsave | avx, avx2, savesXMMAndYMM}) && !turnedOff(godebug, "cpu.avx", "cpu.avx2", "cpu.fma")
	return withAVX2, withAVX2 && f.has(features{0, bmi2 | avx512f | avx512dq | avx512vl, savesMasksAndZMM}) &&
		!turnedOff(godebug, "cpu.bmi2", "cpu.avx512f", "cpu.avx512dq", "cpu.avx512vl")
}

// turnedOff reports whether settings such as cpu.avx2=off forbid any of the
// extensions. As in Go's own runtime, the last setting for each counts.
func turnedOff(godebug string, extensions ...string) bool {
	for _, extension := range extensions {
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
