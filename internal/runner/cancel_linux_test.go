package runner

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sketchgen/sketchgen/internal/compiler/output"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/verify"
)

// processesIn returns the command lines that mention a folder, by process.
func processesIn(dir string) map[int]string {
	found := map[int]string{}
	paths, _ := filepath.Glob("/proc/[0-9]*/cmdline")
	for _, path := range paths {
		line, _ := os.ReadFile(path) // The process may have ended.
		if bytes.Contains(line, []byte(dir)) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			found[pid] = string(line)
		}
	}
	return found
}

// eventually guards against a hang.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatal("waited in vain for", what)
		}
	}
}

func TestCancellingLeavesNothing(t *testing.T) {
	testenv.Long(t)
	for _, stage := range []string{"/compile\x00", "/link\x00", ".exe\x00"} {
		t.Run(strings.Trim(stage, "/.\x00"), func(t *testing.T) {
			cache, temporary, specs := t.TempDir(), t.TempDir(), small(t)
			t.Setenv("SKETCHGEN_CACHE", cache)
			t.Setenv("TMPDIR", temporary)
			// The go command has never compiled this source, and its sketcher never returns.
			edit := func(_ int, f *output.Source) {
				f.Content = bytes.Replace(f.Content, []byte("Fingerprint() string {"), []byte("Fingerprint() string { for {} // "+cache), 1)
			}
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			done := make(chan error, 1)
			go func() {
				done <- With(ctx, specs, Options{Edit: edit}, func(p *Process) error { return p.Verify(0, "go", verify.Seeds(0)).Err() })
			}()
			eventually(t, "the stage", func() bool {
				for pid, line := range processesIn(cache) {
					// A stopped process can end only by being killed.
					if strings.Contains(line, stage) && syscall.Kill(pid, syscall.SIGSTOP) == nil {
						group, _ := syscall.Getpgid(pid)
						if group == syscall.Getpgrp() {
							t.Error("a signal to the group of sketchgen would reach", line)
						}
						return true
					}
				}
				return false
			})
			cancel()
			eventually(t, "the runner to return", func() bool { return len(done) > 0 })
			err := <-done
			if !errors.Is(err, context.Canceled) {
				t.Errorf("got %v, want the context's error", err)
			}
			eventually(t, "the processes to end", func() bool { return len(processesIn(cache)) == 0 })
			for _, dir := range []string{cache, temporary} {
				left, _ := filepath.Glob(filepath.Join(dir, "*"))
				for _, path := range left {
					if filepath.Ext(path) != ".exe" {
						t.Error("left behind:", path)
					}
				}
			}
		})
	}
}

func TestCancellingDoesNotWaitForTheGenerator(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Build(ctx, small(t), Options{Edit: func(int, *output.Source) {
		cancel()
		<-t.Context().Done()
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
