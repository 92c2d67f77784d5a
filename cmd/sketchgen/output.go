package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/term"

	"github.com/sketchgen/sketchgen/internal/data"
)

// output is standard output. It keeps its first error for main to report.
type output struct {
	w   io.Writer
	err error
}

func (o *output) printf(format string, args ...any) {
	if o.err == nil {
		_, o.err = fmt.Fprintf(o.w, format, args...)
	}
}

func jsonFlag(flags *flag.FlagSet) *bool { return flags.Bool("json", false, "print JSON") }

func (o *output) json(v any) error {
	text, err := json.MarshalIndent(v, "", "  ")
	if err == nil {
		o.printf("%s\n", text)
	}
	return err
}

// table prints rows of tab-separated cells in columns.
func (o *output) table(rows []string) {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(w, strings.Join(rows, "\n")+"\n") // A Builder does not fail.
	_ = w.Flush()
	o.printf("%s", &b)
}

// progress replaces the status line, if standard error is a terminal.
// An empty text clears it.
func progress(format string, args ...any) {
	if term.IsTerminal(int(os.Stderr.Fd())) {
		fmt.Fprintf(os.Stderr, "\r\x1b[K"+format, args...)
	}
}

// notef prints a message that is no result.
func notef(format string, args ...any) {
	progress("")
	fmt.Fprintf(os.Stderr, format+"\n", args...)
}

// bar returns a function that shows how far a file has been read, and how fast.
func bar(r *data.Reader) func(rows int) {
	start, shown := time.Now(), time.Time{}
	return func(rows int) {
		if time.Since(shown) < 100*time.Millisecond {
			return
		}
		shown = time.Now()
		text := fmt.Sprintf("%d rows, %.0f a second", rows, float64(rows)/time.Since(start).Seconds())
		if done := r.Progress(rows); done >= 0 {
			const width = 30
			n := int(width * min(done, 1))
			text = fmt.Sprintf("[%s%s] %3.0f%%  %s", strings.Repeat("=", n), strings.Repeat(" ", width-n), 100*min(done, 1), text)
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
		if last = done; done > 0.05 {
			name += ", " + timeLeft(time.Duration(float64(time.Since(start))*(1-done)/done))
		}
		progress("%s", name)
	}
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
		case term.IsTerminal(int(os.Stderr.Fd())):
			progress("%s", text)
		case phase != last && time.Since(shown) > time.Second:
			last, shown = phase, time.Now()
			notef("%s", text)
		}
	}
}
