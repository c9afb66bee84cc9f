// Package nested runs optgen below the module's root.
package nested

//go:generate go tool optgen generate bowl.yaml
//go:generate go tool optgen fit bowl.yaml bowl.csv --json
//go:generate go tool optgen fit line bowl.csv --json
