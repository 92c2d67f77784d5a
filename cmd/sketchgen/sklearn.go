package main

import (
	"context"
	"flag"

	"github.com/sketchgen/sketchgen/internal/sklearn"
)

var sklearnCommand = command{
	name: "sklearn", summary: "Print the Python module that exports a scikit-learn pipeline as a spec",
	example: "sketchgen sklearn > sketchgen_export.py",
	setup: func(*flag.FlagSet) action {
		return func(_ context.Context, out *output, args []string) error {
			if len(args) > 0 {
				return usageError("it takes no arguments")
			}
			out.printf("%s", sklearn.Exporter)
			return nil
		}
	},
}
