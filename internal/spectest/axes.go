package spectest

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/data/modelfile"
	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/spec"
)

var madeUpAxes = regexp.MustCompile(`-axes [\d+]+x\d+`)

// Axes returns random ones, with so many at 8, 4 and 2 bits. Each segment has half the spread of the one before.
func Axes(inputs int, counts ...int) *sketch.Axes {
	a, next := &sketch.Axes{LeftOut: 0.125}, draw.NewStream(uint64(inputs), "axes").RotationRows(inputs)
	for i, n := range counts {
		if n > 0 {
			a.Segments = append(a.Segments, sketch.Segment{Len: n, Bits: sketch.AxisBits[i], Spread: math.Ldexp(0.3, -i)})
		}
		for range n {
			row := slices.Clone(next())
			largest := floats.Norm(row, math.Inf(1))
			for j, v := range row {
				row[j] = math.Round(sketch.AxisLimit * v / largest)
			}
			a.Rows = append(a.Rows, row)
		}
	}
	return a
}

// SaveAxes returns the path of a file that lasts as long as the test.
func SaveAxes(t testing.TB, a *sketch.Axes) string {
	t.Helper()
	content, err := modelfile.AxesFile(a)
	path := filepath.Join(t.TempDir(), "axes.npy")
	if err := errors.Join(err, os.WriteFile(path, content, 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

// putAxes replaces the bits of a spec by axes, in segments of random lengths.
func putAxes(t testing.TB, s *spec.Spec, random *rand.Rand) {
	t.Helper()
	left := s.InputDim()
	counts := make([]int, len(sketch.AxisBits))
	for _, i := range random.Perm(len(counts)) {
		perByte := 8 / sketch.AxisBits[i]
		counts[i] = random.IntN(left/perByte+1) * perByte * min(1, random.IntN(5))
		left -= counts[i]
	}
	if left == s.InputDim() {
		counts[0] = left
	}
	s.Bits, s.Axes = 0, SaveAxes(t, Axes(s.InputDim(), counts...))
}
