//go:build !unix

package runner

import "os/exec"

// killAsGroup leaves the command as it is. Windows sends Ctrl-C to every process
// of the console, so the compilers end by themselves.
func killAsGroup(*exec.Cmd) {}
