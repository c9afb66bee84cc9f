//go:build !purego

package runtime

import "testing"

// These are typical reports of a processor with AVX-512, and of one with AVX2 alone.
var (
	zen5    = features{0xfffa3203, 0xf1bf07ab, 0x2e7}
	haswell = features{0x7ffafbff, 0x000027ab, 0x7}
)

func TestGODEBUGTurnsTheKernelsOff(t *testing.T) {
	for godebug, want := range map[string][2]bool{
		"": {true, true}, "gctrace=1,cpu.avx2=off": {}, "cpu.all=off": {}, "cpu.fma=off": {},
		"cpu.avx2=off,cpu.all=on": {true, true}, "cpu.all=off,cpu.avx2=on": {},
		"cpu.avx512f=off": {true, false}, "cpu.avx512dq=off": {true, false}, "cpu.avx512vl=off": {true, false},
		"cpu.bmi2=off": {true, false}, "cpu.avx512bw=off": {true, true}, "cpu.avx512f=off,cpu.avx512f=on": {true, true},
	} {
		if narrow, wide := zen5.allow(godebug); [2]bool{narrow, wide} != want {
			t.Errorf("GODEBUG=%s: AVX2 %v and AVX-512 %v, want %v", godebug, narrow, wide, want)
		}
	}
}

func TestKernelsNeedTheProcessorAndTheSystem(t *testing.T) {
	for name, c := range map[string]struct {
		features
		want [2]bool
	}{
		"Haswell":                    {haswell, [2]bool{true, false}},
		"the system saves no ZMM":    {features{zen5.basic, zen5.extended, 0x7}, [2]bool{true, false}},
		"the system saves no YMM":    {features{zen5.basic, zen5.extended, 0x3}, [2]bool{}},
		"AVX-512 without its DQ":     {features{zen5.basic, zen5.extended &^ (1 << 17), zen5.saved}, [2]bool{true, false}},
		"FMA hidden by a hypervisor": {features{zen5.basic &^ (1 << 12), zen5.extended, zen5.saved}, [2]bool{}},
	} {
		if narrow, wide := c.allow(""); [2]bool{narrow, wide} != c.want {
			t.Errorf("%s: AVX2 %v and AVX-512 %v, want %v", name, narrow, wide, c.want)
		}
	}
}
