package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/spec"
)

// groups orders the flags in a command's help. The keys of a spec are in none.
var groups = []struct {
	title string
	flags []string
}{
	{"Which columns and rows", []string{"label", "labels", "columns", "drop", "categories", "text", "dates", "gaps", "rows"}},
	{"How rows count", []string{"group", "order", "sample-weight", "balance"}},
	{"The goal", []string{"error", "max-output", "recall", "bytes", "plain", "ns"}},
	{"The search that recall is of", []string{"k", "rescore", "queries"}},
	{"The model", []string{"task", "loss", "interval", "ridge", "solver", "pick"}},
	{"What to time", []string{"batch", "pool", "nonzeros", "score", "stages"}},
	{"How much work to do", []string{"time", "seeds", "sample"}},
	{"A test on other rows", []string{"test", "test-labels"}},
	{"The output", []string{"o", "dir", "check", "to", "codes", "scores", "probabilities", "exact", "json", "plot"}},
	{"How a file is written, if sketchgen cannot tell", []string{"header", "delimiter", "quote", "decimal", "encoding", "first-index"}},
}

func overview() string {
	text := "sketchgen generates kernel models and vector search in Go and assembly.\n\nUsage: sketchgen COMMAND [flags] [arguments]\n\n"
	for _, c := range commands {
		text += fmt.Sprintf("  %-8s %s\n", c.name, c.summary)
	}
	return text + "\nRun sketchgen COMMAND -h for its flags and an example, and sketchgen help keys for the keys of a spec.\n"
}

func (c command) help(flags *flag.FlagSet) string {
	text := fmt.Sprintf("Usage: %s\n\n%s.\n\nExample:\n  %s\n", strings.TrimSpace("sketchgen "+c.name+" "+c.arguments), c.summary, c.example)
	for _, group := range groups {
		var lines string
		for _, name := range group.flags {
			if f := flags.Lookup(name); f != nil && (name != "order" || flags.Lookup("group") != nil) { // Otherwise it is only the key.
				lines += flagHelp(f)
			}
		}
		if lines != "" {
			text += "\n" + group.title + ":\n" + lines
		}
	}
	if flags.Lookup("kernel") != nil {
		text += "\nEvery key of a spec is a flag too, such as -degree 3: see sketchgen help keys.\n"
	}
	return text
}

func keysHelp() string {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	spec.NewFlags(flags)
	var own string
	var nested []string
	flags.VisitAll(func(f *flag.Flag) {
		if name, ok := strings.CutPrefix(f.Name, "modulation."); ok && name != "method" && flags.Lookup(name) != nil {
			nested = append(nested, name)
		} else {
			own += flagHelp(f)
		}
	})
	return "Every key of a spec is also a flag, which overrides the file.\n\n" + own + "\n" +
		wrapped("", "A modulation also takes these keys, as in -modulation.degree 2: "+strings.Join(nested, ", ")+".")
}

// flagHelp returns a flag with its meaning beside it.
func flagHelp(f *flag.Flag) string {
	value, usage := flag.UnquoteUsage(f)
	if slices.Contains([]string{"float", "int", "uint"}, value) {
		value = "number"
	}
	if !slices.Contains([]string{"", "0", "false"}, f.DefValue) {
		usage += " (default " + f.DefValue + ")"
	}
	return wrapped(fmt.Sprintf("  %-22s  ", "-"+f.Name+" "+strings.TrimSuffix(value, "value")), usage)
}

// wrapped returns a text in lines of up to 100 columns. The first starts with a heading, and the others are indented to match.
func wrapped(heading, text string) string {
	const width = 100
	lines, line := "", heading
	for i, word := range strings.Fields(text) {
		if i > 0 && len([]rune(line+word)) > width {
			lines, line = lines+strings.TrimRight(line, " ")+"\n", strings.Repeat(" ", len(heading))
		}
		line += word + " "
	}
	return lines + strings.TrimRight(line, " ") + "\n"
}
