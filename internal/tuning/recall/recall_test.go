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
	"github.com/sketchgen/sketchgen/internal/runner"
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

var usual = Depth{Nearest: 10, Rescore: 50}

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

// plainRecall measures it one call at a time, on rows without ties. Codes take the first inputs of the rows x.
func plainRecall[T runner.Float](t *testing.T, p *runner.Process, sketcher int, x [][]float64, b *Benchmark, counts func(int) bool) (first, rescored float64) {
	s := p.Specs[sketcher]
	remote, err := runner.Fastest[T](p, sketcher, s.Seed)
	check(t, err)
	narrow := func(row []float64) (v []T) {
		for _, entry := range row[:s.InputDim()] {
			v = append(v, T(entry))
		}
		return v
	}
	codes, estimates := make([]byte, len(x)*runner.CodeBytes(s)), make([]float32, len(x))
	for i, row := range x {
		check(t, remote.EncodeBatch(codes[i*runner.CodeBytes(s):][:runner.CodeBytes(s)], narrow(row)))
	}
	var total float64
	for _, q := range b.queries {
		check(t, cmp.Or(remote.Query(narrow(q.row.Value)), remote.Distances(estimates, codes)))
		found := ranked(len(x), q.own, func(row int) float64 { return float64(estimates[row]) })
		for _, row := range ranked(len(x), q.own, func(row int) float64 { return distanceOf(s, x[row], q.prepared) })[:b.depth.Nearest] {
			if !counts(row) || q.own >= 0 && !counts(q.own) {
				continue
			}
			total++
			place := slices.Index(found, row)
			if place < b.depth.Nearest {
				first++
			}
			if place < b.depth.Rescore {
				rescored++
			}
		}
	}
	return first / total, rescored / total
}

func TestRecallIsThatOfItsDefinition(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	var specs []spec.Spec
	for _, keys := range []string{"-bits 1", "-bits 2 -metric dot -precision float64", "-bits 1 -metric cosine -output 12", "-bits 1 -normalize"} {
		specs = append(specs, spectest.Parse(t, "-input 20 -method rotation -seed 3 "+keys))
	}
	specs = append(specs, spectest.Parse(t, "-method rotation -metric cosine -axes 2+2+4x12")) // It takes the start of each row.
	x, y := randomRows(1, 500, 20, 0), randomRows(2, 30, 20, 0)
	check(t, runner.With(t.Context(), specs, runner.Options{}, func(p *runner.Process) error {
		for i, s := range specs {
			for _, queries := range []Queries{{nil, 30, usual}, {rowsOf(t, y, i == 0 || i == 2), 30, Depth{3, 7}}} {
				b, err := New(t.Context(), s, rowsOf(t, x, i%2 == 1), queries, quiet)
				check(t, err)
				plain := plainRecall[float32]
				if s.Precision == spec.Float64 {
					plain = plainRecall[float64]
				}
				for bytes, counts := range map[int]func(int) bool{searchBytes: everyRow, 37 * runner.CodeBytes(s): func(row int) bool { return row%3 > 0 }} {
					first, rescored := plain(t, p, i, x, b, counts)
					got, err := b.measure(p, i, bytes, counts)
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
		b, err := New(t.Context(), s, rowsOf(t, x, false), Queries{nil, 1000, usual}, quiet)
		check(t, err)
		for i := 0; i < len(b.queries); i += 20 {
			q := b.queries[i]
			distance := func(row int) float64 { return distanceOf(s, x[row], x[q.own]) }
			for k, row := range ranked(len(x), q.own, distance)[:usual.Nearest] {
				if math.Abs(q.nearest[k].distance-distance(row)) > 1e-12 {
					t.Fatalf("at %g, neighbour %d of row %d is at %g, want %g", offset, k, q.own, q.nearest[k].distance, distance(row))
				}
			}
		}
	}
}

func TestTiesStandInOnlyForOneAnother(t *testing.T) {
	at := func(distances ...float64) (rows []neighbour) {
		for _, d := range distances {
			rows = append(rows, neighbour{distance: d})
		}
		return rows
	}
	q := query{nearest: at(1, 2, 3, 3)}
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
		hits, of := q.hits(at(c.found...), metric{name: spec.Euclidean}, everyRow)
		if got := hits / of; got != c.want {
			t.Errorf("rows at %v have a recall of %g, want %g", c.found, got, c.want)
		}
	}
}

func TestTheMeanIsOfWhatCodesDescribe(t *testing.T) {
	for keys, want := range map[string]string{"": "[1.00 3.00]", "-metric cosine": "[1.00 3.00]", "-normalize": "[0.20 0.60]"} {
		s := spectest.Parse(t, "-input 2 -method rotation -bits 1 "+keys)
		b, err := New(t.Context(), s, rowsOf(t, [][]float64{{3, 4}, {0, 5}, {0, 0}}, false), Queries{nil, 3, usual}, quiet)
		check(t, err)
		got := fmt.Sprintf("%.2f", b.Mean())
		if got != want {
			t.Errorf("with %q the mean is %s, want %s", keys, got, want)
		}
	}
}
