// Package command has what the commands share: how they end, how they print users' text, and how they find a spec.
package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"unicode"

	"github.com/optgen/optgen/cmd/internal/output"
	"github.com/optgen/optgen/cmd/internal/stop"
)

// The exit statuses besides 0.
const (
	ExitFailed   = 1 // a fit did not converge, or generated files are stale
	ExitBadInput = 2
)

// Failure is an error whose exit status is ExitFailed. That of any other is ExitBadInput.
type Failure struct{ Err error }

func (f Failure) Error() string { return f.Err.Error() }

// Main runs a command until it ends or is stopped, and exits with its status.
func Main(run func(ctx context.Context, stdout io.Writer) error) {
	ctx, stdout := stop.Watch(), output.NewStream(os.Stdout)
	err := run(ctx, stdout)
	if err == nil {
		_ = stdout.Flush() // finish reports the error
	}
	if ctx.Err() != nil {
		select {} // the stop has the last word: an error now is only its effect
	}
	os.Exit(finish(err, stdout.Err()))
}

func isClosedPipe(err error) bool {
	// These are Windows' ERROR_BROKEN_PIPE and ERROR_NO_DATA.
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// finish reports how a command ended, and returns its exit status. A failure to
// write to standard output counts even if the command did not notice it.
func finish(err, writeErr error) int {
	if isClosedPipe(writeErr) {
		return stop.Status(syscall.SIGPIPE) // the reader wants no more, as with head
	}
	if writeErr != nil {
		err = fmt.Errorf("cannot write to standard output: %w", cmp.Or(errors.Unwrap(writeErr), writeErr))
	}
	if err == nil {
		return 0
	}
	PrintLines(os.Stderr, err.Error())
	if _, ok := errors.AsType[Failure](err); ok {
		return ExitFailed
	}
	return ExitBadInput
}

// UsageError adds to an error in a command's arguments how the command is used.
func UsageError(name, usage string, err error) error {
	return fmt.Errorf("%[1]s: %[2]w\nusage: %[3]s\nRun '%[1]s --help' for the flags and examples", name, err, usage)
}

// PrintLines prints a message that may quote the user's files, and so may hold control characters.
func PrintLines(w io.Writer, message string) {
	for line := range strings.SplitSeq(strings.TrimRight(message, "\n"), "\n") {
		fmt.Fprintln(w, Printable(strings.ReplaceAll(line, "\t", "    ")))
	}
}

// IsUnsafe reports whether a terminal would obey c and not show it.
func IsUnsafe(c rune) bool {
	return unicode.IsControl(c) || unicode.Is(unicode.Bidi_Control, c)
}

// Printable returns text from a file with its control characters written out, as in \x1b.
func Printable(text string) string {
	var b strings.Builder
	for _, c := range text {
		if IsUnsafe(c) {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		} else {
			b.WriteRune(c)
		}
	}
	return b.String()
}
