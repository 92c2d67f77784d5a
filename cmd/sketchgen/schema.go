package main

import (
	"context"
	"flag"

	"github.com/sketchgen/sketchgen/spec"
)

var schemaCommand = command{
	name:    "schema",
	summary: "Print the JSON Schema of a spec, for editors",
	example: "sketchgen schema > sketchgen.schema.json",
	setup: func(flags *flag.FlagSet) action {
		flags.Bool("json", true, "print JSON, as it does anyway")
		return func(_ context.Context, out *output, args []string) error {
			if len(args) > 0 {
				return usageError("it takes no arguments")
			}
			out.printf("%s", spec.Schema())
			return nil
		}
	},
}
