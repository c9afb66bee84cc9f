package driver

import (
	"bufio"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	rt "github.com/optgen/optgen/runtime"
)

const manyRows = 1 << 22

// Main answers the requests on standard input, and exits when that ends. observed is the index of the column that a stack's curves replace.
func Main(model rt.Model, observed int) {
	m := &server{Model: model, params: len(model.ParamNames()), observed: observed}
	// A terminal sends these to the command too, which must not take this program's death for a fault.
	signal.Ignore(os.Interrupt, syscall.SIGHUP)
	out := os.Stdout
	os.Stdout = os.Stderr // a function of the user's may print
	if err := m.serve(os.Stdin, out); err != nil {
		os.Stderr.WriteString(err.Error() + "\n")
		os.Exit(1)
	}
}

// serve reads on while it works, so that it returns as soon as the command has
// gone away, even in the middle of a long fit.
func (m *server) serve(in io.Reader, out io.Writer) error {
	if _, err := io.WriteString(out, Greeting); err != nil {
		return err
	}
	jobs := make(chan job)
	stopped := make(chan error, 2)
	go func() { stopped <- m.receive(bufio.NewReader(in), jobs) }()
	go func() { stopped <- m.work(jobs, gob.NewEncoder(out)) }()
	return <-stopped
}

type job struct {
	Request
	data     *dataSet
	observed []float64
}

// receive takes a bufio.Reader because gob reads no further than a message's end from one.
func (m *server) receive(in *bufio.Reader, jobs chan<- job) error {
	decoder := gob.NewDecoder(in)
	data := new(dataSet)
	var observed, spare []float64
	var tables []*rt.Table
	for {
		var req Request
		err := decoder.Decode(&req)
		if errors.Is(err, io.EOF) {
			return nil
		}
		for _, t := range req.Tables {
			tables = append(tables, must(t.Make()))
		}
		if err == nil && req.Op == OpLoad {
			data, err = readData(in, req, len(m.ColumnNames()), tables)
		}
		// A job is handed over only once the one before has ended, so two buffers can take turns.
		observed, spare = resized(spare, req.Samples), observed
		if err == nil {
			_, err = io.ReadFull(in, Bytes(observed))
		}
		if err != nil {
			return err
		}
		jobs <- job{req, data, observed}
	}
}

func readData(in io.Reader, req Request, columns int, tables []*rt.Table) (*dataSet, error) {
	if req.Rows > manyRows {
		debug.SetGCPercent(10) // or garbage could grow to the size of the data
	}
	set := &dataSet{rows: req.Rows, groupInputs: req.GroupInputs, Data: rt.Data{Inputs: req.Inputs, Tables: tables, Covariance: make([]float64, req.Covariance)}}
	for range columns {
		c := make([]float64, req.Rows)
		if _, err := io.ReadFull(in, Bytes(c)); err != nil {
			return nil, err
		}
		set.Columns = append(set.Columns, c)
	}
	_, err := io.ReadFull(in, Bytes(set.Covariance))
	return set, err
}

func (m *server) work(jobs <-chan job, out *gob.Encoder) error {
	var memory stackMemory
	var sendErr error
	send := func(r Reply) {
		if sendErr == nil {
			sendErr = out.Encode(r)
		}
	}
	for sendErr == nil {
		switch j := <-jobs; j.Op {
		case OpFit:
			m.fit(j.data, j.Settings, send)
		case OpBatch:
			if err := m.batch(j.data, j.Settings, j.Ends, send); err != nil {
				return err
			}
		case OpShared:
			if err := m.shared(j.data, j.Settings, j.Ends, send); err != nil {
				return err
			}
		case OpStack:
			if err := m.stack(j.data, j.Settings, j.observed, &memory, send); err != nil {
				return err
			}
		case OpEvaluate:
			send(Reply{Values: must(m.evaluate(j.data, j.Params, j.Errors))})
		case OpSelect:
			send(Reply{Selected: selection(m.solver(rt.Options{}, nil), j.data.Data)})
		case OpTimeFit:
			timing, err := m.timeFit(j.data, j.Settings)
			if err != nil {
				return err
			}
			send(Reply{Timing: timing})
		case OpCall:
			send(Reply{Numbers: m.call(j.data, j.Calls[0])})
		case OpTimeCalls:
			send(Reply{Cost: m.timeCalls(j.data, j.Calls)})
		}
		send(Reply{Done: true})
	}
	return sendErr
}
