package verify

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/loss"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

// model compares Predict, PredictSparse, Classes and Classify with the file of weights.
func (c checker) model() (string, error) {
	_, err := os.Stat(c.Path("weights"))
	switch {
	case c.Weights == "":
		return "", skip("the sketcher has a model, but the spec names no weights")
	case errors.Is(err, fs.ErrNotExist):
		return "", skip(c.Path("weights") + " does not exist: run sketchgen fit")
	case !c.sketcher.has("PredictSparse"):
		return "", errors.New("the spec names weights, but the sketcher has no model: run go generate")
	}
	file, err := modelfile.Weights(c.Path("weights"), c.Output, c.Fingerprint())
	if err != nil {
		return "", err
	}
	// Longer rows outweigh the intercepts, and so reach more classes.
	p := c.probes()
	rows := [][]float64{p.dense(), p.zero()}
	for i := range min(14, (1<<24)/(c.width+len(file.Rows)*c.Output)) {
		rows = append(rows, p.scaled(p.direction(), float64(1+i%3)))
	}
	for _, x := range rows { // At full size, the sums of tables would drown all else.
		floats.Scale(prepare.Faint, x[len(x)-prepare.TablesOf(c.Prepare).Sums():])
	}
	type rowCheck = func(x []float64) error
	linear := func(x []float64) error { return c.predictions(file, x) }
	check := sketch.VisitHead(c.tree.Head(),
		func(sketch.Linear) rowCheck { return linear },
		func(h sketch.Folded) rowCheck { return c.foldedPredictions(h, file) },
		func(sketch.Codes) rowCheck { return linear })
	for _, x := range rows {
		err := check(x)
		if err != nil {
			return "", err
		}
	}
	index, value := c.sketcher.entries(rows[0])
	scores := make(output, len(file.Rows))
	if _, err := c.sketcher.call("PredictSparse", scores, []int32{-1}, value[:1]); err == nil || isCrash(err) {
		return "", errors.New("the method PredictSparse does not refuse a negative index")
	}
	if _, err := c.seeded(c.Seed^1).call("PredictSparse", scores, index, value); err == nil {
		return "", errors.New("the method PredictSparse uses the model with another seed than the spec's")
	}

	agreeing := "Predict, PredictSparse"
	if c.SparseOnly() {
		agreeing = "PredictSparse"
	}
	if c.Variance != "" {
		agreeing, err = agreeing+", Variance", c.variance(file, rows)
	}
	if file.Interval != nil && err == nil {
		agreeing, err = agreeing+", Interval", c.interval(file, rows)
	}
	if file.Classes == nil || err != nil {
		return agreeing, err
	}
	more, err := c.classes(file.Classes, rows)
	if err == nil && file.Calibration != nil {
		more, err = more+", Probabilities", c.probabilities(*file.Calibration, len(file.Classes), rows)
	}
	return agreeing + more, err
}

// predictions requires that each target is its weights times the features of x, plus its intercept.
func (c checker) predictions(file modelfile.File, x []float64) error {
	k := c.sketcher
	index, value := k.entries(x)
	for _, call := range []struct {
		name   string
		sketch func(output, []float64) error
		args   []any
	}{
		{"PredictSparse", k.sparse, []any{index, value}},
		{"Predict", k.single, []any{x}},
	} {
		if call.name == "Predict" && c.SparseOnly() {
			continue
		}
		z, err := k.eachRow(call.sketch, x)
		if err != nil {
			return err
		}
		z = append(z, 1, 1) // for the intercept and the direct terms
		got := output(slices.Repeat([]float64{math.NaN()}, len(file.Rows)))
		_, err = k.call(call.name, append([]any{got}, call.args...)...)
		for t := 0; t < len(got) && err == nil; t++ {
			err = c.weighed(call.name, got[t], append(slices.Clip(file.Rows[t]), file.Direct.At(t, x)), z, file.Link(t))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// missesPrediction reports whether a number is not what a link makes of a score within a slack.
func (c checker) missesPrediction(link loss.Link, got, score, slack float64) bool {
	if link.Mean == nil {
		return misses(got, score, slack)
	}
	least, most, format := link.Mean(score-slack), link.Mean(score+slack), c.format()
	rounding := format.Tolerance*max(math.Abs(least), math.Abs(most)) + format.Smallest
	return most < format.Largest && misses(got, (least+most)/2, (most-least)/2+rounding)
}

// classes requires the file's names, and that Classify picks the highest score.
func (c checker) classes(names []string, rows [][]float64) (agreeing string, err error) {
	k := c.sketcher
	result, err := k.invoke("Classes")
	if err != nil {
		return "", err
	}
	var got []string
	for _, name := range reflect.ValueOf(result).Seq2() {
		got = append(got, name.String())
	}
	if !slices.Equal(got, names) {
		return "", fmt.Errorf("the method Classes returns %.200s, but the file has %.200s: run go generate", strings.Join(got, ", "), strings.Join(names, ", "))
	}
	if c.SparseOnly() {
		return ", Classes", nil
	}

	agreeing = ", Classes, Classify"
	_, fresh := k.Sketcher.(elsewhere) // The command verify has just generated it.
	for _, x := range append(rows, slices.Repeat([]float64{math.NaN()}, c.width)) {
		scores := make(output, len(names))
		_, predictErr := k.call("Predict", scores, x)
		class, err := k.invoke("Classify", x)
		if predictErr != nil || err != nil {
			return "", errors.Join(predictErr, err)
		}
		want := ""
		if !floats.HasNaN(scores) {
			want = names[floats.MaxIdx(scores)]
		}
		switch {
		case class == want:
		case want == "" && class == names[0] && !fresh:
			agreeing = ", Classes, Classify (NaN gives the first class, as in sketchers of the first release: run go generate)"
		default:
			return "", fmt.Errorf("the method Classify returns %q, but the scores give %q", class, want)
		}
	}
	return agreeing, nil
}
