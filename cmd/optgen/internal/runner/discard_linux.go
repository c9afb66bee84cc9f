package runner

import (
	"os"
	"syscall"
	"unsafe"
)

// discard gives the whole pages of b back to the system. They then read as zeros.
func discard(b []byte) {
	page := os.Getpagesize()
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) & uintptr(page-1))
	if n := (len(b) - skip) / page * page; n > 0 {
		_ = syscall.Madvise(b[skip:skip+n], syscall.MADV_DONTNEED) // a failure only costs memory
	}
}
