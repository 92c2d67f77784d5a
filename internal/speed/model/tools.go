package model

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
)

// ErrMissingTool says that the machine lacks a program that the model runs.
var ErrMissingTool = errors.New("the model needs Debian's qemu-user and llvm-19")

// tools are the paths of programs.
type tools struct{ qemu, mc, mca string }

func findTools(ctx context.Context) (tools, error) {
	qemu, errQemu := exec.LookPath("qemu-aarch64")
	mc, errMC := findLLVM("llvm-mc")
	mca, errMCA := findLLVM("llvm-mca")
	if err := errors.Join(errQemu, errMC, errMCA); err != nil {
		return tools{}, fmt.Errorf("%w: %w", ErrMissingTool, err)
	}
	// The status is ignored: only the list of processors matters.
	known, _ := exec.CommandContext(ctx, mca, "-mtriple=aarch64", "-mcpu=help").CombinedOutput()
	for _, core := range Cores {
		if !strings.Contains(string(known), core.Name) {
			return tools{}, fmt.Errorf("%w: %s does not know %s", ErrMissingTool, mca, core.Name)
		}
	}
	return tools{qemu, mc, mca}, nil
}

// findLLVM prefers version 19, because the descriptions of the cores change between versions.
func findLLVM(name string) (string, error) {
	if path, err := exec.LookPath(name + "-19"); err == nil {
		return path, nil
	}
	return exec.LookPath(name)
}

// run returns what a command prints, or an error with its complaints.
func run(cmd *exec.Cmd) (string, error) {
	var complaints strings.Builder
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd.Path, err, &complaints)
	}
	return string(out), nil
}
