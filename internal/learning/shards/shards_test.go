package shards_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/compiled"
	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/fit"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/learning/shards"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}

const ridge = 0.3

var learning = data.Options{Use: data.Learning, FirstIndex: "1"}

// write writes sparse rows to some shards, of which one is empty, and to the file "whole". Some rows are all 0.
func write(label func(y float64, shard int) string) (paths []string) {
	x, whole := spectest.Rows(1, 400, 3, true), ""
	for shard, span := range [][2]int{{0, 150}, {150, 150}, {150, 151}, {151, 400}} {
		text := ""
		for i := span[0]; i < span[1]; i++ {
			text += label(math.Sin(3*x[i][0])+x[i][1]+math.Sin(float64(i*i))/2, shard)
			if i%50 != 7 {
				text += fmt.Sprintf(" 1:%.4f 2:%.4f 3:%.4f", x[i][0], x[i][1], x[i][2])
			}
			text += "\n"
		}
		paths, whole = append(paths, fmt.Sprint("part", shard, ".svm")), whole+text
		must(0, os.WriteFile(paths[shard], []byte(text), 0o600))
	}
	must(0, os.WriteFile("whole.svm", []byte(whole), 0o600))
	return paths
}

// onOneMachine fits a spec to a file, and saves the model where the spec says.
func onOneMachine(ctx context.Context, s spec.Spec, l loss.Loss, path string) *fit.Model {
	return fitFile(ctx, s, dataset.Policy{Loss: l}, path, learning)
}

func fitFile(ctx context.Context, s spec.Spec, p dataset.Policy, path string, o data.Options) *fit.Model {
	o.Width, o.Prepare, p.Note = s.InputDim(), s.Prepare, func(string) {}
	f := fit.File{Spec: s, Data: must(data.Open(path, o)), Policy: p, Ridge: new(ridge), Read: func(int) {}, Phase: func(string, float64) {}}
	features, examples := must(compiled.Features(ctx, s, path, nil)), must(f.Load(ctx))
	defer features.Close()
	m := must(f.Fit(ctx, features, examples)).Model
	must(0, cmp.Or(m.Save(s.Path("weights"), s.Path("variance")), examples.Close(), f.Data.Close()))
	return m
}

func TestShardsGiveTheModelOfOneMachine(t *testing.T) {
	number := func(y float64, _ int) string { return fmt.Sprintf("%.3f", y) }
	sign := func(y float64, _ int) string { return map[bool]string{true: "+1", false: "-1"}[y > 0] }
	lateClass := func(y float64, shard int) string {
		return map[bool]string{true: "2", false: sign(y, shard)}[shard == 3 && y > 1]
	}
	const landmarks = "method: nystrom, landmarks: points.npy"
	for name, c := range map[string]struct {
		keys      string
		loss      loss.Loss
		label     func(float64, int) string
		questions int // or 0 for many
	}{
		"sums":                      {landmarks, loss.Squared, lateClass, 1},
		"a variance":                {landmarks + ", variance: v.npy", loss.Squared, number, 2},
		"two logits":                {landmarks, loss.Logistic, sign, 0},
		"a class that is new":       {landmarks, loss.Logistic, lateClass, 0},
		"too many features to send": {"output: 4100, method: srht", loss.Squared, number, 0},
	} {
		t.Run(name, func(t *testing.T) {
			if !strings.HasPrefix(c.keys, landmarks) {
				testenv.Long(t)
			}
			t.Chdir(t.TempDir())
			must(0, os.WriteFile("points.npy", data.NPYMatrix(spectest.Rows(2, 30, 3, true)), 0o600))
			must(0, os.WriteFile("s.yaml", []byte("{name: S, input: 3, kernel: gaussian, gamma: 1, weights: w.npy, "+c.keys+"}"), 0o600))
			s, paths := must(spec.Load("s.yaml"))[0], write(c.label)
			want := onOneMachine(t.Context(), s, c.loss, "whole.svm")
			onOneMachine(t.Context(), s, c.loss, paths[0])

			leader, questions := must(shards.New(s)), 0
			worker := must(shards.Unpack(must(leader.Pack(t.Context(), "", ""))))
			warnings := must(leader.Fit(t.Context(), "w.npy", ridge, func(ctx context.Context, question []byte) (all []byte, err error) {
				questions++
				defer t.Setenv("PATH", os.Getenv("PATH"))
				t.Setenv("PATH", "")
				for _, path := range paths {
					all = must(worker.Combine([][]byte{must(worker.Answer(ctx, question, path, learning)), all}))
				}
				return all, nil
			}))
			got, tolerance := must(modelfile.Weights("w.npy", s.Output, s.Fingerprint())), 1e-8
			if c.questions == 0 {
				tolerance = 10 * math.Sqrt(fit.Closely(c.loss, 400, s.Output).Tolerance)
			}
			same := func(what string, got, want [][]float64) {
				t.Helper()
				if off := floats.Distance(slices.Concat(got...), slices.Concat(want...), 2) / floats.Norm(slices.Concat(want...), 2); want != nil && !(off < tolerance) {
					t.Errorf("%s are off by %.2g", what, off)
				}
			}
			if !slices.Equal(got.Classes, want.Weights.Classes) || got.Loss() != c.loss || (warnings != nil) != (len(got.Classes) == 3) || c.questions > 0 && questions != c.questions {
				t.Fatalf("after %d questions the model has the classes %q and the loss %s, with the warnings %q", questions, got.Classes, got.Loss().Name(), warnings)
			}
			same("the weights", got.Rows, want.Weights.Rows)
			same("the folded weights", got.Folded, want.Weights.Folded)
			if want.Variance != nil {
				variance := must(modelfile.Variance("v.npy", s.Output, 1, got.About))
				same("the numbers of the variance", append(variance.Rows, variance.Process.Noise), append(want.Variance.Rows, want.Variance.Process.Noise))
			}
		})
	}
}

