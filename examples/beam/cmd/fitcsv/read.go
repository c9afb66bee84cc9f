package main

import (
	"bufio"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/optgen/optgen/examples/beam/fit"
)

func init() {
	beam.RegisterDoFn(&readFn{})
	register.Emitter2[string, fit.Row]()
	register.Emitter1[string]()
}

// readFn turns a file into rows and the lines of malformed.csv. It reads each
// file whole, since a part of one knows neither the header nor its line numbers.
type readFn struct {
	By      string
	Columns []string
}

func (f *readFn) ProcessElement(ctx context.Context, file fileio.ReadableFile, emit func(string, fit.Row), reject func(string)) error {
	r, err := file.Open(ctx)
	if err != nil {
		return err
	}
	return errors.Join(f.read(file.Metadata.Path, r, emit, reject), r.Close())
}

func (f *readFn) read(path string, file io.Reader, emit func(string, fit.Row), reject func(string)) error {
	const mark = "\ufeff"
	buffered := bufio.NewReader(file)
	if start, _ := buffered.Peek(len(mark)); string(start) == mark {
		_, _ = buffered.Discard(len(mark))
	}
	r := csv.NewReader(buffered)
	r.FieldsPerRecord = -1
	header, err := r.Read()
	if err != nil {
		return fmt.Errorf("%s: cannot read the header: %w", path, err)
	}
	places, err := locate(header, append([]string{f.By}, f.Columns...))
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	by, columns := places[0], places[1:]
	for {
		record, err := r.Read()
		row := fit.Row{Source: strings.ToValidUTF8(path, "\ufffd")}
		switch syntax, malformed := errors.AsType[*csv.ParseError](err); {
		case malformed:
			row.Position, row.Problem = int64(syntax.StartLine), syntax.Err.Error()
			if syntax.Line > syntax.StartLine {
				row.Problem += fmt.Sprintf(", so nothing was read up to line %d", syntax.Line)
			}
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf("%s: %w", path, err)
		default:
			line, _ := r.FieldPos(0)
			row.Position = int64(line)
			row.Values, row.Problem = parse(header, record, columns)
		}
		// A malformed line fails its group, if it has one. Beam's strings must be UTF-8.
		if by < len(record) && utf8.ValidString(record[by]) {
			emit(record[by], row)
		} else if row.Problem == "" {
			row.Problem = fmt.Sprintf("the group's name %q is not UTF-8", record[by])
		}
		if row.Problem != "" {
			reject(fmt.Sprintf("%s,%d,%s", cell(row.Source), row.Position, cell(row.Problem)))
		}
	}
}

func parse(header, record []string, columns []int) (values []float64, problem string) {
	if len(record) != len(header) {
		return nil, fmt.Sprintf("the header has %d fields, but this line has %d", len(header), len(record))
	}
	values = make([]float64, len(columns))
	for i, c := range columns {
		var err error
		if values[i], err = strconv.ParseFloat(strings.TrimSpace(record[c]), 64); err != nil {
			return nil, fmt.Sprintf("%s is %q, which is not a number", header[c], record[c])
		}
	}
	return values, ""
}

// locate finds each name in the header: as it is, or else whatever its case,
// padding and underscores, so that HalfLife finds half_life.
func locate(header, names []string) ([]int, error) {
	plain := func(s string) string { return strings.ToLower(strings.ReplaceAll(strings.TrimSpace(s), "_", "")) }
	var places []int
	for _, name := range names {
		var exact, loose []int
		for i, h := range header {
			if h == name {
				exact = append(exact, i)
			} else if plain(h) == plain(name) {
				loose = append(loose, i)
			}
		}
		if exact == nil {
			exact = loose
		}
		if len(exact) != 1 {
			return nil, fmt.Errorf("the header %q has %d columns named %s: see --by and --columns", header, len(exact), name)
		}
		places = append(places, exact[0])
	}
	return places, nil
}
