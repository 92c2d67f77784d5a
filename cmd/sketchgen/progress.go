package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/quote"
)

// onTerminal reports whether standard error is one. The null device passes too, which does no harm.
var onTerminal = sync.OnceValue(func() bool { return isTerminal(os.Stderr) })

func isTerminal(f *os.File) bool {
	info, err := f.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// progress replaces the status line, if standard error is a terminal.
// An empty text clears it.
func progress(format string, args ...any) {
	if onTerminal() {
		fmt.Fprint(os.Stderr, "\r\x1b[K", quote.ForTerminal(fmt.Sprintf(format, args...)))
	}
}

// logged returns a function like progress. Where standard error is no terminal, it prints a line after each pause.
func logged(pause time.Duration) func(format string, args ...any) {
	shown := time.Now()
	return func(format string, args ...any) {
		switch {
		case onTerminal():
			progress(format, args...)
		case format != "" && time.Since(shown) >= pause:
			shown = time.Now()
			notef(format, args...)
		}
	}
}

// notef prints a message that is no result.
func notef(format string, args ...any) {
	progress("")
	fmt.Fprintln(os.Stderr, quote.ForTerminal(fmt.Sprintf(format, args...)))
}

// bar returns a function that shows how far a file has been read, and how fast.
func bar(r *data.Reader) func(rows int) { return barOn(progress, r) }

func barOn(progress func(string, ...any), r *data.Reader) func(rows int) {
	start, shown := time.Now(), time.Time{}
	return func(rows int) {
		if time.Since(shown) < 100*time.Millisecond {
			return
		}
		shown = time.Now()
		text := fmt.Sprintf("reading: %d rows, %.0f a second", rows, float64(rows)/time.Since(start).Seconds())
		if done := r.Progress(rows); done >= 0 {
			const width = 30
			n := int(width * min(done, 1))
			text = fmt.Sprintf("[%s%s] %3.0f%%  %s", strings.Repeat("=", n), strings.Repeat(" ", width-n), 100*min(done, 1), text)
			text += remaining(start, done)
		}
		progress("%s", text)
	}
}

// phases returns a function that shows what goes on, and from the share of it that is done how long it will take. A negative share starts a phase.
func phases() func(name string, done float64) {
	start, last := time.Now(), 0.0
	return func(name string, done float64) {
		if done < last {
			start = time.Now()
		}
		last = done
		progress("%s", name+remaining(start, done))
	}
}

// remaining returns a clause on the time left of some work, once enough of it is done to tell.
func remaining(start time.Time, done float64) string {
	if done < 0.05 || done >= 1 {
		return ""
	}
	return ", " + timeLeft(time.Duration(float64(time.Since(start))*(1-done)/done))
}

func timeLeft(d time.Duration) string {
	return fmt.Sprintf("about %v left", max(d, time.Second).Round(time.Second))
}

// steadily returns a function that shows a phase and the time left, if that is known. Where
// standard error is no terminal, it prints a line for each phase instead.
func steadily() func(phase string, left time.Duration) {
	last, shown := "", time.Time{}
	return func(phase string, left time.Duration) {
		text := phase
		if left > 0 {
			text += ", " + timeLeft(left)
		}
		switch {
		case onTerminal():
			progress("%s", text)
		case phase != last && time.Since(shown) > time.Second:
			last, shown = phase, time.Now()
			notef("%s", text)
		}
	}
}
