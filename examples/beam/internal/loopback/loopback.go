// Package loopback keeps a local run off the network. The Prism that Beam starts
// in process takes jobs from anyone, on every interface, and has no setting to
// change that.
package loopback

import (
	"fmt"
	"os"
)

// unconfined names the environment variable that turns Confine off.
const unconfined = "PRISM_UNCONFINED"

// Confine runs the program again in a network namespace whose only interface is
// loopback, and exits with its status. In that second run it returns nil.
func Confine() error {
	if os.Getenv(unconfined) != "" {
		return nil
	}
	if err := confine(); err != nil {
		return fmt.Errorf("cannot keep Prism on loopback: %w. Use lean.sh, or set %s=1 to let it listen on every interface", err, unconfined)
	}
	return nil
}
