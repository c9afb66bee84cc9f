package ndarray

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

func load(t *testing.T, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// Each array is read from a file and from a pipe, as curves of its last two axes, a few at a time.
func TestEveryTypeAndOrderGivesTheSameCurves(t *testing.T) {
	const length, curves, atOnce = 12, 6, 2
	paths, _ := filepath.Glob("testdata/counting_*")
	if len(paths) == 0 {
		t.Fatal("there are no arrays")
	}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range []io.Reader{file, iotest.OneByteReader(bytes.NewReader(load(t, filepath.Base(path))))} {
			array, err := Open(NewInput(path, r), Only)
			if err != nil {
				t.Fatal(err)
			}
			c, part := array.Curves(2), make([]float64, atOnce*length)
			for first := 0; first < curves; first += atOnce {
				if err := c.Read(part); err != nil {
					t.Fatal(err)
				}
				for i, got := range part {
					if want := c.Place(first+i/length)*length + i%length; got != float64(want) {
						t.Fatalf("%s: got %v, want %d", path, got, want)
					}
				}
			}
			if err := c.Finish(); err != nil {
				t.Error(err)
			}
			array.Close()
		}
		_ = file.Close()
	}
}

func readAll(content []byte) error {
	array, err := Open(NewInput("a.npy", bytes.NewReader(content)), Only)
	if err != nil {
		return err
	}
	defer array.Close()
	_, err = array.All()
	return err
}

func TestWhatCannotBeReadIsRefused(t *testing.T) {
	good := load(t, "counting_u2.npy")
	for want, content := range map[string][]byte{
		"several arrays":  load(t, "several.npz"),
		"complex numbers": load(t, "complex.npy"),
		"more digits":     load(t, "huge.npy"),
		"cut short":       good[:len(good)-1],
		"goes on":         append(bytes.Clone(good), good...),
	} {
		if err := readAll(content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for size := range len(good) {
		if readAll(good[:size]) == nil {
			t.Errorf("the first %d bytes are read as an array", size)
		}
	}
}

func TestWhatIsWrittenIsWhatNumPyWrites(t *testing.T) {
	want := load(t, "counting_f8.npy")
	a, err := Open(NewInput("counting", bytes.NewReader(want)), Only)
	if err != nil {
		t.Fatal(err)
	}
	var written bytes.Buffer
	m, err := a.Curves(0).NewMap(&written, false)
	for i := range 72 {
		m.Add(float64(i))
	}
	if err != nil || m.Close() != nil || !bytes.Equal(written.Bytes(), want) {
		t.Errorf("got %.128q, %v, want %.128q", written.Bytes(), err, want)
	}
}
