package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/ptest"
	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/learn"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

func TestMain(m *testing.M) { ptest.MainWithDefault(m, "prism") }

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

// train fits all rows on one machine, so the pipeline must come to its model.
func TestPipelineMatchesOneMachine(t *testing.T) {
	for _, keys := range []spec.Spec{{}, {Method: spec.SRHT, Kernel: spec.Gaussian, Output: 128}} {
		dir := t.TempDir()
		j := job{Spec: filepath.Join(dir, "churn.yaml"), Sums: filepath.Join(dir, "sums"), Data: train.Data{Label: "left"}}
		trained, err := train.Table(t.Context(), writeShards(t, dir), train.Options{Data: j.Data, Keys: keys})
		must(t, err)
		must(t, trained.Save(j.Spec))

		must(t, j.Setup(t.Context()))
		ptest.RunAndValidate(t, j.pipeline(filepath.Join(dir, "part-*.csv")))
		must(t, j.solve(t.Context(), filepath.Join(dir, "beam.npy"), 0))

		features := learn.Identity[float64](trained.Spec.Output, trained.Spec.Fingerprint())
		got, err := learn.Load(filepath.Join(dir, "beam.npy"), features)
		must(t, err)
		want, err := learn.Load(filepath.Join(dir, "churn.weights.npy"), features)
		must(t, err)
		if !slices.Equal(got.Classes, want.Classes) || *got.Calibration != *want.Calibration {
			t.Fatalf("%s: the model has %q and %v, want %q and %v", trained.Spec.Method, got.Classes, *got.Calibration, want.Classes, *want.Calibration)
		}
		for class, w := range want.Weights {
			if off := floats.Distance(got.Weights[class], w, 2) / floats.Norm(w, 2); !(off < 1e-5) {
				t.Errorf("%s: the weights of class %d are off by %.2g", trained.Spec.Method, class, off)
			}
		}
	}
}
