package spec

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func TestWaysOfSavingAFile(t *testing.T) {
	const clean = "data: [t, y] # in µs\nparameters:\n τ:\n  start: 2\nmodel: y ~ exp(-t/τ)\n - 1\n"
	const want = "column t; column y; param τ; from 2; model y ~ exp(-t/τ) - 1; residuals [exp(-t/τ) - 1 - y]"
	replace := func(from, to string) func(string) string {
		return func(s string) string { return strings.ReplaceAll(s, from, to) }
	}
	as := func(e encoding.Encoding) func(string) string {
		return func(s string) string { return encode(t, e, s) }
	}
	for name, save := range map[string]func(string) string{
		"UTF-8 with a mark":       as(utf16.UTF8BOM),
		"UTF-16LE":                as(utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)),
		"UTF-16BE":                as(utf16.UTF16(utf16.BigEndian, utf16.UseBOM)),
		"UTF-16LE without a mark": as(utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)),
		"UTF-16BE without a mark": as(utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)),
		"UTF-32LE":                as(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"UTF-32BE":                as(utf32.UTF32(utf32.BigEndian, utf32.UseBOM)),
		"CRLF":                    replace("\n", "\r\n"),
		"CR":                      replace("\n", "\r"),
		"tabs":                    replace(" ", "\t"),
		"no-break spaces":         replace(" ", "\u00a0"),
		"trailing space":          replace("\n", " \t \n"),
		"no last line end":        strings.TrimSpace,
		"DOS end of file":         func(s string) string { return s + "\x1a" },
	} {
		if m, err := Parse("spec.yaml", []byte(save(clean)), ""); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := describe(m); got != want {
			t.Errorf("%s: got %s", name, got)
		}
		_, err := Parse("spec.yaml", []byte(save(strings.Replace(clean, "τ)", "τ) + q", 1))), "")
		if err == nil || !strings.HasPrefix(err.Error(), `spec.yaml:5:24: unknown name "q"`) {
			t.Errorf("%s, with a mistake: got %v", name, err)
		}
	}
}

func TestFilesThatAreNotText(t *testing.T) {
	for file, want := range map[string]string{
		encode(t, charmap.Windows1252, smallSpec+"description: 5 µs\n"): "spec.yaml:3:16: byte 0xB5 is not UTF-8; save the spec as UTF-8",
		"PK\x03\x04\x14": "spec.yaml:1:3: unexpected control character U+0003; a spec is a YAML text file",
	} {
		if _, err := Parse("spec.yaml", []byte(file), ""); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// TestPlacesInEveryStyleOfScalar hides an unknown name in a formula, laid out at random, and finds it again by searching the file.
func TestPlacesInEveryStyleOfScalar(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		style := rapid.SampledFrom([][2]string{
			{"", ""}, {"", "  # é"}, {"\n    ", ""}, {"'", "'"}, {`"`, `" # é`}, {"&x ", ""},
			{"[", "]"}, {"[1, '", "', 2]"}, {"\n  - ", "\n  - 1"}, {"|\n   ", ""}, {">-  # é\n\n   ", "\n"},
		}).Draw(t, "style")
		gaps := []string{"", " ", "   ", "\t", "\n    ", "  \n       ", "\n\n\n\n\n\n    "}
		words := strings.Fields("τ - max( 𝜆 , -τ ) * c[1] - c[0] + τ")
		if style[0] == `"` {
			gaps = append(gaps, `\t`, `\x20`, "\\\n    ")
			words[0], words[3] = `\u03c4`, `\U0001D706`
		}
		words[rapid.SampledFrom([]int{0, 3, 8, 12}).Draw(t, "place")] = "wrong"
		text := "parameters: {τ: 1, 𝜆: 2, c: {size: 2}}  # é\nresiduals: " + style[0] + words[0]
		for _, word := range words[1:] {
			text += rapid.SampledFrom(gaps).Draw(t, "gap") + word
		}
		text += style[1] + rapid.SampledFrom([]string{"", "\n", "\nmethod: lm\n"}).Draw(t, "end")

		before, _, _ := strings.Cut(text, "wrong")
		lines := strings.Split(before, "\n")
		want := fmt.Sprintf(`spec.yaml:%d:%d: unknown name "wrong"; the names here are τ, 𝜆, c`, len(lines), len([]rune(lines[len(lines)-1]))+1)
		if _, err := Parse("spec.yaml", []byte(text), ""); err == nil || err.Error() != want {
			t.Fatalf("%s\ngot %v\nwant %s", text, err, want)
		}
	})
}
