package train

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"
)

// shops returns a problem of so many rows, at a fixed ridge.
func shops(t *testing.T, d Data, rows int) *problem {
	t.Helper()
	random, text := rand.New(rand.NewPCG(1, 2)), []byte("x,noise,shop,day,y\n")
	for i := range rows {
		x, shop := random.Float64(), random.IntN(15)
		text = fmt.Appendf(text, "%.4f,%.4f,s%d,%d,%.3f\n", x, random.Float64(), shop, i/3, math.Sin(6*x)+float64(shop%4))
	}
	path, o := filepath.Join(t.TempDir(), "t.csv"), Options{Data: d, Ridge: 0.1}
	must(t, os.WriteFile(path, text, 0o600))
	policy, err := o.complete()
	must(t, err)
	p, err := readProblem(t.Context(), path, o, policy)
	must(t, err)
	return p
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// firstFold returns all that the search learns for its first fold, at a fixed ridge. If scramble is set, the labels of that fold's held-out rows are noise.
func firstFold(t *testing.T, d Data, scramble bool) (learnt map[string]fitted) {
	p, random := shops(t, d, 90), rand.New(rand.NewPCG(3, 4))
	if p.folds = p.folds[:2]; d.Order != "" { // The earlier rows are the ones that the other fold is fitted to.
		slices.Reverse(p.folds)
	}
	for i := 0; i < len(p.folds[0].Held) && scramble; i++ {
		p.labels.Values[0][p.folds[0].Held[i]] = 5 * random.NormFloat64()
	}
	s, err := newSearch(p, time.Time{})
	must(t, err)
	encoded, err := s.timeline.timed(t.Context(), s.viewer.encoded(), timing{level: true, trend: true})
	must(t, err)
	weighted, err := s.viewer.weighted(t.Context(), s.families[0], encoded)
	must(t, err)

	learnt = map[string]fitted{}
	var guide *candidate
	for _, c := range []struct {
		name string
		view *view
		pick Pick
	}{{"plain", s.catalog.plain, KMeans}, {"mean labels", encoded, Uniform}, {"weights", weighted[0], Leverage}, {"curves", weighted[1], Uniform}, {"errors", weighted[1], Errors}} {
		trial := s.pilot(s.families[0], c.view)
		trial.size, trial.pick, trial.guide = 30, c.pick, guide
		guide, err = s.lab.try(t.Context(), trial)
		must(t, err)
		learnt[c.name], learnt[c.name+", second fold"] = guide.fits[0], guide.fits[1]
	}
	return learnt
}

// Whatever a fold's model took from its held-out labels would flatter its score.
func TestHeldOutLabelsChangeNothingOfTheirFold(t *testing.T) {
	t.Parallel()
	for _, d := range []Data{{Label: "y", Drop: "day"}, {Label: "y", Group: "day"}, {Label: "y", Order: "day"}} {
		t.Run(fmt.Sprintf("group=%s,order=%s", d.Group, d.Order), func(t *testing.T) { requireNoLeak(t, d) })
	}
}

func requireNoLeak(t *testing.T, d Data) {
	honest, scrambled := firstFold(t, d, false), firstFold(t, d, true)
	for _, name := range []string{"plain", "mean labels", "weights", "curves", "errors"} {
		if !reflect.DeepEqual(honest[name], scrambled[name]) {
			t.Errorf("%s: the model has changed, from\n%+v\nto\n%+v", name, honest[name].geometry, scrambled[name].geometry)
		}
		if other := name + ", second fold"; reflect.DeepEqual(honest[other], scrambled[other]) {
			t.Errorf("%s: the model has not changed, although it is fitted to those labels", other)
		}
	}
	if honest["mean labels"].columns[2].Values == nil || honest["curves"].columns[0].Curve == nil || (honest["curves"].slopes != nil) != (d.Order != "") {
		t.Errorf("the views have not learnt what they are named for: %+v", honest["curves"].columns)
	}
}

// It holds for moved landmarks and for tables too, which only a table with one fold gets together.
func TestHeldOutLabelsChangeNoDescentAndNoTable(t *testing.T) {
	t.Parallel()
	learnt := func(scrambled func(p *problem) []int) (all []any) {
		p := shops(t, Data{Label: "y"}, 400)
		p.folds = p.folds[:1]
		for _, row := range scrambled(p) {
			p.labels.Values[0][row] = 5 * math.Sin(float64(row))
		}
		s, err := newSearch(p, time.Time{})
		must(t, err)
		s.unweighted, err = s.lab.try(t.Context(), s.pilot(s.families[0], s.viewer.encoded()))
		must(t, err)
		moved, err := moving{s}.try(t.Context(), s.unweighted, 20)
		must(t, err)
		after, err := tabling{s}.after(t.Context(), s.unweighted.trial, s.unweighted.fits[0], p.folds[0].Training)
		must(t, err)
		alone, err := s.tabler.standAlone(t.Context(), crossesAlone)
		must(t, err)
		return []any{moved.fits[0], after.Scores(p.everyRow()), alone.fits[0].tables.Scores(p.everyRow())}
	}
	honest := learnt(func(*problem) []int { return nil })
	held, training := learnt(func(p *problem) []int { return p.folds[0].Held }), learnt(func(p *problem) []int { return p.folds[0].Training[:5] })
	for k, name := range []string{"the descent", "the tables after a kernel", "the tables alone"} {
		if leaks, learns := !reflect.DeepEqual(honest[k], held[k]), !reflect.DeepEqual(honest[k], training[k]); leaks || !learns {
			t.Errorf("%s: held-out labels change it: %v, and training labels: %v", name, leaks, learns)
		}
	}
}
