package recall

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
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

	whole := choose(t, steep, Goal{Bytes: 56}) // It leaves out little, of any rows.
	for _, c := range []struct {
		codes              *Candidate
		rowAxes, queryAxes uint64
		offset             float64
		want               string
	}{
		{chosen, 1, 1, 0, `^$`},
		{whole, 1, 1, 0, `^$`},
		{chosen, 2, 1, 0, `^the rows of [^\n]*(\nthe axes no longer[^\n]*)?$`},
		{chosen, 1, 2, 0, `^the queries of `},
		{whole, 2, 2, 0, `(?m)^the axes no longer suit this search`},
		{chosen, 1, 1, 3, `(?m)^the mean of the rows as the center would raise`},
	} {
		x, y := fallingRows(2, c.rowAxes, 1000, 96, 1), fallingRows(3, c.queryAxes, 300, 96, 1)
		for _, row := range slices.Concat(x, y) {
			floats.AddConst(c.offset, row)
		}
		b, err := New(t.Context(), s, rowsOf(t, x, false), Queries{rowsOf(t, y, false), len(y), usual}, quiet)
		check(t, err)
		has, err := (&Trials{Benchmark: b}).buildAndMeasure(t.Context(), c.codes.Spec, everyRow)
		check(t, err)
		advice, err := b.Advice(t.Context(), c.codes.Spec, has.Result)
		check(t, err)
		if got := strings.Join(advice, "\n"); !regexp.MustCompile(c.want).MatchString(got) {
			t.Errorf("for %d bytes, rows on axes %d, queries on axes %d and an offset of %g, the advice is %q", has.Bytes, c.rowAxes, c.queryAxes, c.offset, got)
		}
	}
}

func TestCopiesOfARowAreLearntOrJudgedTogether(t *testing.T) {
	s, x := spectest.Parse(t, "-input 8 -method rotation -bits 1"), fallingRows(1, 1, 300, 8, 0)
	for _, c := range []struct {
		rows    [][]float64
		queries int
		whyNot  string
	}{{slices.Repeat(x, 3), 900, ""}, {slices.Repeat(x[:150], 3), 450, "distinct rows"}, {x, 10, "so few queries"}} {
		b, err := New(t.Context(), s, rowsOf(t, c.rows, false), Queries{nil, c.queries, usual}, quiet)
		check(t, err)
		if why := b.WhyNoAxes(); (why == "") != (c.whyNot == "") || !strings.Contains(why, c.whyNot) {
			t.Errorf("for %d rows, axes are not tried as %q, want %q", len(c.rows), why, c.whyNot)
		}
		for row := range c.rows {
			learnt := slices.ContainsFunc(b.learnt, func(i int) bool { return slices.Equal(c.rows[i], c.rows[row]) })
			if b.unseen(row) == learnt {
				t.Fatalf("row %d of %d is learnt from: %v, and counts: %[3]v", row, len(c.rows), learnt)
			}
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
		c, err := all.buildAndMeasure(t.Context(), choose(t, half, Goal{Bytes: bytes}).Spec, everyRow)
		check(t, err)
		require(c, least)
	}
}
