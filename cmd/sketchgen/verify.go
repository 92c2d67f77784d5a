package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"strconv"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

var verifyCommand = command{
	name: "verify", arguments: "[flags] SPEC...",
	summary: "Build a sketcher, and check every back end against the reference and the theory",
	example: "sketchgen verify poly3.yaml",
	setup: func(flags *flag.FlagSet) action {
		var options []verify.Option
		flags.Func("seeds", "measure the mean and variance over this `number` of seeds (default up to 4000, fewer for a large spec)", func(text string) error {
			n, err := strconv.ParseUint(text, 10, 24)
			options = append(options, verify.Seeds(int(n)))
			return errors.Unwrap(err)
		})
		asJSON, keys := jsonFlag(flags), spec.NewFlags(flags)
		return func(ctx context.Context, out *output, paths []string) error {
			specs, err := load(keys, paths)
			if err != nil {
				return err
			}
			for _, s := range specs {
				warnOfBias(s)
			}
			var verdicts []verdict
			if err := withProcess(ctx, specs, runner.Options{Weights: true}, func(p *runner.Process) (err error) {
				verdicts, err = verifyAll(p, options)
				return err
			}); err != nil {
				return err
			}
			var errs []error
			if *asJSON {
				errs = append(errs, out.json(verdicts))
			}
			for _, v := range verdicts {
				if !*asJSON {
					v.print(out)
				}
				if !v.Passed {
					errs = append(errs, fmt.Errorf("%s fails on the back end %s: do not use it, and please report the spec", v.Name, v.Backend))
				}
			}
			return errors.Join(errs...)
		}
	},
}

// verdict is the outcome for one back end of one sketcher.
type verdict struct {
	Name    string        `json:"name"`
	Backend string        `json:"backend"`
	Passed  bool          `json:"passed"`
	Checks  verify.Report `json:"checks"`
}

func verifyAll(p *runner.Process, options []verify.Option) ([]verdict, error) {
	var verdicts []verdict
	for i, s := range p.Specs {
		backends, err := p.Backends(i)
		if err != nil {
			return nil, err
		}
		for _, backend := range backends {
			progress("checking %s on %s", s.Name, backend)
			report := p.Verify(i, backend, options...)
			verdicts = append(verdicts, verdict{s.Name, backend, report.Err() == nil, report})
		}
	}
	return verdicts, nil
}

func (v verdict) print(out *output) {
	word := "ok"
	if !v.Passed {
		word = "FAIL"
	}
	out.printf("%s %s on %s\n", word, v.Name, v.Backend)
	var rows []string
	for _, r := range v.Checks {
		rows = append(rows, fmt.Sprintf("  %s\t%s\t%s", r.Check, r.Status, r.Detail))
	}
	out.table(rows)
}
