package indexcheck

import "embed"

// Source holds the files that the runner copies.
//
//go:embed concurrent.go files.go mirror.go operations.go reflect.go trial.go
var Source embed.FS

// Typed holds those that generated tests copy from. They know the sketcher's types, and need no reflection.
//
//go:embed concurrent.go files.go mirror.go operations.go trial.go
var Typed embed.FS
