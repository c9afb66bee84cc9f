package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	"github.com/optgen/optgen/cmd/optgen/internal/table"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// loadTables reads the files in the lists of --load.
func (p *problem) loadTables(lists []string) error {
	var names []string
	for _, t := range p.model.Tables {
		names = append(names, t.Name)
	}
	paths, err := assignments("--load", "table", names, lists)
	errs := []error{err}
	for i, t := range p.model.Tables {
		switch path, given := paths[i]; {
		case !given:
			errs = append(errs, fmt.Errorf("%s needs the table %s: add --load %[2]s=FILE", p.specPath, t.Name))
		case path == "-":
			errs = append(errs, fmt.Errorf("--load: %s needs a file, not standard input", t.Name))
		default:
			p.otherInputs = append(p.otherInputs, path)
			errs = append(errs, readInput(path, nil, func(name string, r io.Reader) error { return p.loadTable(t, ndarray.NewInput(name, r), name) }))
		}
	}
	return errors.Join(errs...)
}

func (p *problem) loadTable(t gen.Table, in *ndarray.Input, name string) (err error) {
	var loaded driver.Table
	switch {
	case in.IsArray():
		loaded, err = arrayAsTable(t, in)
	case t.Axes > 1:
		return fmt.Errorf("%s: the table %s has %d axes, so it needs a NumPy, NIfTI or TIFF file", name, t.Name, t.Axes)
	default:
		loaded, err = p.textAsTable(in, name)
	}
	if err != nil {
		return err
	}
	if _, err := loaded.Make(); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	p.tables = append(p.tables, loaded)
	return nil
}

func arrayAsTable(t gen.Table, in *ndarray.Input) (loaded driver.Table, err error) {
	array, err := ndarray.Open(in, ndarray.Only)
	if err != nil {
		return loaded, err
	}
	defer array.Close()
	if len(array.Shape) > t.Axes && len(array.Shape.Squeezed()) == t.Axes {
		array.Shape = array.Shape.Squeezed()
	}
	switch {
	case len(array.Shape) != t.Axes:
		return loaded, fmt.Errorf("%s: the shape is %s, but the table %s has `axes: %d`", array.Name, array.Shape, t.Name, t.Axes)
	case array.Shape.Size() > rt.MaxTableValues:
		return loaded, fmt.Errorf("%s: the shape is %s, but a table may have at most %d values", array.Name, array.Shape, rt.MaxTableValues)
	}
	loaded.Shape = array.Shape
	loaded.Values, err = array.All()
	return loaded, err
}

// textAsTable reads the coordinates from the first column, and the values from the second.
func (p *problem) textAsTable(r io.Reader, name string) (loaded driver.Table, err error) {
	// The other options describe the layout of the data file alone.
	options := table.Options{Columns: []string{"coordinate", "value"}, Rename: map[string]string{"coordinate": "1", "value": "2"}, Decimal: p.tableOptions.Decimal}
	read, err := table.Read(name, r, options)
	if err != nil {
		return loaded, err
	}
	coordinates := read.Columns[0]
	for row := 1; row < len(coordinates); row++ {
		if coordinates[row] <= coordinates[row-1] {
			return loaded, fmt.Errorf("%s:%d:1: a table's coordinates must increase, but %g follows %g", name, read.Line(row), coordinates[row], coordinates[row-1])
		}
	}
	for _, note := range read.Notes {
		p.notes = append(p.notes, name+": "+note)
	}
	return driver.Table{Values: read.Columns[1], Coordinates: coordinates, Shape: []int{read.Rows()}}, nil
}
