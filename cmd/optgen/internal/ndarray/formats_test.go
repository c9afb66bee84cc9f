package ndarray

import (
	"bytes"
	"slices"
	"strings"
	"testing"
)

var otherFormats = []string{"counting.nii", "counting.nii.gz", "counting.tif", "counting_big.tif", "repeated.npz"}

// values reads a whole array, unless it is implausibly large.
func values(content []byte) ([]float64, error) {
	a, err := Open(NewInput("stack", bytes.NewReader(content)), Only)
	if err != nil {
		return nil, err
	}
	defer a.Close()
	if a.Shape.Size() > 1e6 {
		return nil, nil
	}
	return a.All()
}

func counts(got []float64) bool {
	for i, x := range got {
		if x != float64(i) {
			return false
		}
	}
	return len(got) == 72
}

func TestOtherFormatsHaveTheSameNumbers(t *testing.T) {
	for _, name := range otherFormats {
		content := load(t, name)
		if got, err := values(content); err != nil || !counts(got) || !NewInput("stack", bytes.NewReader(content)).IsArray() {
			t.Errorf("%s gives %v, %v", name, got, err)
		}
	}
	if _, err := values(load(t, "hyperstack.tif")); err == nil || !strings.Contains(err.Error(), "channels and times") {
		t.Errorf("a hyperstack gives %v", err)
	}
}

func TestEverySpellingOfATypeIsRead(t *testing.T) {
	for _, spelling := range []string{"'<d'      ", "'float64' ", "'=f8'     "} {
		content := bytes.Replace(load(t, "counting_f8.npy"), []byte("'<f8', 'fortran_order': False"), []byte(spelling+",'fortran_order':False"), 1)
		content = bytes.Replace(content, []byte("   \n"), []byte("\n"), 1)
		if got, err := values(content); err != nil || !counts(got) {
			t.Errorf("%s gives %v, %v", spelling, got, err)
		}
	}
}

// A file that is cut short is refused, unless only what follows the numbers is lost. One with a wrong byte may give anything but a panic.
func TestDamagedFiles(t *testing.T) {
	for _, name := range otherFormats {
		good := load(t, name)
		for at := range good {
			if got, err := values(good[:at]); err == nil && !counts(got) {
				t.Errorf("the first %d bytes of %s give %v", at, name, got)
			}
			for _, b := range []byte{0, 0x7f, 0xff} {
				_, _ = values(slices.Concat(good[:at], []byte{b}, good[at+1:]))
			}
		}
	}
}

func TestARowOfNumbers(t *testing.T) {
	for text, want := range map[string][]float64{
		"0 0.5 1e3\n": {0, 0.5, 1000}, "\ufeff1,2,3\r\n": {1, 2, 3}, "0,5;1,5": {0.5, 1.5}, "1, 2, 3,": {1, 2, 3}, "1\n2\n": nil, "t u": nil, "7": nil,
	} {
		var got []float64
		if a := NewInput("row", strings.NewReader(text)).Row(); a != nil {
			got, _ = a.All()
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q gives %v", text, got)
		}
	}
}