func TestShardsWeighRowsAndKeepATrendAsTheModelDid(t *testing.T) {
	for _, l := range []loss.Loss{loss.Squared, loss.Logistic} {
		t.Chdir(t.TempDir())
		texts := []string{"t,x,w,y\n", "t,x,w,y\n", "t,x,w,y\n"}
		for i, x := range spectest.Rows(1, 200, 2, false) {
			label := fmt.Sprint(math.Sin(3*x[0]) + x[1]/4 + float64(i)/50)
			if l == loss.Logistic {
				label = fmt.Sprint(x[0]+x[1] > 0.8)
			}
			line := fmt.Sprintf("%d,%.4f,%d,%s\n", i, x[0], i%3*i, label)
			texts[i/120], texts[2] = texts[i/120]+line, texts[2]+line
		}
		for i, text := range texts {
			must(0, os.WriteFile(fmt.Sprint(i, ".csv"), []byte(text), 0o600))
		}
		must(0, os.WriteFile("points.npy", data.NPYMatrix(spectest.Rows(2, 20, 3, true)), 0o600))
		s := must(spec.Parse("s.yaml", []byte("{name: S, kernel: gaussian, weights: w.npy, method: nystrom, landmarks: points.npy, "+
			"prepare: [{column: t, scale: 1e6, range: [0, 199], trend: 0.001}, {column: x}]}")))[0]
		o := data.Options{Use: data.Learning, Label: "y"}
		weighed := o
		weighed.SampleWeight = "w"
		want := fitFile(t.Context(), s, dataset.Policy{Loss: l, Balance: l == loss.Logistic}, "2.csv", weighed).Weights

		job := must(shards.New(s))
		must(job.Fit(t.Context(), "w.npy", ridge, func(ctx context.Context, question []byte) ([]byte, error) {
			return job.Combine([][]byte{must(job.Answer(ctx, question, "0.csv", o)), must(job.Answer(ctx, question, "1.csv", o))})
		}))
		got := must(modelfile.Weights("w.npy", s.Output, s.Fingerprint()))
		off := floats.Distance(got.Rows[0], want.Rows[0], 2) / floats.Norm(want.Rows[0], 2)
		if !(off < 0.01) || l == loss.Squared && (off > 1e-8 || math.Abs(got.Direct[0].Slope*0.001/199-0.02) > 0.005) {
			t.Errorf("with the %s loss the weights are off by %.2g, and the trend is %v", l.Name(), off, got.Direct)
		}
	}
}

func TestSumsTakeAnotherLossAStepTowardsItsLeast(t *testing.T) {
	for l, label := range map[loss.Loss]func(float64, int) string{
		loss.Logistic: func(y float64, _ int) string { return fmt.Sprint(min(max(math.Floor(y), -1), 1)) },
		loss.Poisson:  func(y float64, _ int) string { return fmt.Sprintf("%.1f", math.Exp(y)) },
	} {
		t.Chdir(t.TempDir())
		must(0, os.WriteFile("points.npy", data.NPYMatrix(spectest.Rows(2, 30, 3, true)), 0o600))
		s, paths := must(spec.Parse("s.yaml", []byte("{name: S, input: 3, kernel: gaussian, weights: w.npy, method: nystrom, landmarks: points.npy}")))[0], write(label)
		want := slices.Concat(onOneMachine(t.Context(), s, l, "whole.svm").Weights.Rows...)
		off := func() float64 {
			return floats.Distance(slices.Concat(must(modelfile.Weights("w.npy", s.Output, s.Fingerprint())).Rows...), want, 2) / floats.Norm(want, 2)
		}
		onOneMachine(t.Context(), s, l, paths[0])
		before := off()
		for range 12 {
			job := must(shards.New(s))
			must(0, job.SolveSums(t.Context(), "w.npy", ridge, [][]byte{must(job.Sum(t.Context(), "whole.svm", learning))}))
		}
		if after := off(); !(after < before/5) {
			t.Errorf("with the %s loss the weights were off by %.2g, and now by %.2g", l.Name(), before, after)
		}
	}
}
