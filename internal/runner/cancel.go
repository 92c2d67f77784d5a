package runner

import (
	"context"
	"os"
	"os/exec"
	"time"
)

// patience is how long a process that was killed may take to let go of its files.
const patience = 200 * time.Millisecond

// command returns a command that is killed when ctx ends, with all that it has started.
func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	killAsGroup(cmd)
	return cmd
}

// removeAll removes a folder in which a killed compiler may yet finish a write.
func removeAll(dir string) error {
	for start := time.Now(); ; time.Sleep(patience / 20) {
		err := os.RemoveAll(dir)
		if err == nil || time.Since(start) > patience {
			return err
		}
	}
}

// unlessCancelled returns the result of work, or an error as soon as ctx ends.
// The work then goes on unseen, so it must own no file.
func unlessCancelled[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case err := <-done:
		return result, err
	}
}
