package shake

import (
	"strings"
	"testing"
)

func TestFoldLeavesNothingUnreachable(t *testing.T) {
	for body, reachable := range map[string]bool{
		"if on {\nreturn\n}":                                               false,
		"if a {\nreturn\n} else if on {\nreturn\n}":                        false,
		"switch {\ncase a:\nreturn\ncase on:\nreturn\n}":                   false,
		"if a {\nreturn\n}":                                                true,
		"if off {\nreturn\n} else if a {\nreturn\n}":                       true,
		"switch {\ncase a:\nreturn\ncase off:\nreturn\n}":                  true,
		"switch {\ncase a:\ncase on:\nreturn\n}":                           true,
		"switch {\ncase a:\nif b {\nbreak\n}\nreturn\ncase on:\nreturn\n}": true,
	} {
		text := "package p\n\nfunc f() {\n" + body + "\nafter()\n}\n"
		got, err := Fold([]Source{{"p.go", text}}, map[string]string{"on": "true", "off": "false"})
		if err != nil || strings.Contains(got[0].Text, "after()") != reachable {
			t.Errorf("%s\nbecame (error %v)\n%s", text, err, got)
		}
	}
}
