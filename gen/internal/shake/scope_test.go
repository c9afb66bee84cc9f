package shake

import (
	"strings"
	"testing"
)

func TestFoldLeavesOtherNamesAlone(t *testing.T) {
	const before = `package p

import "other"

type T struct{ off bool }

func parameter(off bool) { if off { a() } }
func field(t T) T        { if t.off && other.F(x && !off) { a() }; return T{off: off} }
func local() {
	if off {
		gone()
	}
	if off := g(); off || x { a() }
	for _, method := range names { if method == "gn" { a() } }
}
`
	after := strings.NewReplacer("x && !off", "x", "\tif off {\n\t\tgone()\n\t}\n", "").Replace(before)
	got, err := Fold([]Source{{"p.go", before}}, map[string]string{"off": "false", "method": `"lm"`})
	if err != nil || got[0].Text != after {
		t.Errorf("%v\n%s", err, got)
	}
}

func TestPruneTellsMembersApart(t *testing.T) {
	bodies, _, err := Prune([]Source{{"p.go", `package p

import "other"

type A struct {
	work int //optgen:optional
}
type B struct {
	work dropped //optgen:optional
}
type box[T any] struct{ held T }
type stepper interface{ step() }
type dropped int

func Run(a A, b B, c box[int]) {
	a.run(a.work)
	c.open()
	var _ stepper = b
	other.Same(b).unresolved()
}

func (A) run(int) { keptByType() }
func (B) run(int) { droppedToo() }
func (B) step() { keptByInterface() }
func (B) unresolved() { keptByName() }
func (box[T]) open() { keptByOrigin() }

func keptByType() {}
func keptByInterface() {}
func keptByName() {}
func keptByOrigin() {}
func droppedToo() {}
`}})
	if err != nil {
		t.Fatal(err)
	}
	if text := bodies[0].Text; strings.Contains(text, "dropped") || strings.Count(text, "func keptBy") != 4 || !strings.Contains(text, "work int") {
		t.Error(text)
	}
}
