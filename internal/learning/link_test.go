package learning

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sketchgen/sketchgen/gen"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/train"
)

// At the least of the Poisson loss the predictions add up to the labels, since the intercept is free.
const sumTest = `package m

import (
	"math"
	"testing"
)

func TestSum(t *testing.T) {
	model, sum := NewM(), 0.0
	for i := range 200 {
		var x [MInputDim]float32
		var y [MTargets]float32
		model.Prepare(&x, &MRow{X: float32(i) / 100})
		model.Predict(&y, &x)
		sum += float64(y[0])
	}
	if math.Abs(sum/%v-1) > 1e-3 {
		t.Fatal("the predictions add up to", sum)
	}
}
`

func TestALinkReachesTheCompiledModel(t *testing.T) {
	testenv.Long(t)
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	write := func(name, text string) { must(os.WriteFile(name, []byte(text), 0o600)) }
	t.Chdir(t.TempDir())
	table, total, random := "x,y\n", 0.0, rand.NewPCG(1, 2)
	for i := range 200 {
		x := float64(i) / 100
		y := distuv.Poisson{Lambda: math.Exp(1 + 2*math.Sin(3*x)), Src: random}.Rand()
		table, total = table+fmt.Sprintf("%v,%v\n", x, y), total+y
	}
	write("t.csv", table)
	write("bad.csv", table+"1,-1\n")
	write("go.mod", "module m\n\ngo 1.22\n")
	write("sum_test.go", fmt.Sprintf(sumTest, total))
	o := train.Options{Data: train.Data{Label: "y"}, Loss: "poisson", Keys: spec.Spec{Name: "M", Package: "m", Kernel: spec.Gaussian, Output: 18}}
	if _, err := train.Table(t.Context(), "bad.csv", o); err == nil || !strings.Contains(err.Error(), "cannot be negative") {
		t.Errorf("a negative count gives the error %v", err)
	}
	result, err := train.Table(t.Context(), "t.csv", o)
	must(err)
	must(result.Save("m.yaml"))
	specs, err := spec.Load("m.yaml")
	must(err)
	compileAndTest := func() {
		t.Helper()
		files, err := gen.Generate(specs[0])
		must(err)
		for _, f := range files {
			write(f.Name, string(f.Content))
		}
		if out, err := exec.CommandContext(t.Context(), "go", "test").CombinedOutput(); err != nil {
			t.Fatalf("%s", out)
		}
	}
	compileAndTest()

	refit, err := train.NewRefit(specs[0])
	must(err)
	refit.Ridge *= 10
	_, err = refit.Fit(t.Context(), "m.weights.npy", func(ctx context.Context, question []byte) ([]byte, error) {
		return refit.Answer(ctx, question, "t.csv", o.Data)
	})
	must(err)
	compileAndTest()
}
