//go:build !unix

package runner

import "os/exec"

// killAsGroup only keeps the command's children from holding up its end. Windows
// sends Ctrl-C to every process of the console, so they end by themselves.
func killAsGroup(cmd *exec.Cmd) { cmd.WaitDelay = patience }
