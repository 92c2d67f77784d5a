package learn_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/learn"
)

// An awkward table has a few columns, of which its features are copies or sums.
type awkward struct {
	scales, offsets []float64 // of each column, which is otherwise uniform between 0 and 1
	mixed           bool      // each feature is a signed sum of all columns, as in a sketch of degree 1
	lift            float64   // added to the target
}

var awkwardTables = map[string]awkward{
	"large values":     {scales: []float64{5000, 5000}, mixed: true},
	"incomes":          {scales: []float64{1e5, 1, 1}, mixed: true},
	"tiny values":      {scales: []float64{1e-25, 1e-25}, mixed: true},
	"huge values":      {scales: []float64{1e25, 1e25}, mixed: true},
	"repeated columns": {scales: []float64{1, 100, 0.1}},
	"constant column":  {scales: []float64{1, 0, 1}, offsets: []float64{0, 0.1, 0}},
	"all constant":     {scales: []float64{0}, offsets: []float64{0.3}},
	"offsets":          {scales: []float64{1e3, 1e3}, offsets: []float64{1.7e9, -1e9}, lift: 1e10},
}

const targetNoise = 0.1

// rowsOf returns features that T holds exactly, and a noisy target to which all columns matter alike.
func rowsOf[T learn.Float](a awkward, seed uint64, rows, features int) (z []T, y []float64) {
	random, x := rand.New(rand.NewPCG(seed, 0)), make([]float64, len(a.scales))
	for range rows {
		target := a.lift + targetNoise*random.NormFloat64()
		for c, scale := range a.scales {
			// With few digits and scales near powers of two, sums of columns are not rounded.
			u := float64(random.IntN(64)) / 64
			x[c] = u * math.Exp2(math.Round(math.Log2(scale)))
			if a.offsets != nil {
				x[c] += a.offsets[c]
			}
			if scale > 0 {
				target += 5 * u
			}
		}
		y = append(y, target)
		for i := range features {
			feature := x[i%len(x)]
			if a.mixed {
				feature = 0
				for c, v := range x {
					feature += v * float64(1-2*(i>>c&1))
				}
			}
			z = append(z, T(feature))
		}
	}
	return z, y
}

// bySVD returns the predictions of ridge regression as scikit-learn's solver "svd"
// finds it, without forming products. It drops singular values that are rounding error.
func bySVD(t *testing.T, z, y, tests []float64) func(ridge float64) []float64 {
	features := len(z) / len(y)
	rows, others := mat.NewDense(len(y), features, z), mat.NewDense(len(tests)/features, features, tests)
	for c := range features {
		column := mat.Col(nil, c, rows)
		first := column[0]
		floats.AddConst(-first, column)
		mean := floats.Sum(column) / float64(len(y))
		for _, m := range []*mat.Dense{rows, others} {
			for r := range m.RawMatrix().Rows {
				m.Set(r, c, m.At(r, c)-first-mean)
			}
		}
	}
	mean, centred := floats.Sum(y)/float64(len(y)), slices.Clone(y)
	floats.AddConst(-mean, centred)
	var svd mat.SVD
	if !svd.Factorize(rows, mat.SVDThin) {
		t.Fatal("no SVD")
	}
	var u, v, projected mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	projected.Mul(others, &v)
	return func(ridge float64) []float64 {
		predictions, values := slices.Repeat([]float64{mean}, len(tests)/features), svd.Values(nil)
		for k, value := range values {
			if value > 1e-12*values[0] {
				weight := floats.Dot(mat.Col(nil, k, &u), centred) * value / (value*value + ridge)
				floats.AddScaled(predictions, weight, mat.Col(nil, k, &projected))
			}
		}
		return predictions
	}
}

func rmse(got, want []float64) float64 {
	return floats.Distance(got, want, 2) / math.Sqrt(float64(len(want)))
}

func predictions[T learn.Float](m *learn.Model, s learn.Sketcher[T], x []T) []float64 {
	return slices.Concat(must(learn.Predict(m, s, x))...)
}

func TestAnyPositiveRidgeGivesTheModel(t *testing.T) {
	t.Parallel()
	for name, table := range awkwardTables {
		for form, size := range map[string][2]int{"primal": {500, 16}, "dual": {40, 64}} {
			t.Run(name+"/"+form+"/float32", func(t *testing.T) { anyRidge[float32](t, table, size[0], size[1]) })
			t.Run(name+"/"+form+"/float64", func(t *testing.T) { anyRidge[float64](t, table, size[0], size[1]) })
		}
	}
}

