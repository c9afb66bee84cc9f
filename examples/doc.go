// Package examples tests optgen from a module outside the checkout. Each example
// is a module of its own in a folder below.
package examples

//go:generate go -C hotpath generate ./...
