package runtime

import "embed"

// Source holds this package's own files, from which `optgen fit` builds models
// without a checkout or a network. It is here because a package cannot embed
// another's folder. The linker drops the files from every program that does not name it.
//
//go:embed *.[gs]*
var Source embed.FS
