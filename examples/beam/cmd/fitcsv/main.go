// Fitcsv fits a model to each group of rows in CSV files, on Apache Beam.
//
// It exits with 0 if every fit converged, 1 if a fit failed or a line was
// malformed, and 2 if the pipeline could not run.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/flink"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/spark"

	"github.com/optgen/optgen/examples/beam/fit"
	"github.com/optgen/optgen/examples/beam/internal/loopback"
	rt "github.com/optgen/optgen/runtime"
)

// job is what the flags ask for.
type job struct {
	runner, model, input, output, by string
	columns                          []string
	options                          fit.Options
}

var efforts = map[string]rt.Effort{"quick": rt.Quick, "normal": rt.Normal, "thorough": rt.Thorough}

func main() {
	var j job
	flag.StringVar(&j.runner, "runner", "prism", "Beam's runner: prism, flink, spark or, with the build tag, dataflow")
	flag.StringVar(&j.model, "model", "", "the model: "+modelNames())
	flag.StringVar(&j.input, "input", "", "a `pattern` for the CSV files, each with a header")
	flag.StringVar(&j.output, "output", "", "the `folder` for results.csv, failures.csv and malformed.csv")
	flag.StringVar(&j.by, "by", "", "the `column` that names the groups")
	flag.Func("columns", "the `headers` of the model's columns and inputs, in order, with commas between (default: their names)", func(s string) error {
		j.columns = strings.Split(s, ",")
		return nil
	})
	flag.Float64Var(&j.options.Tolerance, "tolerance", 0, "stop when the cost would fall by less than this fraction")
	flag.IntVar(&j.options.MaxIterations, "max_iterations", 0, "the most steps of one fit")
	flag.IntVar(&j.options.MaxEvaluations, "max_evaluations", 0, "the most passes over the rows in one fit")
	flag.BoolVar(&j.options.StdErr, "stderr", false, "add the standard errors to results.csv")
	flag.Func("effort", "the `effort`: quick, normal (the default) or thorough", func(s string) error {
		effort, ok := efforts[s]
		if j.options.Effort = effort; !ok {
			return errors.New("it must be quick, normal or thorough")
		}
		return nil
	})
	flag.Func("fix", "the `parameters` that keep their start, with commas between", func(s string) error {
		j.options.Fixed = strings.Split(s, ",")
		return nil
	})
	flag.Parse()
	beam.Init() // On a worker this does not return.

	if flag.NArg() > 0 {
		quit(fmt.Errorf("unexpected argument %s: put the pattern of --input in quotes", flag.Arg(0)))
	}
	if (j.runner == "prism" || j.runner == "PrismRunner") && *jobopts.Endpoint == "" {
		quit(loopback.Confine())
	}
	lines, err := j.run(context.Background())
	quit(err)
	if lines == nil {
		return
	}
	fmt.Printf("%d converged, %d failed, %d malformed lines: see %s\n", lines[resultsFile], lines[failuresFile], lines[malformedFile], j.output)
	if lines[failuresFile]+lines[malformedFile] > 0 {
		os.Exit(1)
	}
}

func quit(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "fitcsv:", err)
		os.Exit(2)
	}
}

func modelNames() string { return strings.Join(slices.Sorted(maps.Keys(models)), ", ") }

// run returns the number of lines below the header in each output file, or nil
// if the runner has no metrics to give, as with --async.
func (j *job) run(ctx context.Context) (map[string]int64, error) {
	model, ok := models[j.model]
	switch {
	case j.model == "" || j.input == "" || j.output == "" || j.by == "":
		return nil, errors.New("--model, --input, --by and --output are required")
	case !ok:
		return nil, fmt.Errorf("there is no model %q: choose from %s", j.model, modelNames())
	}
	p, s := beam.NewPipelineWithRoot()
	if err := j.build(s, model); err != nil {
		return nil, err
	}
	result, err := beam.Run(ctx, j.runner, p)
	if err != nil || result == nil || *jobopts.Async {
		return nil, err
	}
	lines := map[string]int64{}
	for _, c := range result.Metrics().AllMetrics().Counters() {
		if c.Namespace() == counters {
			lines[c.Name()] += c.Result()
		}
	}
	if len(lines) == 0 {
		return nil, nil
	}
	return lines, nil
}
