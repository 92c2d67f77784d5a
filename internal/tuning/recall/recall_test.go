package recall

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data"
	"github.com/sketchgen/sketchgen/internal/data/spool"
	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func quiet(string, ...any) {}

func load(t *testing.T, path string, o data.Options) *spool.Rows {
	t.Helper()
	r, err := data.Open(path, o)
	check(t, err)
	rows, err := spool.Keep(r)
	check(t, err)
	t.Cleanup(func() { check(t, rows.Close()) })
	_, err = r.Sample(1)
	check(t, cmp.Or(err, r.Close()))
	return rows
}

func rowsOf(t *testing.T, x [][]float64, sparse bool) *spool.Rows {
	t.Helper()
	var text []byte
	for _, row := range x {
		if sparse {
			text = data.AppendLIBSVM(append(text, '0'), row)
		} else {
			text = data.AppendCSV(text, row)
		}
	}
	path := filepath.Join(t.TempDir(), "rows")
	check(t, os.WriteFile(path, text, 0o644))
	return load(t, path, data.Options{Header: "no", Decimal: "point", FirstIndex: "1"})
}

// randomRows differ in length, and have some zeros.
func randomRows(seed uint64, n, width int, offset float64) (x [][]float64) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range n {
		row, scale := make([]float64, width), 0.5+random.Float64()
		for i := range row {
			row[i] = offset + scale*random.NormFloat64()*float64(min(1, random.IntN(5)))
		}
		x = append(x, row)
	}
	return x
}

// distanceOf is the definition of the metrics.
func distanceOf(s spec.Spec, x, y []float64) float64 {
	if s.Normalize || s.Metric == spec.Cosine {
		x, y = floats.ScaleTo(slices.Clone(x), 1/floats.Norm(x, 2), x), floats.ScaleTo(slices.Clone(y), 1/floats.Norm(y, 2), y)
	}
	if s.Metric == spec.Euclidean {
		return math.Pow(floats.Distance(x, y, 2), 2)
	}
	return -floats.Dot(x, y)
}

