package learn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/learning/solver"
	"github.com/sketchgen/sketchgen/internal/linalg"
	"github.com/sketchgen/sketchgen/internal/parallel"
	"github.com/sketchgen/sketchgen/internal/safefile"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// Draws has a row for each frequency of a radial sketch: the frequency, its phase
// in radians, and its weight.
type Draws [][]float64

// Save writes the .npy file that the spec key scales names.
func (d Draws) Save(path string) error {
	content, err := modelfile.File{Rows: d}.Bytes()
	if err != nil {
		return err
	}
	return safefile.Write(path, content)
}

// LeverageDraws returns frequencies for a radial spec that suit ridge regression on
// rows like the pilot's (Bouhsine, Theorem 4.10). From a pool of plain draws, it picks
// in proportion to how much each adds to K + ridge·I, and weighs by the inverse.
// At a small ridge, far fewer of these are needed than of plain ones.
func LeverageDraws(s spec.Spec, pilot [][]float64, ridge float64) (Draws, error) {
	s, err := s.Resolve()
	err = cmp.Or(err, checkPositive("ridge", ridge))
	if err != nil {
		return nil, err
	}
	if s.Features != spec.Pair && s.Features != spec.Phase {
		return nil, errors.New("learn: leverage is for a radial kernel with features pair or phase")
	}
	whitened, x, err := whitenedModulation(s, pilot, ridge)
	if err != nil {
		return nil, err
	}
	m, random := cmp.Or(s.Draws, s.Output), rand.New(rand.NewPCG(s.Seed, 0))
	if s.Features == spec.Pair { // A frequency gives two features.
		m /= 2
	}
	kernel, _ := sketch.RadialOf(s.Tree().Kernel())
	pool := make(Draws, max(32*m, 4096))
	for j := range pool {
		pool[j] = plainDraw(kernel, s.InputDim(), random)
	}
	leverage := make([]float64, len(pool))
	parallel.For(len(pool), func(j int) { leverage[j] = leverageOf(pool[j], x, whitened, s.Features == spec.Pair) })
	total := floats.Sum(leverage)
	if !(total > 0) {
		return nil, errors.New("learn: the kernel is 0 on the pilot rows: give others")
	}

	// Evenly spaced picks along the running sum have less variance than independent ones.
	picked, shift := make(Draws, m), random.Float64()
	running := floats.CumSum(make([]float64, len(pool)), leverage)
	for k := range picked {
		j, _ := slices.BinarySearch(running, (float64(k)+shift)/float64(m)*running[len(pool)-1])
		picked[k] = append(slices.Clone(pool[j]), total/float64(len(pool))/leverage[j])
	}
	return picked, nil
}

// whitenedModulation returns (K + ridge·I)⁻¹ ∘ P for the modulation's kernel P, and
// the pilot rows as the sketcher sees them.
func whitenedModulation(s spec.Spec, pilot [][]float64, ridge float64) (whitened *mat.SymDense, x [][]float64, err error) {
	rows := make([]verify.Row, len(pilot))
	for i, row := range pilot {
		if len(row) != s.InputDim() || firstNotFinite(row) >= 0 {
			return nil, nil, fmt.Errorf("learn: pilot row %d is not %d finite numbers", i, s.InputDim())
		}
		row = slices.Clone(row)
		if s.Normalize {
			floats.Scale(1/cmp.Or(floats.Norm(row, 2), 1), row)
		}
		rows[i].Value, x = row, append(x, row)
	}
	if len(rows) == 0 {
		return nil, nil, errNoRows
	}
	f, err := solver.FactorExactly(context.Background(), linalg.FromGonum(verify.Gram(s, rows)), ridge, false)
	if err != nil {
		return nil, nil, ours(err)
	}
	n, inverse := len(rows), f.Inverse()
	whitened = mat.NewSymDense(n, slices.Repeat([]float64{1}, n*n))
	if s.Modulation != nil {
		whitened = verify.Gram(*s.Modulation, rows)
	}
	lengths := slices.Repeat([]float64{1}, n)
	for i := 0; i < n && s.Modulation != nil && s.Modulation.Unit; i++ {
		lengths[i] = cmp.Or(math.Sqrt(whitened.At(i, i)), 1)
	}
	parallel.For(n, func(i int) {
		for j := i; j < n; j++ {
			whitened.SetSym(i, j, whitened.At(i, j)*inverse.At(i, j)/lengths[i]/lengths[j])
		}
	})
	return whitened, x, nil
}

// plainDraw returns a frequency of the kernel's own law, and then a phase.
func plainDraw(kernel sketch.Radial, d int, random *rand.Rand) []float64 {
	t := sketch.VisitRadial[float64](kernel, plainScale{random})
	draw := make([]float64, d, d+1)
	for i := range draw {
		draw[i] = math.Sqrt(2*t) * random.NormFloat64()
	}
	return append(draw, 2*math.Pi*random.Float64())
}

// plainScale draws a scale T of a kernel that is the mean of exp(−T r).
type plainScale struct{ random *rand.Rand }

func (plainScale) Gaussian(k sketch.Gaussian) float64 { return k.Gamma }

func (p plainScale) Matern12(k sketch.Matern12) float64 {
	return 0.5 / math.Pow(k.Sigma*p.random.NormFloat64(), 2)
}

func (p plainScale) InverseMultiquadric(k sketch.InverseMultiquadric) float64 {
	return distuv.Gamma{Alpha: k.Alpha, Beta: k.Epsilon, Src: p.random}.Rand()
}

func (p plainScale) RationalQuadratic(k sketch.RationalQuadratic) float64 {
	return distuv.Gamma{Alpha: k.Alpha, Beta: 2 * k.Alpha * k.Sigma * k.Sigma, Src: p.random}.Rand()
}

// leverageOf returns ψᵀ whitened ψ, summed over the features ψ of one draw.
func leverageOf(draw []float64, x [][]float64, whitened *mat.SymDense, pair bool) float64 {
	d := len(draw) - 1
	cos, sin := mat.NewVecDense(len(x), nil), mat.NewVecDense(len(x), nil)
	for i, row := range x {
		s, c := math.Sincos(floats.Dot(draw[:d], row) + draw[d])
		cos.SetVec(i, c)
		sin.SetVec(i, s)
	}
	leverage := mat.Inner(cos, whitened, cos)
	if pair {
		leverage += mat.Inner(sin, whitened, sin)
	}
	return max(0, leverage)
}
