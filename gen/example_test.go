package gen_test

import (
	"fmt"
	"log"

	"github.com/optgen/optgen/gen"
)

// Load checks a spec. Its Files are what the command generate writes.
func ExampleLoad() {
	const spec = `
data: [t, y]
parameters: {a: {}, k: 1}
model: y ~ a*exp(-k*t)
`
	model, err := gen.Load("cooling.yaml", []byte(spec), gen.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("package", model.Name, "has", len(model.Params), "parameters")
	// Output: package cooling has 2 parameters
}

// An error gives the place of each fault.
func ExampleLoad_error() {
	_, err := gen.Load("line.yaml", []byte("data: [x, y]\nparameters: {slope: 1}\nmodel: y ~ slop*x\n"), gen.Options{})
	fmt.Println(err)
	// Output: line.yaml:3:12: unknown name "slop"; did you mean "slope"?
}
