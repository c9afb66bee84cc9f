package asm

import "testing"

func TestJoinRuns(t *testing.T) {
	for code, want := range map[string]string{
		"\tADD 1\n\tADD 2\n\tMUL 3\n":                          "\tADD 1; ADD 2\n\tMUL 3\n",
		"\tA 1\n\tA 2\n\tA 3\n\tA 4\n\tA 5\n":                  "\tA 1; A 2; A 3; A 4\n\tA 5\n",
		"\tADD 1\n\nloop:\n\tADD 2\n\n\t// a\n\t// b\n":        "\tADD 1\n\nloop:\n\tADD 2\n\n\t// a\n\t// b\n",
		"\tWORD $1 // f a\n\tWORD $2 // f b\n\tWORD $3 // g\n": "\tWORD $1; WORD $2 // f a; f b\n\tWORD $3 // g\n",
	} {
		if got := joinRuns(code); got != want {
			t.Errorf("%q gives %q, want %q", code, got, want)
		}
	}
}
