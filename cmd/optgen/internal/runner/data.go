package runner

import (
	"runtime/debug"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
)

// Data is what a model is fitted to. Columns and Inputs are in the model's order.
type Data struct {
	Columns    [][]float64
	Inputs     []float64
	Covariance []float64

	GroupInputs [][]float64 // if not nil, each group has these in place of Inputs
}

// Rows returns the length of the columns.
func (d Data) Rows() int {
	if len(d.Columns) == 0 {
		return 0
	}
	return len(d.Columns[0])
}

// Load copies data to the program.
func (s *Session) Load(d Data) error { return s.load(d, nil, false) }

// LoadInOrder is Load with the rows in the order that Move would give them.
func (s *Session) LoadInOrder(d Data, order []int32) error { return s.load(d, order, false) }

// Move is Load for data that the caller needs no more. It destroys large columns as
// it sends them, so that the two processes together hold the numbers about once.
// If order is not nil, it lists all the rows in the order that they are to have.
func (s *Session) Move(d Data, order []int32) error { return s.load(d, order, d.Rows() > chunk) }

// chunk is how many numbers are sent at a time.
const chunk = 1 << 19

func (s *Session) load(d Data, order []int32, destroy bool) error {
	req := driver.Request{Op: driver.OpLoad, Rows: d.Rows(), Inputs: d.Inputs, GroupInputs: d.GroupInputs, Covariance: len(d.Covariance)}
	if err := s.encoder.Encode(req); err != nil {
		return s.broken(err)
	}
	for i, column := range d.Columns {
		if destroy {
			d.Columns[i] = nil
			debug.FreeOSMemory()
		}
		var err error
		if order != nil {
			err = s.sendInOrder(column, order)
		} else {
			err = s.send(column, destroy && !holds(d.Columns[i+1:], column))
		}
		if err != nil {
			return err
		}
	}
	if destroy {
		debug.FreeOSMemory()
	}
	if err := s.send(d.Covariance, false); err != nil {
		return err
	}
	return s.listen(func(driver.Reply) error { return nil })
}

// holds reports whether one of columns is the same memory as column.
func holds(columns [][]float64, column []float64) bool {
	return slices.ContainsFunc(columns, func(c []float64) bool { return &c[0] == &column[0] })
}

func (s *Session) send(x []float64, destroy bool) error {
	for part := range slices.Chunk(x, chunk) {
		if _, err := s.in.Write(driver.Bytes(part)); err != nil {
			return s.broken(err)
		}
		if destroy {
			discard(driver.Bytes(part))
		}
	}
	return nil
}

func (s *Session) sendInOrder(x []float64, order []int32) error {
	var part []float64
	for rows := range slices.Chunk(order, chunk) {
		part = slices.Grow(part[:0], len(rows))
		for _, row := range rows {
			part = append(part, x[row])
		}
		if err := s.send(part, false); err != nil {
			return err
		}
	}
	return nil
}
