package landmarks

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sketchgen/sketchgen/internal/learning/feature"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

func pickerOf(rows [][]float64) Picker {
	return Picker{Rows: learningtest.Rows(rows), Inputs: len(rows[0]), Kernel: linalg.Kernel{Kernel: sketch.Gaussian{Gamma: 1}}, Wide: true}
}

// picked returns the points of a pick that must succeed.
func picked(l *feature.Landmarks, err error) [][]float64 {
	if err != nil {
		panic(err)
	}
	return l.Points
}

func TestEqualRowsArePickedLast(t *testing.T) {
	p := pickerOf(slices.Repeat([][]float64{{1}, {2}, {3}}, 10))
	if points := picked(p.Uniform(5)); len(points) != 3 || floats.Sum(slices.Concat(points...)) != 6 {
		t.Errorf("it picks %v", points)
	}
	if p.Exact = true; len(picked(p.Uniform(5))) != 5 {
		t.Errorf("for exactly 5 it picks %v", picked(p.Uniform(5)))
	}
}

func TestMeansAreNearerThanRows(t *testing.T) {
	rows := spectest.Rows(1, 2000, 3, false)
	spread := func(points [][]float64) (sum float64) {
		for _, x := range rows {
			nearest := math.Inf(1)
			for _, point := range points {
				nearest = min(nearest, floats.Distance(x, point, 2))
			}
			sum += nearest * nearest
		}
		return sum
	}
	p := pickerOf(rows)
	if means, uniform := spread(picked(p.KMeans(t.Context(), 150))), spread(picked(p.Uniform(150))); !(means < 0.7*uniform) {
		t.Errorf("the squared distances sum to %g for means, and to %g for rows", means, uniform)
	}
}

// With every row in the sample, the estimate is the ridge times the leverage: the diagonal of K(K + ridge·I)⁻¹.
func TestLeverages(t *testing.T) {
	const n, ridge = 200, 0.5
	rows := spectest.Rows(1, n, 3, false)
	got, err := pickerOf(rows).leverages(t.Context(), n, ridge)
	if err != nil {
		t.Fatal(err)
	}
	k := mat.NewDense(n, n, nil)
	k.Apply(func(i, j int, _ float64) float64 {
		return math.Exp(-math.Pow(floats.Distance(rows[i], rows[j], 2), 2)) + map[bool]float64{true: ridge}[i == j]
	}, k)
	if err := k.Inverse(k); err != nil {
		t.Fatal(err)
	}
	for i := range got {
		if want := ridge * (1 - ridge*k.At(i, i)); !(math.Abs(got[i]/want-1) < 1e-4) {
			t.Fatalf("row %d has %g, want %g", i, got[i], want)
		}
	}
}

func TestLeverageFindsLoneRows(t *testing.T) {
	rows := spectest.Rows(1, 3000, 2, false)
	for i := range 5 {
		rows[i] = []float64{50 * float64(i+1), 0}
	}
	points := picked(pickerOf(rows).Leverage(t.Context(), 200, 0.1))
	if lone := slices.DeleteFunc(points, func(x []float64) bool { return x[0] < 50 }); len(lone) != 5 {
		t.Errorf("of five lone rows it picks %v", lone)
	}
}

// A landmark's share is how many rows it stands for, so the shares of a region add up to its part of the rows.
func TestSharesEstimateTheRowsOfARegion(t *testing.T) {
	rows, weights := spectest.Rows(1, 2000, 2, false), slices.Repeat([]float64{1}, 2000)
	for i := range 200 { // A tenth of the rows lie apart, and are picked 20 times as often.
		rows[i][0], weights[i] = rows[i][0]+100, 20
	}
	p := pickerOf(rows)
	for name, pick := range map[string]func() (*feature.Landmarks, error){
		"weighted": func() (*feature.Landmarks, error) { return p.Weighted(400, weights) },
		"means":    func() (*feature.Landmarks, error) { return p.KMeans(t.Context(), 100) },
	} {
		l, err := pick()
		if err != nil {
			t.Fatal(err)
		}
		nearest, apart := make([]float64, len(l.Points)), 0.0
		for j, x := range l.Points {
			if x[0] > 50 {
				apart += l.Shares[j]
			}
		}
		for _, row := range rows {
			distances := make([]float64, len(l.Points))
			for j, x := range l.Points {
				distances[j] = floats.Distance(x, row, 2)
			}
			nearest[floats.MinIdx(distances)]++
		}
		if math.Abs(apart-0.1) > 0.02 || !(stat.Correlation(nearest, l.Shares, nil) > 0.3) {
			t.Errorf("%s: those rows have the share %g, and shares go with the nearest rows by %g", name, apart, stat.Correlation(nearest, l.Shares, nil))
		}
	}
}

func TestNeighboursAreTheNearestRows(t *testing.T) {
	rows, points := spectest.Rows(1, 400, 3, false), spectest.Rows(2, 150, 3, false)
	all, err := pickerOf(rows).Neighbours(t.Context(), points, 3)
	if err != nil {
		t.Fatal(err)
	}
	for i, point := range points {
		distances, want := make([]float64, len(rows)), make([]int, len(rows))
		for r, row := range rows {
			distances[r] = floats.Distance(row, point, 2)
		}
		if floats.Argsort(distances, want); !slices.Equal(all[i], want[:3]) {
			t.Errorf("point %d has the neighbours %v, want %v", i, all[i], want[:3])
		}
	}
}
