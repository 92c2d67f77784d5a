package verify_test

import (
	"encoding/hex"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/reference"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/sketch"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

var everyLength = flag.Int("lengths", 140, "try rotations of every length from 64 to this on hard inputs")

// hardInputs returns each basis vector, each sum of two neighbours, and each run of ones from the start.
// For a long rotation it returns about so many, evenly spread.
func hardInputs(n, most int) (rows [][]float64) {
	for _, i := range reference.Spread(n, most/3) {
		one, two, run := make([]float64, n), make([]float64, n), make([]float64, n)
		one[i], two[i], two[(i+1)%n] = 1, 1, 1
		floats.AddConst(1, run[:i+1])
		rows = append(rows, one, two, run)
	}
	return rows
}

// A code is only as good as the rotated vector is even. (Σ|z|)²/n of a uniformly random
// unit vector has the mean 2/π and the deviation 0.339/√n. The other tests hold generated code to the reference.
func TestRotationsEvenOutHardInputs(t *testing.T) {
	t.Parallel()
	testenv.Long(t)
	lengths := []int{255, 256, 257, 384, 511, 512, 513, 577, 768, 784, 1023, 1025, 1280, 1536, 2047, 3072, 5461, 81920, 349525}
	for n := 64; n <= *everyLength; n++ {
		lengths = append(lengths, n)
	}
	worst := 0.0
	for _, n := range lengths {
		s := spectest.Parse(t, fmt.Sprint("-method rotation -input ", n, " -seed ", n))
		rows := hardInputs(n, max(9, 1<<21/n, pick(n <= *everyLength, 3*n, 0)))
		for i, want := range verify.Expect(s, n, nil, rows...) {
			length := floats.Norm(rows[i], 2)
			if miss := math.Abs(floats.Norm(want.Value, 2)/length - 1); miss > 1e-12 {
				t.Fatalf("at length %d, input %d changes its length by %.2g", n, i, miss)
			}
			low := (2/math.Pi - math.Pow(floats.Norm(want.Value, 1)/length, 2)/float64(n)) * math.Sqrt(float64(n)) / 0.339
			if worst = max(worst, low); low > 6 {
				t.Errorf("at length %d, input %d is %.1f deviations less even than at random", n, i, low)
			}
		}
	}
	t.Logf("the worst is %.2f deviations low", worst)
}

func pick[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

// Each line reaches a path that random rotations seldom do. The second of each pair gets a center.
const codeBoundaries = `
-input 1 -bits 1
-input 63 -bits 2 -metric dot -precision float64
-input 784 -bits 1 -metric cosine
-input 1025 -bits 8 -metric cosine
-input 9001 -bits 4 -metric dot
-input 300 -output 77 -bits 1 -metric cosine -normalize
-input 100 -output 2048 -bits 8 -precision float64
-input 17000 -bits 2
-axes 16+88+152x784
-axes 3+70+132x210 -metric cosine
-axes 64+0+64x128 -metric cosine -precision float64
-axes 0+130+0x300 -metric dot -normalize
-axes 1+0+0x1 -metric dot
-axes 5+2+4x30 -precision float64`

func codeSpecs(t *testing.T, random int) (specs []spec.Spec) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(codeBoundaries)) {
		specs = append(specs, spectest.Parse(t, "-method rotation "+line))
	}
	for i := 1; i < len(specs); i += 2 {
		specs[i] = spectest.WithCenter(t, specs[i])
	}
	for i := range random {
		specs = append(specs, spectest.Furnished(t, spectest.Rotations(*sizeBits).Example(*firstSpec+i)))
	}
	return specs
}

func TestCodes(t *testing.T) {
	t.Parallel()
	passed := map[string]int{}
	for batch := range slices.Chunk(codeSpecs(t, *specCount/10), 50) {
		checkAll(t, start(t, batch, runner.Options{}), passed)
	}
	t.Logf("passed rather than skipped: %v", passed)
	if passed["codes"] < 14 || passed["inverse"] < 7 || passed["code mean"] < 10 || passed["code variance"] < 8 {
		t.Error("too many checks were skipped")
	}
}

// The first has no dot product, and the second has.
func TestSlowCodesOnNEON(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for _, cpu := range []string{"cortex-a53", "neoverse-n1"} {
		launcher := emulator(t, "qemu-aarch64", cpu)
		for batch := range slices.Chunk(codeSpecs(t, *specCount/20), 50) {
			checkEmulated(t, start(t, batch, runner.Options{GOARCH: "arm64", Launcher: launcher}), "[neon go]")
		}
	}
}

// TestCodeFormat holds the reference to stored codes, and to the distances that they give. A line has the flags, where
// CENTER is the file of spectest.WithCenter; the fingerprint; the codes of wave and of its reverse; and Distance and CodeDistance for those.
func TestCodeFormat(t *testing.T) {
	for _, a := range readAnswers(t, readFile(t, "testdata/codes.txt")) {
		flags, centered := strings.CutSuffix(a.columns[0], " -center CENTER")
		s := spectest.Parse(t, "-method rotation "+flags)
		if centered {
			s = spectest.WithCenter(t, s)
		}
		code, err := hex.DecodeString(a.columns[2])
		if err != nil || s.Fingerprint() != a.columns[1] || len(code) != s.Tree().Head().(sketch.Codes).Size() {
			t.Fatalf("%s: the fingerprint is %s, and the code has %d bytes and the error %v", flags, s.Fingerprint(), len(code), err)
		}
		coder, x := reference.NewCoder(s.Tree().Head().(sketch.Codes), s.Seed), wave(s)
		if err := coder.Check(code, x); err != nil {
			t.Errorf("%s: %v", flags, err)
		}
		slices.Reverse(x)
		other, _ := hex.DecodeString(a.columns[3])
		for i, want := range []reference.Estimate{coder.Query(x).Distance(code), coder.CodeDistance(code, other)} {
			if !want.Agrees(a.features[i]) {
				t.Errorf("%s: distance %d is %+v, want %g", flags, i, want, a.features[i])
			}
		}
	}
}
