package output

import (
	"slices"
	"strings"
	"testing"
)

type recorder []string

func (r *recorder) Write(b []byte) (int, error) {
	*r = append(*r, string(b))
	return len(b), nil
}

func TestAStreamWritesWholeLinesThatAPipeTakesAtOnce(t *testing.T) {
	lines := strings.Repeat("1.25,2.5\n", 2000)
	text := lines + strings.Repeat("x", 9000) + "\n" + lines + "unfinished"
	for _, size := range []int{1, 7, 4096, len(text)} {
		var writes recorder
		s := NewStream(&writes)
		for part := range slices.Chunk([]byte(text), size) {
			if n, err := s.Write(part); n != len(part) || err != nil {
				t.Fatal(n, err)
			}
		}
		for _, w := range writes {
			if !strings.HasSuffix(w, "\n") || len(w) > atomicWrite() && strings.Count(w, "\n") > 1 {
				t.Fatalf("parts of %d give a write of %d bytes that ends in %q", size, len(w), w[len(w)-1:])
			}
		}
		if err := s.Flush(); err != nil || strings.Join(writes, "") != text {
			t.Errorf("parts of %d change the text, or %v", size, err)
		}
	}
}
