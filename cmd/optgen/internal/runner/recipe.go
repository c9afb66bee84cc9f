package runner

import (
	"fmt"
	"io"
	"os"
	"runtime/debug"
)

// Recipe names all that a generated package depends on: the spec's text, the method that
// replaces its own, and this very build of optgen. It is "" if the last cannot be told.
func Recipe(spec []byte, method string) string {
	// The linker puts the build ID, a hash of everything in the program, within so many bytes of its start.
	const buildIDWithin = 32 << 10
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	start := make([]byte, buildIDWithin)
	info, statErr := file.Stat()
	if _, err := io.ReadFull(file, start); err != nil || statErr != nil {
		return ""
	}
	// The size and the versions tell builds apart even if a packager has cleared the build ID.
	versions, _ := debug.ReadBuildInfo()
	return digest(fmt.Appendln(nil, digest(start), info.Size(), versions, digest(spec), method))
}