func anyRidge[T learn.Float](t *testing.T, table awkward, rows, features int) {
	s := learn.Identity[T](features, "")
	z, y := rowsOf[T](table, 1, rows, features)
	tests, _ := rowsOf[T](table, 2, 50, features)
	r, a, half := learn.NewRidge(s), learn.NewAccumulator(s), learn.NewAccumulator(s)
	check(t, r.Add(z, y))
	check(t, a.Add(z[:len(z)/2], y[:rows/2]))
	check(t, half.Add(z[len(z)/2:], y[rows/2:]))
	check(t, a.Merge(half))
	reference := bySVD(t, wide(z), y, wide(tests))
	for _, ridge := range []float64{math.SmallestNonzeroFloat64, 1e-30, 1e-9, 1, 1e30, math.MaxFloat64} {
		means, variances, err := must(a.GP(ridge)).Predict(tests)
		check(t, err)
		if least := slices.Min(variances); !(least >= 0) {
			t.Errorf("noise %g: a variance is %g", ridge, least)
		}
		for who, got := range map[string][]float64{
			"Ridge":       predictions(must(r.Solve(ridge)), s, tests),
			"Accumulator": predictions(must(a.Solve(ridge)), s, tests),
			"GP":          slices.Concat(means...),
		} {
			if off := rmse(got, reference(ridge)); !(off < targetNoise/20) {
				t.Errorf("%s with ridge %g is off by %.2g", who, ridge, off)
			}
		}
	}
	for who, solve := range map[string]func(float64) (*learn.Model, error){"Ridge": r.Solve, "Accumulator": a.Solve} {
		if _, err := solve(0); !errors.Is(err, learn.ErrSingular) {
			t.Errorf("%s with no ridge: got the error %v, want ErrSingular", who, err)
		}
	}
}

// Away from all rows, a Gaussian process keeps the variance of its prior, however small the noise.
func TestVarianceSurvivesATinyNoise(t *testing.T) {
	a := learn.NewAccumulator(learn.Identity[float64](2, ""))
	check(t, a.Add([]float64{-1, -1, 0, 0, 1, 1}, []float64{1, 2, 3}))
	_, variances, err := must(a.GP(1e-30)).Predict([]float64{3, -3})
	check(t, err)
	near(t, "the variance", variances, []float64{18}, 0.02)
}

func TestFitFindsSmallColumns(t *testing.T) {
	t.Parallel()
	// The last two sizes take the coarse scan, and the last would have products in float32.
	for _, size := range [][2]int{{400, 16}, {40, 16}, {100, 128}, {300, 1100}, {1200, 1030}} {
		t.Run(fmt.Sprint(size, "float32"), func(t *testing.T) { findsSmallColumns[float32](t, size[0], size[1]) })
	}
	t.Run("float64", func(t *testing.T) { findsSmallColumns[float64](t, 400, 16) })
}

func findsSmallColumns[T learn.Float](t *testing.T, rows, features int) {
	s, table := learn.Identity[T](features, ""), awkwardTables["incomes"]
	r := learn.NewRidge(s)
	check(t, r.Add(rowsOf[T](table, 1, rows, features)))
	tests, truth := rowsOf[T](table, 2, 400, features)
	m := must(r.Fit())
	if got := rmse(predictions(m, s, tests), truth); got > 1.2*targetNoise {
		t.Errorf("the ridge %.2g has the error %.2g, but the noise is %g", m.Ridge, got, targetNoise)
	}
}

// These rows have more directions than one block of them shows, so their products are in float32.
func TestTinyRidgeOnRoundedProducts(t *testing.T) {
	t.Parallel()
	const rows, rank, features = 1200, 520, 2 * 520
	s, x := learn.Identity[float32](features, ""), normals[float32](1, rows*rank, 1000)
	var z []float32
	var y []float64
	for row := range slices.Chunk(x, rank) {
		z, y = append(z, row...), append(y, float64(row[0]-row[1])/1000)
		for i, v := range row {
			z = append(z, v+row[(i+1)%rank])
		}
	}
	a, stored := learn.NewAccumulator(s), learn.NewAccumulator(s)
	check(t, a.Add(z, y))
	check(t, stored.UnmarshalBinary(must(a.MarshalBinary()))) // which forgets how it was rounded
	r := learn.NewRidge(s)
	check(t, r.Add(z, y))
	near(t, "Ridge", predictions(must(r.Solve(1e-30)), s, z), y, 1e-4)
	near(t, "in memory", predictions(must(a.Solve(1e-30)), s, z), y, 1e-4)
	near(t, "stored", predictions(must(stored.Solve(1e-30)), s, z), y, 1e-4)
}
