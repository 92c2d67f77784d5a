package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/speed/model"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// A contest is a workload with its default keys, and the flags of other ways to sketch its kernel. The first of those is the fastest.
type contest struct {
	name, flags string
	nonzeros    int // of a row, if it is sparse
	others      []string
}

const (
	shared = "-method shared"
	walsh  = "-method tensorsketch -domain walsh"
)

var denseMethods = []string{shared, "-method tensorsketch -field ctr -domain frequency", walsh}

var contests = []contest{
	{"tabular", tabular, 0, denseMethods},
	{"embedding", embedding, 0, denseMethods},
	{"image", image, 0, denseMethods},
	{"bilinear", bilinear, 0, denseMethods},
	{"image, degree 7", strings.Replace(image, "-degree 3", "-degree 7", 1), 0, denseMethods},
	{"ntk", tangent, 0, []string{"-base shared"}},
	{"text", text, model.Nonzeros, []string{"-domain walsh", "-domain frequency -field ctr"}},
	{"text, hashed", text + " -hash polynomial", model.Nonzeros, []string{"-domain walsh"}},
}

// fastest sets the fastest method against the default one, at the same size.
func fastest(ctx context.Context) ([]string, error) {
	var pairs []pair
	for _, c := range contests {
		load := runner.Load{Nonzeros: c.nonzeros}
		pairs = append(pairs, pair{c.name, [2]string{c.flags + " " + c.others[0], c.flags}, [2]runner.Load{load, load}})
	}
	return compare(ctx, "at equal size, ns/row\t\tfastest\tdefault\tspeed-up", pairs)
}

// arm64Fastest is fastest in modelled cycles, on arm64 cores.
func arm64Fastest(ctx context.Context) ([]string, error) {
	var cases []string
	for _, c := range contests {
		cases = append(cases, c.flags+" "+c.others[0], c.flags)
	}
	lines := []string{"at equal size, modelled cycles\t\tfastest\tdefault\tspeed-up"}
	err := withModel(ctx, cases, func(_ []spec.Spec, program *model.Program) error {
		for i, c := range contests {
			var o model.Options
			if c.nonzeros > 0 {
				o.Call = "SketchSparse"
			}
			quick, err := program.Model(ctx, 2*i, o)
			usual, other := program.Model(ctx, 2*i+1, o)
			if err != nil || other != nil {
				return errors.Join(err, other)
			}
			for k, core := range model.Cores {
				a, b := quick.Total.Cycles[k], usual.Total.Cycles[k]
				lines = append(lines, fmt.Sprintf("%s\t%s\t%d\t%d\t%.2f", c.name, core.Name, a, b, float64(b)/float64(a)))
			}
		}
		return nil
	})
	return lines, err
}

// methods sets each method against the default one, with as many features as it needs for no more error.
func methods(ctx context.Context) ([]string, error) {
	var pairs []pair
	for _, c := range contests {
		specs, err := load([]string{c.flags})
		if err != nil {
			return nil, err
		}
		rows, load := madeUpRows(specs[0], c.nonzeros), runner.Load{Nonzeros: c.nonzeros}
		target := predicted(specs[0], rows)
		for _, other := range c.others {
			s, err := smallest(c.flags+" "+other, rows, target)
			if err != nil {
				return nil, err
			}
			name := fmt.Sprintf("%s\t%s\t%d\t%.4f\t%.4f", c.name, strings.ReplaceAll(other, "-", ""), s.Output, predicted(s, rows), target)
			pairs = append(pairs, pair{name, [2]string{resized(c.flags+" "+other, s.Output), c.flags}, [2]runner.Load{load, load}})
		}
	}
	return compare(ctx, "at equal error\tkeys\tfeatures\terror\tdefault's\t\tns/row\tdefault's\tspeed-up", pairs)
}

func resized(flags string, output int) string {
	return regexp.MustCompile(`-output \d+`).ReplaceAllString(flags, fmt.Sprint("-output ", output))
}

func predicted(s spec.Spec, rows []verify.Row) float64 { return verify.PredictRows(s, rows, 500).Error }

// smallest returns the spec with the fewest features whose error is at most 1% above the target.
// The sizes that it tries are whole vectors, and suit an FFT. They are some 5% apart.
func smallest(flags string, rows []verify.Row, target float64) (spec.Spec, error) {
	var sizes []int
	for _, odd := range []int{1, 3, 5, 9, 15, 25, 27, 45, 75, 81, 135} {
		for size := 32 * odd; size <= 1<<15; size *= 2 {
			sizes = append(sizes, size)
		}
	}
	for _, size := range slices.Sorted(slices.Values(sizes)) {
		specs, err := load([]string{resized(flags, size)})
		if err == nil && predicted(specs[0], rows) <= 1.01*target { // A method may refuse a size.
			return specs[0], nil
		}
	}
	return spec.Spec{}, fmt.Errorf("%s: no size reaches the error %.3g", flags, target)
}

// madeUpRows returns rows of unit length that are not negative, like images and counts. Sparse ones share about half of their indices.
func madeUpRows(s spec.Spec, nonzeros int) []verify.Row {
	random, rows := rand.New(rand.NewPCG(1, 2)), make([]verify.Row, 100)
	for r := range rows {
		row, n := &rows[r], s.InputDim()
		if nonzeros > 0 {
			n = nonzeros
			for _, i := range slices.Sorted(slices.Values(random.Perm(2 * n)[:n])) {
				row.Index = append(row.Index, int32(i))
			}
		}
		for range n {
			row.Value = append(row.Value, math.Abs(random.NormFloat64()))
		}
		floats.Scale(1/floats.Norm(row.Value, 2), row.Value)
	}
	return rows
}
