package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sketchgen/sketchgen/internal/compiler/folder"
	"github.com/sketchgen/sketchgen/internal/describe"
	"github.com/sketchgen/sketchgen/spec"
)

var genCommand = command{
	name: "gen", arguments: "[flags] [SPEC...]",
	summary: "Write a sketcher's Go, assembly and tests beside its spec",
	example: "sketchgen gen poly3.yaml\n  sketchgen gen -name Quad -input 128 -output 1024 -degree 2",
	setup: func(flags *flag.FlagSet) action {
		dir := flags.String("dir", "", "write into this `folder`, not beside the spec")
		check := flags.Bool("check", false, "write nothing; name the stale or missing files, and fail if there are any")
		keys := spec.NewFlags(flags)
		return func(ctx context.Context, out *output, paths []string) error {
			jobs, err := jobsOf(keys, paths, *dir)
			if err != nil {
				return err
			}
			for _, job := range jobs {
				warnOfBias(job.Spec)
			}
			changes, err := folder.Changes(jobs)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			if *check {
				return reportChanges(out, changes)
			}
			return folder.Write(changes)
		}
	},
}

// warnOfBias says where a spec makes its estimate miss the kernel on average.
func warnOfBias(s spec.Spec) {
	for _, bias := range describe.LargeBiases(s) {
		notef("%s: warning: %s", bias.Place, bias.Text)
	}
}

// jobsOf pairs each spec with its folder, and gathers the problems of all files.
func jobsOf(keys *spec.Flags, paths []string, dir string) ([]folder.Job, error) {
	groups := slices.Collect(slices.Chunk(paths, 1))
	if len(paths) == 0 {
		groups = [][]string{nil}
	}
	var jobs []folder.Job
	var errs []error
	for _, group := range groups {
		specs, err := load(keys, group)
		errs = append(errs, err)
		for _, s := range specs {
			jobs = append(jobs, folder.Job{Spec: s, Dir: cmp.Or(dir, filepath.Dir(strings.Join(group, "")))})
		}
	}
	return jobs, errors.Join(errs...)
}

func reportChanges(out *output, changes []folder.Change) error {
	for _, c := range changes {
		state := "stale"
		if c.Missing {
			state = "missing"
		}
		out.printf("%s: %s\n", c.Path, state)
	}
	if len(changes) > 0 {
		return fmt.Errorf("generated files are out of date (%d): run the command without -check", len(changes))
	}
	return nil
}