// ranked returns the rows but one, by ascending distance.
func ranked(n, but int, distance func(row int) float64) (rows []int) {
	distances := make([]float64, n)
	for row := range n {
		if row != but {
			rows, distances[row] = append(rows, row), distance(row)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	return rows
}

// plainRecall measures it one call at a time, on rows without ties.
func plainRecall[T runner.Float](t *testing.T, p *runner.Process, sketcher int, x [][]float64, queries []query) (first, rescored float64) {
	s := p.Specs[sketcher]
	remote, err := runner.Fastest[T](p, sketcher, s.Seed)
	check(t, err)
	narrow := func(row []float64) (v []T) {
		for _, entry := range row {
			v = append(v, T(entry))
		}
		return v
	}
	codes, estimates := make([]byte, len(x)*runner.CodeBytes(s)), make([]float32, len(x))
	check(t, remote.EncodeBatch(codes, narrow(slices.Concat(x...))))
	for _, q := range queries {
		check(t, cmp.Or(remote.Query(narrow(q.row.Value)), remote.Distances(estimates, codes)))
		found := ranked(len(x), q.own, func(row int) float64 { return float64(estimates[row]) })
		for _, row := range ranked(len(x), q.own, func(row int) float64 { return distanceOf(s, x[row], q.row.Value) })[:Nearest] {
			place := slices.Index(found, row)
			if place < Nearest {
				first++
			}
			if place < Rescored {
				rescored++
			}
		}
	}
	return first / float64(Nearest*len(queries)), rescored / float64(Nearest*len(queries))
}

func TestRecallIsThatOfItsDefinition(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	var specs []spec.Spec
	for _, keys := range []string{"-bits 1", "-bits 2 -metric dot -precision float64", "-bits 1 -metric cosine -output 12", "-bits 1 -normalize"} {
		specs = append(specs, spectest.Parse(t, "-input 20 -method rotation -seed 3 "+keys))
	}
	x, y := randomRows(1, 500, 20, 0), randomRows(2, 30, 20, 0)
	check(t, runner.With(t.Context(), specs, runner.Options{}, func(p *runner.Process) error {
		for i, s := range specs {
			for _, queries := range []Queries{{Count: 30}, {rowsOf(t, y, i%2 == 0), 30}} {
				b, err := New(t.Context(), s, rowsOf(t, x, i%2 == 1), queries, quiet)
				check(t, err)
				plain := plainRecall[float32]
				if s.Precision == spec.Float64 {
					plain = plainRecall[float64]
				}
				first, rescored := plain(t, p, i, x, b.queries)
				for _, bytes := range []int{searchBytes, 37 * runner.CodeBytes(s)} {
					got, err := b.measure(p, i, bytes)
					check(t, err)
					if math.Abs(got.Recall-first) > 1e-8 || math.Abs(got.Rescored-rescored) > 1e-8 {
						t.Errorf("%s, %d bytes at a time: got %+v, want %g and %g", spectest.Label(s), bytes, got, first, rescored)
					}
				}
			}
		}
		return nil
	}))
}

// Far from the origin, ‖x‖² + ‖y‖² − 2x·y is all rounding. The rows also fill several blocks.
func TestExactAnswersSurviveCancellation(t *testing.T) {
	s := spectest.Parse(t, "-input 3 -method rotation -bits 1")
	for _, offset := range []float64{0, 1e9} {
		x := randomRows(1, 1500, 3, offset)
		b, err := New(t.Context(), s, rowsOf(t, x, false), Queries{Count: 1000}, quiet)
		check(t, err)
		for i := 0; i < len(b.queries); i += 20 {
			q := b.queries[i]
			distance := func(row int) float64 { return distanceOf(s, x[row], x[q.own]) }
			for k, row := range ranked(len(x), q.own, distance)[:Nearest] {
				if math.Abs(q.nearest[k]-distance(row)) > 1e-12 {
					t.Fatalf("at %g, neighbour %d of row %d is at %g, want %g", offset, k, q.own, q.nearest[k], distance(row))
				}
			}
		}
	}
}

func TestTiesStandInOnlyForOneAnother(t *testing.T) {
	q := query{nearest: []float64{1, 2, 3, 3}}
	for _, c := range []struct {
		found []float64
		want  float64
	}{
		{[]float64{3, 3, 2, 1}, 1},
		{[]float64{1, 2, 3, math.Nextafter(3, 4)}, 1},
		{[]float64{3, 3, 3, 3}, 0.5},
		{[]float64{1, 3, 3, 3}, 0.75},
		{[]float64{1, 2, 3.000001, 4}, 0.5},
		{nil, 0},
	} {
		got := q.share(c.found, metric{name: spec.Euclidean})
		if got != c.want {
			t.Errorf("rows at %v have a recall of %g, want %g", c.found, got, c.want)
		}
	}
}

func TestTheMeanIsOfWhatCodesDescribe(t *testing.T) {
	for keys, want := range map[string]string{"": "[1.00 3.00]", "-metric cosine": "[1.00 3.00]", "-normalize": "[0.20 0.60]"} {
		s := spectest.Parse(t, "-input 2 -method rotation -bits 1 "+keys)
		b, err := New(t.Context(), s, rowsOf(t, [][]float64{{3, 4}, {0, 5}, {0, 0}}, false), Queries{Count: 3}, quiet)
		check(t, err)
		got := fmt.Sprintf("%.2f", b.Mean())
		if got != want {
			t.Errorf("with %q the mean is %s, want %s", keys, got, want)
		}
	}
}

func TestChoose(t *testing.T) {
	var candidates []Candidate
	for i, recall := range []float64{0.60, 0.61, 0.70, 0.80, 0.95, 0.90} {
		candidates = append(candidates, Candidate{Result: Result{Bits: sketch.LevelBits[i/2], Centered: i%2 == 0, Recall: recall, Margin: 0.01}})
	}
	for goal, want := range map[float64]int{0.5: 0, 0.61: 1, 0.65: 3, 0.85: 4, 0.95: 4, 0.96: -1} {
		got := Choose(candidates, goal)
		if got != want {
			t.Errorf("for a recall of %g the choice is %d, want %d", goal, got, want)
		}
	}
}

func TestSlowRecallOnFashionMNIST(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	testenv.Long(t)
	_, err := os.Stat(fashion.TrainImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	s := spectest.Parse(t, "-input 784 -method rotation -bits 1")
	queries := Queries{load(t, fashion.TestImages, data.Options{Rows: 500}), 500}
	b, err := New(t.Context(), s, load(t, fashion.TrainImages, data.Options{}), queries, quiet)
	check(t, err)
	mean, err := b.SaveMean()
	check(t, err)
	defer mean.Remove()
	candidates, err := b.Compare(t.Context(), s, sketch.LevelBits, mean.Path)
	check(t, err)
	if b.Scope() != (Scope{spec.Euclidean, 10, 500, 60000}) {
		t.Errorf("the scope is %+v", b.Scope())
	}
	for i, least := range []float64{0.70, 0.83, 0.93, 0.985} {
		t.Logf("%+v", candidates[i].Result)
		if candidates[i].Recall < least {
			t.Errorf("%d bits have a recall of %.4f, want at least %g", sketch.LevelBits[i], candidates[i].Recall, least)
		}
	}
}
