package linalg

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

func randomVectors(random *rand.Rand, vectors, length int) Vectors {
	v := NewVectors(vectors, length)
	for _, entries := range v {
		Convert(entries, normals[float32](random, length))
	}
	return v
}

func TestALayerHasTheSlopesOfItsDefinition(t *testing.T) {
	for _, c := range []struct{ points, inputs, targets int }{{5, 1, 1}, {Side + 7, 9, 1}, {2 * Side, 19, 3}, {40, 4, 18}} {
		random := rand.New(rand.NewPCG(1, 2))
		points, weights := randomVectors(random, c.inputs, c.points), randomVectors(random, c.targets, c.points)
		rows, byScore := randomVectors(random, c.inputs, Side), randomVectors(random, c.targets, Side)
		score := func(target, r int) (sum float64) {
			for j, w := range weights[target] {
				squares := 1.0
				for k := range points {
					squares += (rows[k][r] - points[k][j]) * (rows[k][r] - points[k][j])
				}
				sum += w / squares
			}
			return sum
		}
		objective := func() (sum float64) {
			for target, slopes := range byScore {
				for r, slope := range slopes {
					sum += slope * score(target, r)
				}
			}
			return sum
		}
		near := func(what string, got, want float64) {
			if !(math.Abs(got-want) < 1e-4*(1+math.Abs(want))) {
				t.Errorf("%+v: %s is %g, want %g", c, what, got, want)
			}
		}

		l := NewLayer(c.points, c.inputs, c.targets)
		l.Points.Set(points)
		l.Weights.Set(weights)
		l.Rows.Set(rows)
		l.Begin()
		for range 2 { // The sums are over all blocks.
			l.Forward()
			near("the last score", l.Scores.Get()[c.targets-1][Side-1], score(c.targets-1, Side-1))
			l.Scores.Set(byScore)
			l.Backward()
		}
		l.End()
		for what, of := range map[string]struct {
			values, slopes Vectors
			blocks         float64
		}{"a row": {rows, l.ByRow.Get(), 1}, "a point": {points, l.ByPoint.Get(), 2}, "a weight": {weights, l.ByWeight.Get(), 2}} {
			for _, end := range []int{0, 1} {
				k, i := end*(len(of.values)-1), end*(len(of.values[0])-1)
				at := of.values[k][i]
				want := fd.Derivative(func(x float64) float64 { of.values[k][i] = x; return objective() }, at, &fd.Settings{Formula: fd.Central})
				of.values[k][i] = at
				near("the slope by "+what, of.slopes[k][i], of.blocks*want)
			}
		}
	}
}

func TestAnInverseFactorUndoesItsMatrix(t *testing.T) {
	const n = 2*Side + 5
	random, a := rand.New(rand.NewPCG(1, 2)), NewSymmetric(n)
	a.SetKernel(Kernel{Kernel: sketch.Gaussian{Gamma: 1}}, randomVectors(random, n, 3))
	a.AddDiagonal(0.1)
	u, err := Cholesky(t.Context(), a)
	if err != nil {
		t.Fatal(err)
	}
	v, inverse, from, to := randomVectors(random, 3, n), u.Inverted(), NewSheet(3, n), NewSheet(3, n)
	product := v.Clone()
	u.Multiply(product...)
	from.Set(product)
	inverse.Times(to, from)
	if !floats.EqualApprox(to.Get()[2], v[2], 1e-4) {
		t.Errorf("U⁻¹Uv starts with %v, and v with %v", to.Get()[2][:3], v[2][:3])
	}
	from.Set(v)
	inverse.TransposedTimes(to, from)
	if got, want := to.Get().Dot(product), v.Dot(v); math.Abs(got/want-1) > 1e-4 {
		t.Errorf("U⁻ᵀv · Uv is %g, want %g", got, want)
	}
}
