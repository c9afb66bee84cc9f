package gen_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var (
	stackSeed = flag.Uint64("stack.seed", 1, "the seed of the random models")
	stackDir  = flag.String("stack.dir", "", "lay the test of FitStack out in this folder and keep it, for an emulator")
)

// A shape has a position m and a width w. testdata/stack tells a parameter's units by its first letter.
var stackShapes = []string{
	"exp(-0.5*((x - m)/w)^2)", "1/(1 + ((x - m)/w)^2)", "logistic(2*(x - m)/w)", "erfc((x - m)/w)", "1/cosh((x - m)/w)",
	"2 + atan((x - m)/w)", "exp(-(x - origin)/w)*(2 + sin((x - m)/(2*step)))", "1/(1 + ((x - origin + step)/(m - origin))^(3*step/w))",
}

// stackFeatures has the keys that make each model differ, and the bounds of its w.
var stackFeatures = []struct{ keys, bounds string }{
	{"", ""},
	{"sigma: s\nwhere: x > origin + step/2\nlinear: none", ", min: 0"},
	{"loss: poisson\nmissing: skip", ""},
	{"sigma: s\nloss: {huber: 2}", ", min: step/4, max: max(x) - min(x)"},
	{"sigma: sqrt(abs(y)*s)\nmissing: skip\nwhere: y < 1000*s", ", max: 1.2*step"},
	{"sigma: s\nloss: l1", ""},
}

func stackSpecs(random *rand.Rand) []string {
	var specs []string
	shapes := random.Perm(len(stackShapes))
	for i, feature := range stackFeatures {
		specs = append(specs, fmt.Sprintf(`data: [x, y, s]
inputs: [origin, step]
parameters:
  a: {start: max(y) - min(y)}
  m: {start: origin + 4.5*step}
  w: {start: 1.1*step%s}
  c: {start: min(y)}
model: y ~ a*(%s) + c
%s
`, feature.bounds, stackShapes[shapes[i]], feature.keys))
	}
	// On an even grid this one's exponential is a running product.
	specs = append(specs, `data: [x, y, s]
inputs: [origin, step]
parameters: {a: {start: max(y)}, w: {start: step}, c: {start: min(y)}}
model: y ~ a*exp(-(x - origin)/w) + c
`)
	return append(specs, "data: [y]\nparameters: {c: {}}\nmodel: y ~ c\n")
}

// TestStack runs testdata/stack, which holds FitStack to Fit on random models, on each kernel that this processor has.
func TestStack(t *testing.T) {
	m, targets := newModule(t, *stackDir), ""
	if t.Parallel(); *stackDir == "" {
		targets = ownTargets()
	}
	if err := os.CopyFS(m.dir, os.DirFS("../testdata/stack")); err != nil {
		t.Fatal(err)
	}
	shim, err := os.ReadFile("../testdata/stack/shim.go.txt")
	if err != nil {
		t.Fatal(err)
	}
	for i, src := range stackSpecs(rand.New(rand.NewPCG(*stackSeed, 0))) {
		name := fmt.Sprint("m", i)
		m.write(t, name+".yaml", "name: "+name+"\n"+src)
		m.generate(t, filepath.Join(m.dir, name+".yaml"), "", targets)
		m.write(t, name+"_test.go", strings.NewReplacer("NAME", name, "SPEC", fmt.Sprintf("%q", src)).Replace(string(shim)))
	}
	m.testOnEachKernel(t, ".", "-test.short")
}
