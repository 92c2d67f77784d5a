// Sketchgen generates kernel sketchers: Go and assembly that map a vector to
// features whose inner products estimate a kernel.
//
// Usage:
//
//	//go:generate go tool sketchgen gen poly3.yaml
//	//go:generate go tool sketchgen gen -name Quad -input 128 -output 1024 -degree 2
//
// Run "sketchgen help" for the commands.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/quote"
	"github.com/sketchgen/sketchgen/spec"
)

// A command is one verb of the tool.
type command struct {
	name, arguments, summary, example string
	// setup defines the flags, and returns the work to do once they are parsed.
	setup func(flags *flag.FlagSet) action
}

// An action writes its results to out.
type action func(ctx context.Context, out *output, args []string) error

var commands = []command{
	genCommand, verifyCommand, benchCommand, explainCommand, schemaCommand,
	applyCommand, evalCommand, tuneCommand, spectrumCommand, trainCommand, fitCommand, predictCommand, exampleCommand, sklearnCommand,
	versionCommand,
}

// A usageError is a wrong command line, as opposed to wrong input.
type usageError string

func (e usageError) Error() string { return string(e) }

func main() {
	err := untilSignal(func(ctx context.Context) error {
		out := &output{w: os.Stdout}
		return errors.Join(run(ctx, out, os.Args[1:]), out.err)
	})
	if err != nil {
		fmt.Fprintln(os.Stderr, quote.ForTerminal(err.Error()))
		if errors.As(err, new(usageError)) {
			os.Exit(2)
		}
		os.Exit(1)
	}
}

func run(ctx context.Context, out *output, args []string) error {
	if len(args) == 0 {
		return usageError(strings.TrimSpace(overview()))
	}
	name, args := args[0], args[1:]
	if slices.Contains([]string{"help", "-h", "-help", "--help"}, name) {
		switch {
		case len(args) == 0:
			out.printf("%s", overview())
			return nil
		case args[0] == "keys":
			out.printf("%s", keysHelp())
			return nil
		}
		name, args = args[0], []string{"-h"}
	}
	if name == "-version" || name == "--version" {
		name = versionCommand.name
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name })
	if i < 0 {
		return usageError(fmt.Sprintf("sketchgen: unknown command %q: run sketchgen help for the list", name))
	}
	c := commands[i]
	flags := flag.NewFlagSet(name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.setup(flags)
	args, err := parseAnywhere(flags, args)
	if errors.Is(err, flag.ErrHelp) {
		out.printf("%s", c.help(flags))
		return nil
	}
	if err == nil {
		err = act(ctx, out, args)
	}
	if errors.As(err, new(usageError)) {
		return fmt.Errorf("sketchgen %s: %w: see sketchgen %s -h", name, err, name)
	}
	return err
}

// parseAnywhere parses flags that stand before, between or after the arguments,
// up to a "--", and returns the arguments.
func parseAnywhere(flags *flag.FlagSet, words []string) ([]string, error) {
	var args, literal []string
	if i := slices.Index(words, "--"); i >= 0 {
		words, literal = words[:i], words[i+1:]
	}
	words = joinBooleans(flags, words)
	for {
		if err := flags.Parse(words); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, usageError(err.Error() + ourFlag(err))
		}
		if flags.NArg() == 0 {
			return append(args, literal...), nil
		}
		args, words = append(args, flags.Arg(0)), flags.Args()[1:]
	}
}

// ourFlag goes on from the error of an unknown flag, if that is one of scikit-learn's names.
func ourFlag(err error) string {
	name, _ := strings.CutPrefix(err.Error(), "flag provided but not defined: -")
	if ours := spec.OurName(strings.ReplaceAll(name, "-", "_")); ours != "" {
		return ": that is scikit-learn's name: use -" + ours
	}
	return ""
}

// joinBooleans rewrites "-normalize true" as "-normalize=true". Every other key
// takes its value that way, and package flag would read a file named true.
func joinBooleans(flags *flag.FlagSet, words []string) []string {
	var joined []string
	for _, word := range words {
		last := len(joined) - 1
		if last >= 0 && strings.HasPrefix(joined[last], "-") && slices.Contains([]string{"true", "false"}, strings.ToLower(word)) {
			if f := flags.Lookup(strings.TrimLeft(joined[last], "-")); f != nil {
				joined[last] += "=" + word
				continue
			}
		}
		joined = append(joined, word)
	}
	return joined
}
