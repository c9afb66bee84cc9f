package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/optgen/optgen/cmd/internal/stop"
)

// MakeFolder makes a folder for outputs, unless there is one. A new one is removed again by a stop, or by tidy, if it is still empty.
func MakeFolder(path string) (tidy func(), err error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return func() {}, nil
	} else if err == nil {
		return nil, fmt.Errorf("%s is a file, not a folder", path)
	}
	defer stop.Hold()()
	if pathErr, failed := errors.AsType[*fs.PathError](os.Mkdir(path, 0o777)); failed {
		return nil, fmt.Errorf("%s: cannot make the folder: %w", path, pathErr.Err)
	}
	stop.Track(path, nil)
	return func() {
		os.Remove(path)
		stop.Forget(path)
	}, nil
}
