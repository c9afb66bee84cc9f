package ndarray

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// archive is a .npz file.
type archive struct {
	name string
	// members has its arrays by name. Of two with one name it has the last, which is the one that NumPy reads.
	members map[string]*zip.File
}

// isArchive tells a .npz file from other zip files, such as workbooks, by its members' names or its own.
func (in *Input) isArchive() bool {
	if !in.begins("PK\x03\x04", "PK\x05\x06") {
		return false
	}
	if strings.HasSuffix(strings.ToLower(in.name), ".npz") {
		return true
	}
	if in.file != nil {
		if z, err := zip.NewReader(in.file, in.file.Size()); err == nil {
			return len(membersOf(z)) > 0
		}
	}
	return bytes.Contains(in.start(peekBytes), []byte(".npy"))
}

func membersOf(z *zip.Reader) map[string]*zip.File {
	members := map[string]*zip.File{}
	for _, file := range z.File {
		if name, isArray := strings.CutSuffix(file.Name, ".npy"); isArray && !strings.HasPrefix(name, "__MACOSX/") {
			members[name] = file
		}
	}
	return members
}

// Only is the choice for an archive that must have just one array.
func Only(names []string) (string, error) {
	if len(names) > 1 {
		return "", fmt.Errorf("the archive has several arrays (%s)", Listed(names))
	}
	return names[0], nil
}

// Listed returns the names of arrays for a message.
func Listed(names []string) string {
	return fmt.Sprintf("%.200s", printable(strings.Join(names, ", ")))
}

// printable writes out the control characters in a name, which a message must not take for its own.
func printable(name string) string {
	quoted := fmt.Sprintf("%q", name)
	return quoted[1 : len(quoted)-1]
}

func (a *Array) beginArchive(choose func(names []string) (string, error)) error {
	if err := a.spool(math.MaxInt64); err != nil {
		return err
	}
	z, err := zip.NewReader(a.file, a.file.Size())
	if err != nil {
		return errors.New("the .npz archive is damaged or cut short")
	}
	a.archive = &archive{a.Name, membersOf(z)}
	if len(a.archive.members) == 0 {
		return errors.New("the archive has no array")
	}
	names := slices.Sorted(maps.Keys(a.archive.members))
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if !a.HasSibling(chosen) {
		return fmt.Errorf("the archive has no array %q; it has %s", chosen, Listed(names))
	}
	return a.enter(chosen)
}

// enter goes from the archive to one of its members.
func (a *Array) enter(member string) (err error) {
	a.Name, a.file = a.archive.name+"["+printable(member)+"]", nil
	if a.stream, err = a.archive.members[member].Open(); err != nil {
		return damaged(err)
	}
	return a.beginNumPy()
}

// InArchive reports whether the array is a member of one.
func (a *Array) InArchive() bool { return a.archive != nil }

// HasSibling reports whether the array's archive has one of that name.
func (a *Array) HasSibling(name string) bool {
	return a.archive != nil && a.archive.members[name] != nil
}

// Sibling opens such an array. It can be read until this one is closed.
func (a *Array) Sibling(name string) (*Array, error) {
	sibling := &Array{archive: a.archive}
	if err := sibling.enter(name); err != nil {
		sibling.Close()
		return nil, fmt.Errorf("%s: %w", sibling.Name, err)
	}
	return sibling, nil
}
