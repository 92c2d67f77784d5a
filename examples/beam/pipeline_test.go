package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/ptest"
	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/generated"
	"github.com/sketchgen/sketchgen/learn"
)

func TestMain(m *testing.M) { ptest.MainWithDefault(m, "prism") }

func TestPipelineMatchesOneProcess(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	var x []float32
	var y []float64
	for shard, rows := range []int{700, 1, 0, 300, 450} {
		var text []byte
		for range rows {
			for range generated.TabularInputDim {
				x = append(x, float32(random.NormFloat64()/10))
				text = fmt.Append(text, x[len(x)-1], ",")
			}
			y = append(y, float64(100*x[len(x)-1]*x[len(x)-2]+float32(shard)))
			text = fmt.Appendln(text, y[len(y)-1])
		}
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint("part-", shard, ".csv")), text, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	sums := filepath.Join(dir, "sums")
	ptest.RunAndValidate(t, pipeline(filepath.Join(dir, "part-*.csv"), sums))
	got, err := solve(t.Context(), sums, 0.5)
	if err != nil {
		t.Fatal(err)
	}

	single := learn.NewRidge(sketcher)
	if err := single.Add(x, y); err != nil {
		t.Fatal(err)
	}
	want, err := single.Solve(0.5)
	if err != nil {
		t.Fatal(err)
	}
	if off := floats.Distance(got.Weights[0], want.Weights[0], 2) / floats.Norm(want.Weights[0], 2); !(off < 1e-5) {
		t.Errorf("the weights are off by %.2g", off)
	}
}
