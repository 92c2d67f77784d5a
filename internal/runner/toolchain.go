package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A toolchain is the go command on PATH, set to build for one system.
type toolchain struct {
	identity string // its version, its folder and its target
	env      []string
}

// harmless lists the variables of Go that say where things are and how much of the
// machine to use. All others, such as GOAMD64, GOEXPERIMENT, GOFLAGS and GOWORK, are
// for the user's own builds, and could give a program that does not run here. So is
// GOCACHEPROG: its program may need any of those, and would be sent the user's model.
var harmless = []string{"GOROOT", "GOPATH", "GOENV", "GOCACHE", "GOMAXPROCS", "GOMEMLIMIT", "GOGC"}

// goVariable matches the names of Go's own variables. GOENV_VERSION, which is a version manager's, is none.
var goVariable = regexp.MustCompile(`^GO([A-Z0-9]+|_EXTLINK_ENABLED|_LDSO)$`)

// findToolchain asks the go command about itself. dir is the runner's cache.
func findToolchain(ctx context.Context, dir, goos, goarch string) (toolchain, error) {
	goos, goarch = cmp.Or(goos, runtime.GOOS), cmp.Or(goarch, runtime.GOARCH)
	t := toolchain{env: slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(strings.ToUpper(setting), "=")
		return goVariable.MatchString(name) && !slices.Contains(harmless, name)
	})}
	// An empty variable would not override "go env -w", so no experiments is a comma.
	t.env = append(t.env, "GOTOOLCHAIN=local", "GOWORK=off", "GOPROXY=off", "GOFLAGS=-mod=mod", "GO111MODULE=on",
		"GOEXPERIMENT=,", "GOFIPS140=off", "CGO_ENABLED=0", "GOOS="+goos, "GOARCH="+goarch)
	out, err := t.run(ctx, dir, "env", "-C", dir, "GOVERSION", "GOROOT", "GOCACHE")
	if err != nil {
		return t, err
	}
	lines := strings.Split(out, "\n")
	if len(lines) < 3 {
		return t, fmt.Errorf("go env printed %q, and not its settings: check the go command on PATH", out)
	}
	release, root, cache := lines[0], lines[1], lines[2]
	if version.IsValid(release) && version.Compare(version.Lang(release), "go1.22") < 0 {
		return t, fmt.Errorf("the go command on PATH is %s, which is too old to build the sketcher: install Go 1.22 or later", release)
	}
	if !isWritable(cache) { // There is no home folder, as in many containers.
		cache = filepath.Join(dir, "go-build")
	}
	// Of all that "go env -w" has stored, the build keeps only the place of the cache.
	t.env = append(t.env, "GOENV=off", "GOEXPERIMENT=", "GOCACHE="+cache)
	t.identity = fmt.Sprintln(release, root, goos, goarch)
	return t, nil
}

// isWritable reports whether the go command could keep its cache in a folder.
func isWritable(cache string) bool {
	if !filepath.IsAbs(cache) || os.MkdirAll(cache, 0o777) != nil {
		return false
	}
	probe, err := os.MkdirTemp(cache, "sketchgen")
	return err == nil && os.Remove(probe) == nil
}

// run returns the output of the go command. That starts in the user's folder, by which a version manager may choose
// it, so args must have -C. Its temporary files go into dir, because a command that is killed cannot remove them.
func (t toolchain) run(ctx context.Context, dir string, args ...string) (string, error) {
	cmd := command(ctx, "go", args...)
	var stderr strings.Builder
	cmd.Env, cmd.Stderr = append(slices.Clone(t.env), "GOTMPDIR="+dir), &stderr
	out, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", errors.New("the go command is needed to build the sketcher, and is not on PATH: install Go 1.22 or later")
	case err != nil:
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, stderr.String())
	}
	return string(out), nil
}
