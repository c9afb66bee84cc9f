//go:build !linux

package loopback

import "errors"

func confine() error { return errors.New("only Linux has network namespaces") }
