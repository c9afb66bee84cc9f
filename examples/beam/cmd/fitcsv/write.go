package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

// counters is the namespace of the counts of lines, which are named after their files.
const counters = "fitcsv"

func init() {
	beam.RegisterDoFn(&writeFn{})
	register.Iter1[string]()
}

// write differs from textio.Write in that it has a header, and also writes a
// file of no lines, so that an earlier run's failures do not linger.
func write(s beam.Scope, path, header string, lines beam.PCollection) {
	s = s.Scope("write")
	beam.ParDo0(s, &writeFn{path, header}, beam.Impulse(s), beam.SideInput{Input: lines})
}

type writeFn struct{ Path, Header string }

// ProcessElement writes the whole file, so a retry repeats no line.
func (f *writeFn) ProcessElement(ctx context.Context, _ []byte, next func(*string) bool) error {
	fs, err := filesystem.New(ctx, f.Path)
	if err != nil {
		return err
	}
	defer fs.Close()
	file, err := fs.OpenWrite(ctx, f.Path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file) // Flush reports the first error
	_, _ = fmt.Fprintln(w, f.Header)
	var count int64
	for line := ""; next(&line); count++ {
		_, _ = fmt.Fprintln(w, line)
	}
	beam.NewCounter(counters, path.Base(f.Path)).Inc(ctx, count)
	return errors.Join(w.Flush(), file.Close())
}

// cell returns text as a CSV field that no spreadsheet takes for a formula.
func cell(text string) string {
	digits, negative := strings.CutPrefix(text, "-")
	number := negative && digits != "" && strings.Trim(strings.Replace(digits, ".", "", 1), "0123456789") == ""
	if strings.IndexAny(strings.TrimSpace(text), "=+-@＝＋－＠") == 0 && !number {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\" \t\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
