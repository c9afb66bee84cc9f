//go:build !purego

package runtime

import "testing"

func TestGODEBUGTurnsTheKernelsOff(t *testing.T) {
	for godebug, want := range map[string]bool{
		"": false, "gctrace=1,cpu.avx2=off": true, "cpu.all=off": true, "cpu.fma=off": true, "cpu.avx512f=off": false,
		"cpu.avx2=off,cpu.all=on": false, "cpu.all=off,cpu.avx2=on": true,
	} {
		if turnedOff(godebug) != want {
			t.Errorf("GODEBUG=%s: got %v", godebug, !want)
		}
	}
}
