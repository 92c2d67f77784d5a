package recall

import (
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

// fallingRows have a deviation along their axis k that falls as k to a power. The seed of the axes may differ from that of the rows.
func fallingRows(seed, axesSeed uint64, n, width int, power float64) [][]float64 {
	next, x := draw.NewStream(axesSeed, "axes").RotationRows(width), make([][]float64, n)
	random := rand.New(rand.NewPCG(seed, 0))
	for k := range width {
		axis := next()
		for i := range x {
			if k == 0 {
				x[i] = make([]float64, width)
			}
			floats.AddScaled(x[i], random.NormFloat64()*math.Pow(float64(k+1), -power), axis)
		}
	}
	return x
}

func trialsOf(t *testing.T, s spec.Spec, rows *spool.Rows, queries Queries) *Trials {
	t.Helper()
	b, err := New(t.Context(), s, rows, queries, quiet)
	check(t, err)
	trials, err := b.NewTrials(s)
	check(t, err)
	t.Cleanup(trials.Close)
	return trials
}

func choose(t *testing.T, trials *Trials, g Goal) *Candidate {
	t.Helper()
	c, err := trials.Choose(t.Context(), g, trials.Kinds())
	check(t, err)
	if c == nil || !g.Met(c.Result) {
		t.Fatalf("for %+v the choice is %+v", g, c)
	}
	return c
}

func TestAxesAreTakenWhereTheyGain(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	s := spectest.Parse(t, "-input 96 -method rotation -bits 1")
	steep := trialsOf(t, s, rowsOf(t, fallingRows(1, 1, 1500, 96, 1), false), Queries{nil, 500, usual})
	chosen := choose(t, steep, Goal{Bytes: 32})
	if plain := steep.Candidates()[0]; chosen.Kind != OnAxes || chosen.Recall < plain.Recall+0.1 {
		t.Errorf("for steep rows the choice is %+v, beside %+v", chosen.Result, plain.Result)
	}

	for _, c := range []struct {
		rowAxes, queryAxes uint64
		want               string
	}{{1, 1, ""}, {2, 1, "the rows of"}, {1, 2, "the queries of"}} {
		queries := Queries{rowsOf(t, fallingRows(3, c.queryAxes, 100, 96, 1), false), 100, usual}
		b, err := New(t.Context(), s, rowsOf(t, fallingRows(2, c.rowAxes, 300, 96, 1), false), queries, quiet)
		check(t, err)
		advice, err := b.Advice(t.Context(), chosen.Spec, chosen.Result)
		check(t, err)
		if got := strings.Join(advice, "\n"); len(advice) != min(1, len(c.want)) || !strings.HasPrefix(got, c.want) {
			t.Errorf("for rows on axes %d and queries on axes %d, the advice is %q", c.rowAxes, c.queryAxes, got)
		}
	}
}

// So few rows lie wholly along their own axes, but other rows do not.
func TestAxesAreJudgedByOtherRows(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	s := spectest.Parse(t, "-input 400 -method rotation -bits 1")
	round := trialsOf(t, s, rowsOf(t, fallingRows(1, 1, 240, 400, 0), false), Queries{nil, 240, usual})
	if chosen := choose(t, round, Goal{Bytes: 108}); chosen.Kind == OnAxes {
		t.Errorf("the choice is %+v, among %d", chosen.Result, len(round.Candidates()))
	}
}

func TestPlainCodesFillTheirBytes(t *testing.T) {
	trials := Trials{Benchmark: &Benchmark{inputs: 100}}
	for bytes, want := range map[int][2]int{5: {1, 40}, 13: {1, 100}, 18: {1, 144}, 25: {2, 100}, 38: {2, 152}, 50: {4, 100}, 100: {8, 100}, 1 << 40: {8, 100}} {
		if bits, output := trials.plain(bytes); [2]int{bits, output} != want {
			t.Errorf("%d bytes get %d features of %d bits, want %v", bytes, output, bits, want)
		}
	}
}

func TestALaterKindNeedsAClearLead(t *testing.T) {
	centered := &Candidate{Result: Result{Recall: 0.8, Margin: 0.01, Rescored: 1}, Kind: Centered}
	for recall, want := range map[float64]Kind{0.7: Centered, 0.81: Centered, 0.82: OnAxes} {
		other := &Candidate{Result: Result{Recall: recall, Margin: 0.01, Rescored: 1}, Kind: OnAxes}
		if got := (Goal{}).prefers(other, centered); got.Kind != want {
			t.Errorf("at %g the choice is kind %d, want %d", recall, got.Kind, want)
		}
		if got := (Goal{Rescored: true}).prefers(other, centered); got != centered {
			t.Errorf("at %g, axes are taken although rescoring finds as much without them", recall)
		}
	}
}

// The axes are learnt from half of the images, and then search them all.
func TestSlowRecallOnFashionMNIST(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testenv.Long(t)
	_, err := os.Stat(fashion.TrainImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	s := spectest.Parse(t, "-input 784 -method rotation -bits 1")
	queries := Queries{load(t, fashion.TestImages, data.Options{Rows: 500}), 500, usual}
	all := trialsOf(t, s, load(t, fashion.TrainImages, data.Options{}), queries)
	if all.Scope() != (Scope{spec.Euclidean, usual, 500, 60000}) {
		t.Errorf("the scope is %+v", all.Scope())
	}
	require := func(c Candidate, least float64) {
		t.Logf("%+v", c.Result)
		if c.Recall < least {
			t.Errorf("%+v: want a recall of at least %g", c.Result, least)
		}
	}
	for bytes, least := range map[int]float64{98: 0.70, 196: 0.83, 392: 0.93, 784: 0.985} {
		c, err := all.Try(t.Context(), Centered, bytes)
		check(t, err)
		require(*c, least)
	}
	half := trialsOf(t, s, load(t, fashion.TrainImages, data.Options{Rows: 30000}), Queries{nil, 1000, usual})
	for bytes, least := range map[int]float64{106: 0.86, 204: 0.945} {
		c, err := all.measure(t.Context(), choose(t, half, Goal{Bytes: bytes}).Spec, everyRow)
		check(t, err)
		require(c, least)
	}
}
