package runner

import (
	"bufio"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Session is a running program, which holds one set of data at a time.
type Session struct {
	in      io.WriteCloser
	encoder *gob.Encoder
	decoder *gob.Decoder
	wait    func() error
	another func() (*Session, error)
}

// Start runs the program, with the tables that the model needs. What the user's own functions print goes to stderr.
func (p *Program) Start(ctx context.Context, stderr io.Writer, tables ...driver.Table) (*Session, error) {
	cmd := exec.CommandContext(ctx, p.path)
	cmd.Stderr = stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	pipe, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("cannot run the compiled model (OPTGEN_CACHE chooses another folder for it): %w", err)
	}
	out := bufio.NewReader(pipe)
	s := &Session{in, gob.NewEncoder(in), gob.NewDecoder(out), sync.OnceValue(cmd.Wait), func() (*Session, error) { return p.Start(ctx, stderr, tables...) }}
	for printed := ""; ; {
		more, err := out.ReadString(driver.Greeting[len(driver.Greeting)-1])
		printed += more
		if text, ok := strings.CutSuffix(printed, driver.Greeting); ok {
			fmt.Fprint(stderr, text)
			_, err := s.askOnce(driver.Request{Op: driver.OpTables, Tables: tables})
			return s, err
		}
		if err != nil {
			return nil, s.broken(err)
		}
	}
}

// Another runs the same program a second time.
func (s *Session) Another() (*Session, error) { return s.another() }

// Close ends the program.
func (s *Session) Close() error {
	s.in.Close()
	return s.wait()
}

// broken explains a failure to talk to the program by how the program ended.
func (s *Session) broken(err error) error {
	if exit := s.Close(); exit != nil {
		err = exit
	}
	return fmt.Errorf("the compiled model stopped: %w", err)
}

// Fit fits the loaded data. If trace is not nil it is told of each iteration.
func (s *Session) Fit(settings driver.Settings, trace func(rt.Iteration)) (driver.Outcome, error) {
	settings.Trace = trace != nil
	var outcome driver.Outcome
	err := s.ask(driver.Request{Op: driver.OpFit, Settings: settings}, func(r driver.Reply) error {
		if r.Iteration != nil {
			trace(*r.Iteration)
		}
		if len(r.Outcomes) > 0 {
			outcome = r.Outcomes[0]
		}
		return nil
	})
	return outcome, err
}

// FitGroups fits runs of the loaded rows, of which ends has the row after each one's
// last. It calls each for every group in order. After an error from each, only Close is of use.
func (s *Session) FitGroups(settings driver.Settings, ends []int, progress func(done int), each func(group int, o driver.Outcome) error) error {
	group := 0
	return s.ask(driver.Request{Op: driver.OpBatch, Settings: settings, Ends: ends}, func(r driver.Reply) error {
		for _, o := range r.Outcomes {
			if err := each(group, o); err != nil {
				return err
			}
			group++
		}
		progress(r.Progress)
		return nil
	})
}

// Evaluate returns the model's values on the loaded rows, with their standard errors if errs has the parameters'.
func (s *Session) Evaluate(params []float64, errs library.Errors) (driver.Values, error) {
	r, err := s.askOnce(driver.Request{Op: driver.OpEvaluate, Params: params, Errors: errs})
	return r.Values, err
}

// Selection says, for each of the loaded rows, whether the spec fits it.
func (s *Session) Selection() ([]bool, error) {
	r, err := s.askOnce(driver.Request{Op: driver.OpSelect})
	return r.Selected, err
}

func (s *Session) ask(req driver.Request, handle func(driver.Reply) error) error {
	if err := s.encoder.Encode(req); err != nil {
		return s.broken(err)
	}
	return s.listen(handle)
}

func (s *Session) listen(handle func(driver.Reply) error) error {
	for {
		var r driver.Reply
		if err := s.decoder.Decode(&r); err != nil {
			return s.broken(err)
		}
		if r.Done {
			return nil
		}
		if err := handle(r); err != nil {
			return err
		}
	}
}
