package main

import (
	"context"
	"flag"

	"github.com/sketchgen/sketchgen/internal/example"
	"github.com/sketchgen/sketchgen/internal/sklearn"
	"github.com/sketchgen/sketchgen/spec"
)

// The commands of this file print a file that is always the same.

var schemaCommand = command{
	name:    "schema",
	summary: "Print the JSON Schema of a spec, for editors",
	example: "sketchgen schema > sketchgen.schema.json",
	setup: func(flags *flag.FlagSet) action {
		flags.Bool("json", true, "print JSON, as it does anyway")
		return printing(spec.Schema)
	},
}

var sklearnCommand = command{
	name:    "sklearn",
	summary: "Print the Python module that exports a scikit-learn pipeline as a spec",
	example: "sketchgen sklearn > sketchgen_export.py",
	setup:   func(*flag.FlagSet) action { return printing(func() []byte { return []byte(sklearn.Exporter) }) },
}

var exampleCommand = command{
	name:    "example",
	summary: "Print a small made-up table to try train on",
	example: "sketchgen example > churn.csv",
	setup:   func(*flag.FlagSet) action { return printing(func() []byte { return example.Churn(3000, 1) }) },
}

func printing(content func() []byte) action {
	return func(_ context.Context, out *output, args []string) error {
		if len(args) > 0 {
			return usageError("it takes no arguments")
		}
		out.printf("%s", content())
		return nil
	}
}

func either[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}
