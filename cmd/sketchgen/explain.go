package main

import (
	"context"
	"flag"
	"fmt"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/explain"
	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/spec"
)

var explainCommand = command{
	name: "explain", arguments: "[flags] SPEC",
	summary: "Show a spec's defaults, stages, memory and worst-case error",
	example: "sketchgen explain poly3.yaml -degree 5",
	setup: func(flags *flag.FlagSet) action {
		asJSON, keys := jsonFlag(flags), spec.NewFlags(flags)
		return func(_ context.Context, out *output, paths []string) error {
			specs, err := load(keys, paths)
			if err != nil {
				return err
			}
			all := make([]explain.Explanation, len(specs))
			for i, s := range specs {
				if all[i], err = explain.Of(s); err != nil {
					return err
				}
			}
			if *asJSON {
				return out.json(all)
			}
			for i, e := range all {
				if i > 0 {
					out.printf("\n---\n")
				}
				out.printf("%s", specs[i])
				printExplanation(out, e)
			}
			return nil
		}
	},
}

func printExplanation(out *output, e explain.Explanation) {
	out.printf("\n%s\n\n%s\n\nfingerprint %s\n", e.Kernel, strings.Join(e.Lines(80), "\n"), e.Fingerprint)
	for _, text := range e.Faster {
		out.printf("\n%s\n", strings.Join(describe.Wrap("Tip: "+text, 80), "\n"))
	}
	if e.Terms != nil {
		rows := []string{"degree\tcoefficient\tfeatures\tmethod"}
		for _, t := range e.Terms {
			rows = append(rows, fmt.Sprintf("%d\t%.4g\t%d\t%s%s", t.Degree, t.Coefficient, t.Features, t.Method, map[bool]string{true: ", sampled"}[t.Sampled]))
		}
		out.printf("\n")
		out.table(rows)
		out.printf("truncation error %.3g of k(x, x)\n", e.Truncation)
	}
	for _, b := range e.Backends {
		out.printf("\n%s: %d bytes of tables, ", b.Name, b.TableBytes)
		if b.DeferredBytes > 0 {
			out.printf("%d more from the first features on, ", b.DeferredBytes)
		}
		out.printf("%d bytes of scratch, and these stages\n", b.ScratchBytes)
		var rows []string
		for _, s := range b.Stages {
			rows = append(rows, fmt.Sprintf("  %d ×\t%s\t%s", s.Calls, s.Name, s.Does))
		}
		out.table(rows)
	}
}
