//go:build linux || darwin

package stack

import (
	"os"
	"syscall"
	"testing"
	"unsafe"
)

// guarded returns a copy of the values that cannot be written, and that ends at a page that cannot be read.
func guarded[T any](t *testing.T, values []T) []T {
	t.Helper()
	page, bytes := os.Getpagesize(), len(values)*int(unsafe.Sizeof(values[0]))
	end := (bytes/page + 1) * page
	memory, err := syscall.Mmap(-1, 0, end+page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Munmap(memory) })
	result := unsafe.Slice((*T)(unsafe.Pointer(&memory[end-bytes])), len(values))
	copy(result, values)
	if syscall.Mprotect(memory[:end], syscall.PROT_READ) != nil || syscall.Mprotect(memory[end:], syscall.PROT_NONE) != nil {
		t.Fatal("cannot protect the pages")
	}
	return result
}
