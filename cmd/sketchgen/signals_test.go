//go:build unix

package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/internal/safefile"
)

// TestSignalsEndBusyWork runs itself as a command that never looks at its context.
func TestSignalsEndBusyWork(t *testing.T) {
	t.Parallel()
	if dir := os.Getenv("BUSY_IN"); dir != "" {
		err := untilSignal(func(context.Context) error {
			if _, err := safefile.Create(filepath.Join(dir, "out")); err != nil {
				return err
			}
			time.Sleep(time.Hour)
			return nil
		})
		t.Fatal(err)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	for _, sent := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(sent.String(), func(t *testing.T) {
			if sent == syscall.SIGHUP && signal.Ignored(sent) {
				t.Skip("runs under nohup")
			}
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			dir, out := t.TempDir(), new(bytes.Buffer)
			files := func() int {
				entries, _ := os.ReadDir(dir)
				return len(entries)
			}
			cmd := exec.CommandContext(ctx, self, "-test.run=^TestSignalsEndBusyWork$")
			cmd.Env, cmd.Stdout = append(os.Environ(), "BUSY_IN="+dir), out
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			for files() == 0 && ctx.Err() == nil {
				time.Sleep(10 * time.Millisecond)
			}
			if err := cmd.Process.Signal(sent); err != nil {
				t.Fatal(err)
			}
			if err := cmd.Wait(); !strings.Contains(out.String(), "interrupted") || files() > 0 {
				t.Errorf("it ended with %v, left %d files, and said %q", err, files(), out)
			}
		})
	}
}
