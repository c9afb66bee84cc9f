// Package stop ends the command when a signal asks for it, whatever the command
// is doing, and leaves no unfinished file behind.
//
// The work itself need not watch for signals. Only a step that must not be cut
// short says so, with Hold or HoldBriefly, and a temporary file is named to Track.
package stop

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// grace is how long a write may delay the exit. One that takes longer has a reader that is not reading.
const grace = 500 * time.Millisecond

// A step holds its lock for reading. A stop takes each for writing, and never gives it back.
var steps, writes sync.RWMutex

// temporaries has the paths of the files to remove, each with its *os.File or nil.
var temporaries sync.Map

// Status returns the exit status by which a shell reports a signal.
func Status(s syscall.Signal) int { return 128 + int(s) }

// Watch handles SIGINT, SIGTERM and SIGHUP from now on. The first of them cancels the
// context and exits once no step is held; a second exits at once. A write to a
// closed pipe now returns EPIPE, where it would have killed the process.
func Watch() context.Context {
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		received, _ := (<-signals).(syscall.Signal)
		cancel()
		select {
		case <-inBackground(settle):
		case <-signals:
		}
		for range 2 { // a folder can go only after its files
			temporaries.Range(func(path, file any) bool {
				file.(*os.File).Close() // Windows does not remove a file that is open
				os.Remove(path.(string))
				return true
			})
		}
		os.Exit(Status(received))
	}()
	return ctx
}

// settle waits for the steps that are held, and lets no other begin.
func settle() {
	steps.Lock()
	select {
	case <-inBackground(func() {
		writes.Lock()
		fmt.Fprintln(os.Stderr, "interrupted")
	}):
	case <-time.After(grace):
	}
}

func inBackground(do func()) (done <-chan struct{}) {
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		do()
	}()
	return finished
}

// Hold delays a stop until release is called, and never returns if one has begun.
// The step must be short, or end when Watch's context is cancelled. Holds may not nest.
func Hold() (release func()) {
	steps.RLock()
	return steps.RUnlock
}

// HoldBriefly is Hold for a write that may block for ever. It delays a stop by half a second at most.
func HoldBriefly() (release func()) {
	writes.RLock()
	return writes.RUnlock
}

// Track has a stop remove the file or the empty folder at path. open is nil for a folder. Create the file and track it within one Hold.
func Track(path string, open *os.File) { temporaries.Store(path, open) }

// Forget undoes Track.
func Forget(path string) { temporaries.Delete(path) }
