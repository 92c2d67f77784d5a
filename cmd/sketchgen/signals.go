package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/sketchgen/sketchgen/internal/safefile"
)

// grace is how long a command has to stop its child processes and tidy up by itself.
const grace = 600 * time.Millisecond

// patience is how much longer it has, in nanoseconds, once it has work to save. A second signal cuts that short.
var patience atomic.Int64

// untilSignal runs work, but returns soon after Ctrl-C, SIGTERM or SIGHUP even if
// work is deep in a computation. The process must then exit.
func untilSignal(work func(context.Context) error) error {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()

	var err error
	select {
	case err = <-done:
	case <-ctx.Done():
		again := make(chan os.Signal, 1)
		if patience.Load() > 0 {
			signal.Notify(again, signals...)
		}
		select {
		case err = <-done:
		case <-again:
			err = ctx.Err()
		case <-time.After(grace + time.Duration(patience.Load())):
			err = ctx.Err()
		}
	}
	if err != nil && ctx.Err() != nil {
		safefile.Abandon()
		return errors.New("interrupted")
	}
	return err
}
