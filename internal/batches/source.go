package batches

import "embed"

// Source holds the files that the runner copies.
//
//go:embed batches.go cancel.go zeros_other.go zeros_unix.go
var Source embed.FS
