package main

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writeShards writes a table with an id, a category and gaps: in parts, and whole.
func writeShards(t *testing.T, dir string) (whole string) {
	const header = "id,age,region,left\n"
	random, all := rand.New(rand.NewPCG(1, 2)), []byte(header)
	for shard, rows := range []int{200, 1, 0, 120, 150} {
		var text []byte
		for row := range rows {
			age, region := 20+50*random.Float64(), random.IntN(3)
			cell := fmt.Sprintf("%.1f", age)
			if random.IntN(10) == 0 {
				cell = "NA"
			}
			left := math.Sin(age/7+float64(region))+random.NormFloat64()/3 > 0
			text = fmt.Appendf(text, "c%d-%d,%s,%s,%v\n", shard, row, cell, []string{"north", "south", "west"}[region], left)
		}
		all = append(all, text...)
		must(t, os.WriteFile(filepath.Join(dir, fmt.Sprint("part-", shard, ".csv")), append([]byte(header), text...), 0o644))
	}
	whole = filepath.Join(dir, "whole.csv")
	must(t, os.WriteFile(whole, all, 0o644))
	return whole
}

// boot starts a worker as the entry point of Beam's image does, but with no environment at all, and so no go on its path.
// The local runner has one endpoint for everything.
const boot = `#!/bin/sh
id=${1#--id=\'}
echo $$ >>%[2]q
exec /usr/bin/env -i %[1]q --worker "--id=${id%%\'}" "--logging_endpoint=${2#*=}" "--control_endpoint=${2#*=}"
`

// train fits all rows on one machine, so the pipelines must come to its model. They run on Beam's portable local runner.
func TestWorkersWithNoGoMatchOneMachine(t *testing.T) {
	bin := t.TempDir()
	program, worker, started := filepath.Join(bin, "beam"), filepath.Join(bin, "boot"), filepath.Join(bin, "started")
	run(t, "go", "build", "-o", program, ".")
	must(t, os.WriteFile(worker, fmt.Appendf(nil, boot, program, started), 0o700))

	waves := spec.Spec{Method: spec.SRHT, Kernel: spec.Gaussian, Output: 128}
	for name, c := range map[string]struct {
		train.Options
		tolerance float64
	}{
		"landmarks":         {train.Options{Keys: spec.Spec{Kernel: spec.Gaussian, Output: 40}}, 1e-5},
		"a sketcher":        {train.Options{Keys: waves}, 1e-5},
		"the logistic loss": {train.Options{Keys: waves, Logistic: true, Ridge: 1}, 1e-2}, // Both stop when the loss is right to a ten-thousandth or less.
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			c.Label = "left"
			trained, err := train.Table(t.Context(), writeShards(t, dir), c.Options)
			must(t, err)
			must(t, trained.Save(filepath.Join(dir, "churn.yaml")))
			features, weights := learn.Identity[float64](trained.Spec.Output, trained.Spec.Fingerprint()), filepath.Join(dir, "churn.weights.npy")
			want, err := learn.Load(weights, features)
			must(t, err)
			// The pipelines must not owe the model to their start.
			blank, err := learn.Load(weights, features)
			must(t, err)
			for _, w := range blank.Weights {
				clear(w)
			}
			must(t, blank.Save(weights))

			must(t, os.WriteFile(started, nil, 0o600))
			run(t, program, "-spec", filepath.Join(dir, "churn.yaml"), "-label", "left", "-shards", filepath.Join(dir, "part-*.csv"), "-sums", filepath.Join(dir, "work"),
				"-model", weights, "-runner", "prism", "-environment_type", "PROCESS", "-environment_config", fmt.Sprintf(`{"command": %q}`, worker), "-worker_binary", worker)
			got, err := learn.Load(weights, features)
			must(t, err)
			if !slices.Equal(got.Classes, want.Classes) || *got.Calibration != *want.Calibration {
				t.Fatalf("the model has %q and %v, want %q and %v", got.Classes, *got.Calibration, want.Classes, *want.Calibration)
			}
			if off := floats.Distance(got.Weights[1], want.Weights[1], 2) / floats.Norm(want.Weights[1], 2); !(off < c.tolerance) {
				t.Errorf("the weights are off by %.2g", off)
			}
			workers, err := os.ReadFile(started)
			must(t, err)
			left, _ := filepath.Glob(filepath.Join(dir, "work*"))
			if n := bytes.Count(workers, []byte("\n")); n == 0 || (n > 1) != c.Logistic || left != nil {
				t.Errorf("it has started %d workers, and left the files %q", n, left)
			}
			t.Logf("%d passes", bytes.Count(workers, []byte("\n")))
		})
	}
}

func run(t *testing.T, name string, args ...string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 8*time.Minute) // The runner waits for ever on a worker that does not start.
	defer cancel()
	if out, err := exec.CommandContext(ctx, name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out[max(0, len(out)-4000):])
	}
}
