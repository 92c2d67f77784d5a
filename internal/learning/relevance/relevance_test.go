package relevance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/learning/dataset"
	"github.com/sketchgen/sketchgen/internal/learning/learningtest"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/prepare"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
)

// objective is minus the log marginal likelihood, but for a constant, from its definition. Every seventh point is of one group.
func objective(kernel func(distance float64) float64, ridge, shared float64, points, y [][]float64) float64 {
	n := len(points)
	a := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			a.SetSym(i, j, kernel(floats.Distance(points[i], points[j], 2))+1)
			if i%7 == j%7 {
				a.SetSym(i, j, a.At(i, j)+shared)
			}
		}
		a.SetSym(i, i, 2+ridge+shared)
	}
	var factor mat.Cholesky
	factor.Factorize(a)
	fit := 0.0
	for _, target := range y {
		var solved mat.VecDense
		_ = factor.SolveVecTo(&solved, mat.NewVecDense(n, target))
		fit += floats.Dot(solved.RawVector().Data, target)
	}
	return float64(len(y)) / 2 * (factor.LogDet() + float64(n)*math.Log(fit))
}

func TestSlopesMatchFiniteDifferences(t *testing.T) {
	const n, ridge, shared = 150, 0.05, 0.3 // more than a tile
	points, y := spectest.Rows(1, n, 3, false), spectest.Rows(2, 2, n, false)
	for kernel, of := range map[sketch.Radial]func(float64) float64{
		sketch.Gaussian{Gamma: 1}:                    func(d float64) float64 { return math.Exp(-d * d) },
		sketch.Matern12{Sigma: 1}:                    func(d float64) float64 { return math.Exp(-d) },
		sketch.RationalQuadratic{Sigma: 1, Alpha: 2}: func(d float64) float64 { return math.Pow(1+d*d/4, -2) },
	} {
		effects := []effect{{variance: shared}}
		for i := range n {
			effects[0].block = append(effects[0].block, i%7)
		}
		byPoint, byRidge, err := marginalLikelihoodGradient(t.Context(), kernel, ridge, effects, points, y)
		if err != nil {
			t.Fatal(err)
		}
		check := func(what string, got, at float64, f func(float64) float64) {
			if want := fd.Derivative(f, at, &fd.Settings{Formula: fd.Central}); !(math.Abs(got-want) < 1e-5*(1+math.Abs(want))) {
				t.Errorf("%T: the slope by %s is %g, want %g", kernel, what, got, want)
			}
		}
		check("the ridge", byRidge, math.Log(ridge), func(x float64) float64 { return objective(of, math.Exp(x), shared, points, y) })
		check("the groups", effects[0].slope, math.Log(shared), func(x float64) float64 { return objective(of, ridge, math.Exp(x), points, y) })
		for _, i := range []int{0, n - 1} {
			at := points[i][2]
			check(fmt.Sprint("point ", i), byPoint[i][2], at, func(x float64) float64 {
				points[i][2] = x
				defer func() { points[i][2] = at }()
				return objective(of, ridge, shared, points, y)
			})
		}
	}
}

// The target is smooth in the first column, jumps in the middle of the second, and ignores the third.
func TestWeightsAndCurvesFollowTheTarget(t *testing.T) {
	random, text, all := rand.New(rand.NewPCG(1, 2)), "", dataset.Labels{Values: make(linalg.Vectors, 1)}
	for range 280 {
		a, b, c := random.Float64(), random.Float64(), random.Float64()
		text += fmt.Sprintf("%.4f,%.4f,%.4f,0\n", a, b, c)
		all.Values[0] = append(all.Values[0], math.Sin(6*a)+math.Tanh(40*(b-0.5))+random.NormFloat64()/20)
	}
	l := learnerOf(t, text, all)
	must(t, l.Descend(t.Context(), 40, func() {}))
	l.Bend()
	must(t, l.Descend(t.Context(), 60, func() {}))
	columns, _, _ := l.Result()
	if noise := columns[2].Weight; noise > min(columns[0].Weight, columns[1].Weight)/10 {
		t.Errorf("the weights are %v, %v and for the noise %v", columns[0].Weight, columns[1].Weight, noise)
	}
	b := columns[1]
	if share := (b.Number(0.6) - b.Number(0.4)) / (b.Number(1) - b.Number(0)); share < 0.7 {
		t.Errorf("the jump has only %.2f of the rise of the curve %v", share, b.Curve)
	}
}

// learnerOf takes the lines of a table with three columns and a label, which it ignores.
func learnerOf(t *testing.T, text string, all dataset.Labels) *Learner {
	t.Helper()
	table := learningtest.Table(t, []byte(text))
	start, index := []prepare.Column{table.Columns[0].Plain, table.Columns[1].Plain, table.Columns[2].Plain}, dataset.Shuffled(all.Len(), 0)
	return New(table, all.Subset(index), index, sketch.Gaussian{Gamma: 1}, start, 2)
}

// The target follows the first column. The second tells a row's block, whose rows share an offset or, where they are light, follow that column too.
func TestAColumnThatOnlyFindsNeighboursGetsLittleWeight(t *testing.T) {
	for _, told := range []string{"groups", "times", "weights", "nothing"} {
		random, text, all := rand.New(rand.NewPCG(1, 2)), "", dataset.Labels{Values: make(linalg.Vectors, 1)}
		for i := range 288 {
			a, block := random.Float64(), i/18
			y := math.Sin(3*a) + random.NormFloat64()/10
			offset := math.Sin(float64(block * block))
			switch told {
			case "groups":
				all.Groups = append(all.Groups, block)
			case "times":
				all.Times = append(all.Times, float64(block))
			case "weights":
				offset, all.Weights = 3*float64(i%2*block), append(all.Weights, math.Pow(1e-6, float64(i%2)))
			}
			text += fmt.Sprintf("%.4f,%d,%.4f,0\n", a, block, random.Float64())
			all.Values[0] = append(all.Values[0], y+offset)
		}
		l := learnerOf(t, text, all)
		must(t, l.Descend(t.Context(), 40, func() {}))
		if columns, _, _ := l.Result(); (columns[1].Weight > columns[0].Weight/2) != (told == "nothing") {
			t.Errorf("told of %s, it gives the weights %v and %v", told, columns[0].Weight, columns[1].Weight)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
