package linalg

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/sketch"
)

func normals[T Float](random *rand.Rand, n int) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = T(random.NormFloat64())
	}
	return x
}

func (k kernels[T]) all() map[string]func(a, b, c []T) {
	ofSquares := func(f func([]T)) func(a, b, c []T) {
		return func(data, _, _ []T) {
			for i, v := range data {
				data[i] = v * v
			}
			f(data)
		}
	}
	return map[string]func(a, b, c []T){
		"addCross": k.addCross, "subtractCross": k.subtractCross, "addShortCross": k.addShortCross, "addDistances": k.addDistances,
		"addProduct": k.addProduct, "addNarrowProduct": k.addNarrowProduct, "multiply": k.multiply, "addRows": k.addRows, "addDots": k.addDots,
		"exp": ofSquares(k.exp), "expOfRoot": ofSquares(k.expOfRoot), "reciprocal": ofSquares(k.reciprocal), "power": k.power,
	}
}

func testKernels[T Float](t *testing.T, tolerance float64) {
	random := rand.New(rand.NewPCG(1, 2))
	data, a, b := normals[T](random, Side*Side), normals[T](random, Side*Side), normals[T](random, Side*Side)
	for _, k := range available[T]() {
		for name, kernel := range k.all() {
			got, want := slices.Clone(data), slices.Clone(data)
			kernel(got, a, b)
			inGo[T]().all()[name](want, a, b)
			for i := range got {
				if !(math.Abs(float64(got[i]-want[i])) <= tolerance*(Side+math.Abs(float64(want[i])))) {
					t.Fatalf("%s on %s gives %g at %d, want %g", name, k.name, got[i], i, want[i])
				}
			}
		}
	}
}

func TestEveryBackendAgreesWithGo(t *testing.T) {
	testKernels[float32](t, 1e-6)
	testKernels[float64](t, 1e-14)
}

func randomPoints(n, d int, offset float64) (points [][]float64) {
	random := rand.New(rand.NewPCG(uint64(n), uint64(d)))
	for range n {
		x := normals[float64](random, d)
		floats.Scale(1/math.Sqrt(float64(d)), x)
		floats.AddConst(offset, x)
		points = append(points, x)
	}
	return points
}

func TestKernelsAgreeWithTheReference(t *testing.T) {
	cubic := sketch.Polynomial{Degree: 3, Gamma: 0.7, Coef0: 0.4}
	for _, kernel := range []sketch.Kernel{
		sketch.Gaussian{Gamma: 0.3}, sketch.Matern12{Sigma: 2}, sketch.RationalQuadratic{Sigma: 0.7, Alpha: 2.5},
		sketch.InverseMultiquadric{Epsilon: 3, Alpha: 0.5}, cubic, sketch.Polynomial{Degree: 1, Gamma: 1},
		sketch.Modulation{Polynomial: cubic, Radial: sketch.Gaussian{Gamma: 1}},
		sketch.Modulation{Polynomial: cubic, Unit: true, Radial: sketch.Matern12{Sigma: 1}},
	} {
		for _, d := range []int{1, 9, 150} {
			points, normalize := randomPoints(Side+5, d, 0), d == 9
			var rows []reference.Row
			for _, x := range points {
				rows = append(rows, reference.Row{Value: x})
			}
			got, want := NewSymmetric(len(points)), reference.Gram(sketch.Shape{Input: []int{d}, Normalize: normalize}, kernel, rows)
			got.SetKernel(Kernel{kernel, normalize}, points)
			if own := (Kernel{kernel, normalize}).Own(points[1]); !(math.Abs(own/want.At(1, 1)-1) < 1e-7) {
				t.Errorf("%#v on %d inputs gives k(x, x) = %g, want %g", kernel, d, own, want.At(1, 1))
			}
			for i := range 2 * Side {
				for j := i + 1; j < 2*Side; j++ {
					expected := 0.0 // in the padding
					if j < len(points) {
						expected = want.At(i, j)
					}
					if !(math.Abs(got.At(i, j)-expected) <= 1e-9*(1+math.Abs(expected))) {
						t.Fatalf("%#v on %d inputs gives %g at (%d, %d), want %g", kernel, d, got.At(i, j), i, j, expected)
					}
				}
			}
		}
	}
}

// Distances from inner products would lose every digit of float32 to such an offset.
func TestAnOffsetCostsNoDigits(t *testing.T) {
	points := randomPoints(20, 100, 1e4)
	l, values := NewLandmarks[float32](Kernel{Kernel: sketch.Gaussian{Gamma: 1}}, points), New[float32](1)[0]
	panel := l.NewPanel()
	l.Add(panel, points[3])
	l.Values(values, panel, 0)
	for j, y := range points {
		if want := math.Exp(-math.Pow(floats.Distance(points[3], y, 2), 2)); math.Abs(float64(values[j])-want) > 1e-5 {
			t.Errorf("landmark %d has %g, want %g", j, values[j], want)
		}
	}
}

func TestSlopeIsTheDerivative(t *testing.T) {
	for _, k := range []sketch.Radial{
		sketch.Gaussian{Gamma: 0.3}, sketch.Matern12{Sigma: 2}, sketch.RationalQuadratic{Sigma: 0.7, Alpha: 1},
		sketch.InverseMultiquadric{Epsilon: 3, Alpha: 1}, sketch.InverseMultiquadric{Epsilon: 3, Alpha: 0.5},
	} {
		const r, h = 1.3, 1e-5
		values := NewSymmetric(4)
		values.SetKernel(Kernel{Kernel: k}, [][]float64{{0}, {math.Sqrt(r - h)}, {math.Sqrt(r)}, {math.Sqrt(r + h)}})
		if got, want := Slope(k)(values.At(0, 2)), (values.At(0, 3)-values.At(0, 1))/(2*h); math.Abs(got-want) > 1e-8 {
			t.Errorf("%#v has the slope %g, want %g", k, got, want)
		}
	}
}

