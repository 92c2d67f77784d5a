package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/sketchgen/sketchgen/internal/quote"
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

// report prints warnings to standard error, and then a result as JSON or as a table.
func (o *output) report(result interface{ rows() []string }, warnings []string, asJSON bool) error {
	warn(warnings)
	if asJSON {
		return o.json(result)
	}
	o.table(result.rows())
	return nil
}

// table prints rows of tab-separated cells in columns.
func (o *output) table(rows []string) {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(w, quote.ForTerminal(strings.Join(rows, "\n"))+"\n") // A Builder does not fail.
	_ = w.Flush()
	o.printf("%s", &b)
}
