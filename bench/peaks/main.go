// Command peaks times sums of Gaussian peaks with many parameters against the generic solver of `optgen bench`.
//
//	go run ./bench/peaks -sizes 30,60,100
//
// It generates a package for each size, and runs the program in testdata on them.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"

	"github.com/optgen/optgen/bench/internal/scratch"
)

func main() {
	log.SetFlags(0)
	list := flag.String("sizes", "12,13,14,15,16,17,18,19,20,21,30,60,100", "the numbers of parameters")
	keep := flag.String("keep", "", "write the module to this folder and keep it, for a profiler")
	flag.Parse()
	var sizes []int
	for word := range strings.SplitSeq(*list, ",") {
		size, err := strconv.Atoi(word)
		if err != nil || size < 3 {
			log.Fatalf("peaks: -sizes has %q, which is not a number from 3 on", word)
		}
		sizes = append(sizes, size)
	}
	if err := module(sizes).Go(*keep, os.Stdout, "run", "."); err != nil {
		log.Fatal("peaks: ", err)
	}
}

func module(sizes []int) scratch.Module {
	m := scratch.Module{Files: []string{"bench/peaks/testdata/*"}, Made: map[string]string{}}
	var imports, models string
	for _, size := range sizes {
		name := fmt.Sprint("peaks", size)
		m.Made[name+".yaml"] = spec(name, size)
		imports += fmt.Sprintf("import \"github.com/optgen/optgen/cmd/optgen/benchmark/%s\"\n", name)
		models += fmt.Sprintf("bind((*%s.Solver).Fit, %[1]s.Residuals, %[1]s.Jacobian),\n", name)
	}
	m.Made["models.go"] = "package main\n" + imports + "var models = []model{\n" + models + "}\n"
	return m
}

// spec has as many peaks as the size allows, and a polynomial background for the rest.
func spec(name string, size int) string {
	var params, terms []string
	for i := range size / 3 {
		params = append(params, fmt.Sprintf("a%d: {}, m%[1]d: {}, w%[1]d: {}", i))
		terms = append(terms, fmt.Sprintf("a%d*exp(-0.5*((x - m%[1]d)/w%[1]d)^2)", i))
	}
	for i := range size % 3 {
		params, terms = append(params, fmt.Sprintf("b%d: {}", i)), append(terms, fmt.Sprintf("b%d*x^%[1]d", i))
	}
	return fmt.Sprintf("name: %s\ndata: [x, y]\nparameters: {%s}\nmodel: y ~ %s\n", name, strings.Join(params, ", "), strings.Join(terms, " + "))
}
