//go:build !amd64 || purego

package lookup

var spread, combine = spreadGo, combineGo
