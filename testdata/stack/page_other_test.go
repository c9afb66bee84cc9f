//go:build !linux && !darwin

package stack

import "testing"

func guarded[T any](_ *testing.T, values []T) []T { return values }