func TestFactorAgreesWithGonum(t *testing.T) {
	const n = 2*Side + 7
	s, plain := NewSymmetric(n), mat.NewSymDense(n, nil)
	s.SetKernel(Kernel{Kernel: sketch.Matern12{Sigma: 1}}, randomPoints(n, 5, 0))
	for i := range n {
		for j := i; j < n; j++ {
			plain.SetSym(i, j, s.At(i, j))
		}
	}
	var c mat.Cholesky
	var u mat.TriDense
	var inverseU, inverse mat.Dense
	c.Factorize(plain)
	c.UTo(&u)
	f, err := Cholesky(t.Context(), s)
	if err = errors.Join(err, inverseU.Inverse(&u), inverse.Inverse(plain)); err != nil {
		t.Fatal(err)
	}
	x := normals[float64](rand.New(rand.NewPCG(1, 2)), n)
	for name, test := range map[string]struct {
		apply  func(...[]float64)
		matrix mat.Matrix
	}{
		"Multiply": {f.Multiply, &u}, "MultiplyTransposed": {f.MultiplyTransposed, u.T()},
		"Divide": {f.Divide, &inverseU}, "DivideTransposed": {f.DivideTransposed, inverseU.T()}, "Solve": {f.Solve, &inverse},
		"DivideRows": {func(v ...[]float64) {
			row := New[float64](3)
			for j := range row {
				copy(row[j].Row(2), v[0][j*Side:])
			}
			f.DivideRows(&Batch[float64]{Side, [][]Tile[float64]{row}})
			copy(v[0], slices.Concat(row[0].Row(2), row[1].Row(2), row[2].Row(2)))
		}, inverseU.T()},
	} {
		var want mat.VecDense
		want.MulVec(test.matrix, mat.NewVecDense(n, x))
		got := append(slices.Clone(x), make([]float64, 3*Side-n)...)
		if test.apply(got); !floats.EqualApprox(got[:n], want.RawVector().Data, 1e-9) || floats.Norm(got[n:], 2) != 0 {
			t.Errorf("%s is wrong", name)
		}
	}
	got := f.Inverse()
	for i := range n {
		for j := range n {
			if math.Abs(got.At(i, j)-inverse.At(i, j)) > 1e-9 {
				t.Fatalf("the inverse has %g at (%d, %d), want %g", got.At(i, j), i, j, inverse.At(i, j))
			}
		}
	}
}

func TestCholeskyRefuses(t *testing.T) {
	if _, err := Cholesky(t.Context(), NewSymmetric(3)); !errors.Is(err, ErrIndefinite) {
		t.Errorf("a matrix of zeros gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Cholesky(ctx, NewSymmetric(3)); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
}

func benchmarkValues[T Float](b *testing.B, kernel sketch.Kernel, d int) {
	points := randomPoints(64*Side, d, 0)
	l, values := NewLandmarks[T](Kernel{Kernel: kernel}, points), New[T](64)
	panel := l.NewPanel()
	for _, x := range points[:Side] {
		l.Add(panel, x)
	}
	for b.Loop() {
		for j, tile := range values {
			l.Values(tile, panel, j)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(points)*Side), "ns/value")
}

func BenchmarkValues(b *testing.B) {
	b.Run("image", func(b *testing.B) { benchmarkValues[float32](b, sketch.Gaussian{Gamma: 1}, 784) })
	b.Run("table", func(b *testing.B) { benchmarkValues[float64](b, sketch.RationalQuadratic{Sigma: 1, Alpha: 1}, 9) })
}

func BenchmarkCholesky(b *testing.B) {
	k, s := NewSymmetric(32*Side), NewSymmetric(32*Side)
	k.SetKernel(Kernel{Kernel: sketch.Matern12{Sigma: 1}}, randomPoints(k.N, 5, 0))
	for b.Loop() {
		s.Set(k)
		if _, err := Cholesky(b.Context(), s); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(math.Pow(float64(k.N), 3)/6*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "multiply-adds/ns")
}

// Small whole numbers make every sum exact.
func TestProductsAgreeWithGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][3]int{{2*Side + 5, 150, BatchRows + Side + 3}, {Side, 7, Side}, {1, 1, 1}} {
		n, m, length := size[0], size[1], size[2]
		z, narrow := mat.NewDense(n+m, length, nil), make([]float32, (n+m)*length)
		z.Apply(func(int, int, float64) float64 { return float64(random.IntN(19) - 9) }, z)
		wide := z.RawMatrix().Data
		Convert(narrow, wide)
		var want mat.Dense
		want.Mul(z, z.T())
		g, sum, across := NewSymmetric(n), mat.NewSymDense(n, nil), slices.Repeat([]float64{7}, n*m)
		AddGram(t.Context(), g, length, ReaderOf(wide, length))
		AddGram(t.Context(), g, length, ReaderOf(narrow, length))
		FromGonum(sum).Set(g).AddTo(sum, 0.5)
		InnerProducts(across, wide[:n*length], wide[n*length:], length)
		if !mat.Equal(sum, want.Slice(0, n, 0, n)) || !mat.Equal(mat.NewDense(n, m, across), want.Slice(0, n, n, n+m)) {
			t.Errorf("the products of the size %v are wrong", size)
		}
	}
}
