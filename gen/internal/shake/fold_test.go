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

func TestFoldTagsASwitchOnOneVariable(t *testing.T) {
	text := "package p\n\nfunc f() {\nswitch {\ncase on && v == q.A:\na()\ncase off && w == q.B:\nb()\ncase v == q.C:\nc()\n}\n}\n"
	got, err := Fold([]Source{{"p.go", text}}, map[string]string{"on": "true", "off": "false"})
	if want := "switch v {\ncase q.A:\na()\ncase q.C:\nc()\n}"; err != nil || !strings.Contains(got[0].Text, want) {
		t.Errorf("got %v, and the error %v", got, err)
	}
}
