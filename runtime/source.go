package runtime

import "embed"

// Source holds the files of this package and of those below it, from which `optgen fit`
// builds models without a checkout or a network. It is here because a package cannot
// embed another's folder. A pattern cannot leave out the tests, so readers skip them.
// The linker drops the files from every program that does not name it.
//
//go:embed [a-z]*
var Source embed.FS
