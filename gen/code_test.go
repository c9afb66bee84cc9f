package gen_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestPackageCommentShowsTheFormulas(t *testing.T) {
	chain := "parameters: {a: 1}\nobjective: v99" + strings.Repeat(" + a", 500) + "\nlet:\n  v0: a\n"
	for i := range 99 {
		chain += fmt.Sprintf("  v%d: sin(v%d)\n", i+1, i)
	}
	for src, want := range map[string]string{
		decay: "//\ty ~ a*exp(-k*t) + c\npackage",
		"parameters: {a: 1}\nlet: {u: a - 1}\nobjective: |\n  u^2\n    + a\nconstraints: [a >= 0]": "//\tu = a - 1\n//\tminimise u^2 + a\n//\tsubject to a >= 0\n",
		"data: [build]\nparameters: {a: 1}\nmodel: +build ~ a":                                     "//\t\"+build ~ a\"\n",
		chain: "//\tv11 = sin(v10)\n//\t...\n//\tv89 = sin(v88)\n",
	} {
		comment, _, _ := strings.Cut(files(t, src)["model.go"], "import")
		if !strings.Contains(comment, want) || len(comment) > 1500 {
			t.Errorf("want %q in a short comment:\n%s", want, comment)
		}
	}
}

func TestLocalsDoNotShadowPackages(t *testing.T) {
	code := files(t, "data: [library, y]\nparameters: {rt: 1, math: 1}\nmodel: y ~ rt*exp(math*library)")["model.go"]
	if found := regexp.MustCompile(`(?m)^\t+(\w+, )*(library|rt|math)(, \w+)* :=.*`).FindString(code); found != "" || !strings.Contains(code, "libraryVal") {
		t.Errorf("%q shadows a package in\n%s", found, code)
	}
}

func TestRoutinesHaveNoDeadStores(t *testing.T) {
	code := files(t, "data: [t, y]\nparameters: {a: {}, k: 1, c: {}}\nmodel: y ~ a*exp(-k*t) + c\nconstraints: [k <= 2]")["model.go"]
	for _, line := range regexp.MustCompile(`(?m)^\t(\w+(?:\[\d+\])*) = (.*)$`).FindAllStringSubmatch(code, -1) {
		if line[2] == "0" || line[2] == line[1] {
			t.Errorf("%s changes nothing", line[0])
		}
	}
	if !strings.Contains(code, "\tx[1] = 1\n") {
		t.Errorf("the start of k is not stored:\n%s", code)
	}
}
