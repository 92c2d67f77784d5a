package spectest

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/spec"
)

// Landmarks is [Specs] for the method that takes them. The specs have their rows in memory, and name no file that exists.
func Landmarks(sizeBits int) *rapid.Generator[spec.Spec] {
	return specs(sizeBits, func(*rapid.T) int { return landmarkFamily })
}

func drawLandmarks(t *rapid.T, s *spec.Spec) {
	s.Method, s.Landmarks = spec.Nystrom, "landmarks.npy"
	s.Input[0], s.Output = (s.Input[0]-1)%2100+1, (s.Output-1)%300+1
	s.Kernel = pick(t, "kernel", spec.Polynomial, spec.Gaussian, spec.InverseMultiquadric, spec.RationalQuadratic, spec.Matern12)
	scale, alpha := pick(t, "scale", 1, 0.3, 20), pick(t, "alpha", 1, 0.4, 3.5)
	polynomial := s
	if s.Kernel != spec.Polynomial {
		polynomial = &spec.Spec{Unit: even(t, "unit", 2) == 0}
	}
	polynomial.Degree, polynomial.Gamma, polynomial.Coef0 = pick(t, "degree", 1, 2, 3, 5), pick(t, "gamma", 1, 0.5), pick(t, "coef0", 0, 1, 0.3)
	switch s.Kernel {
	case spec.Gaussian:
		s.Gamma = scale
	case spec.InverseMultiquadric:
		s.Epsilon, s.Alpha = scale, alpha
	case spec.RationalQuadratic:
		s.Sigma, s.Alpha = scale, alpha
	case spec.Matern12:
		s.Sigma = scale
	}
	if s.Kernel != spec.Polynomial && even(t, "modulation", 3) == 0 {
		s.Modulation = polynomial
	}
	rows := Rows(s.Seed, s.Output, s.Input[0], even(t, "float32", 2) == 0)
	switch even(t, "oddity", 4) {
	case 0:
		rows[0] = rows[len(rows)-1]
	case 1:
		clear(rows[len(rows)/2])
	}
	*s = s.WithLandmarks(rows)
}

// Rows returns random ones of about unit length, which are the same on every machine. With single, float32 holds them exactly.
func Rows(seed uint64, count, width int, single bool) [][]float64 {
	random, rows := rand.New(rand.NewPCG(seed, 2)), make([][]float64, count)
	for j := range rows {
		for range width {
			v := (random.Float64() - 0.5) * math.Sqrt(12/float64(width))
			if single {
				v = float64(float32(v))
			}
			rows[j] = append(rows[j], v)
		}
	}
	return rows
}

// Save writes a file to a temporary folder, and returns its path.
func Save(t testing.TB, file modelfile.File) string {
	t.Helper()
	content, err := file.Bytes()
	path := filepath.Join(t.TempDir(), "rows.npy")
	if err := errors.Join(err, os.WriteFile(path, content, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}
