package verify_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/fashion"
	"github.com/sketchgen/sketchgen/internal/runner"
	"github.com/sketchgen/sketchgen/internal/spectest"
	"github.com/sketchgen/sketchgen/internal/testenv"
	"github.com/sketchgen/sketchgen/spec"
	"github.com/sketchgen/sketchgen/verify"
)

// The outputs give a short run alone, whole rounds alone, and both with a rest.
func TestSharedStatistics(t *testing.T) {
	t.Parallel()
	requireStatistics(t,
		"-method shared -input 3 -output 7 -field complex",
		"-method shared -input 40 -output 512 -degree 3 -coef0 1",
		"-method shared -input 100 -output 700 -field real",
		"-method shared -input 300 -output 90 -degree 1 -field real",
		"-kernel ntk -base shared -input 20 -output 400 -terms 5",
		yat+" -modulation.method shared -modulation.output 40 -modulation.unit",
	)
}

// hardRows returns sparse and periodic rows of unit length, on which an unmixed transform has ten times the error.
func hardRows(d int) (rows [][]float64) {
	for _, has := range []func(i int) bool{
		func(i int) bool { return i == 0 }, func(i int) bool { return i < 2 }, func(i int) bool { return i == 0 || i == d/2 },
		func(i int) bool { return i < 4 }, func(i int) bool { return i < 16 }, func(i int) bool { return i >= d-2 },
		func(int) bool { return true }, func(i int) bool { return i%2 == 0 }, func(i int) bool { return i%16 == 3 },
	} {
		row := make([]float64, d)
		for i := range row {
			if has(i) {
				row[i] = 1
			}
		}
		floats.Scale(1/floats.Norm(row, 2), row)
		rows = append(rows, row)
	}
	return rows
}

// exactError returns the root mean square over seeds of ‖K̂ − K‖/‖K‖, for an unbiased spec.
func exactError(s spec.Spec, rows [][]float64) float64 {
	var variance, total float64
	for i, x := range rows {
		for j, y := range rows[:i+1] {
			mirrored := float64(min(i-j+1, 2))
			variance += mirrored * verify.Variance(s, x, y)
			total += mirrored * math.Pow(verify.Kernel(s, x, y), 2)
		}
	}
	return math.Sqrt(variance / total)
}

// measuredError is exactError from generated code, over so many seeds.
func measuredError(t *testing.T, s spec.Spec, rows [][]float64, seeds int) float64 {
	t.Helper()
	var x []float32
	for _, v := range slices.Concat(rows...) {
		x = append(x, float32(v))
	}
	p, dots := start(t, []spec.Spec{s}, runner.Options{}), gram(x, len(rows))
	backend, z := backends(t, p)[0], make([]float32, len(rows)*s.Output)
	var square float64
	for seed := range uint64(seeds) {
		if err := runner.Open[float32](p, 0, backend, seed).SketchBatch(z, x); err != nil {
			t.Fatal(err)
		}
		square += squaredError(s, gram(z, len(rows)), dots) / float64(seeds)
	}
	return math.Sqrt(square)
}

// holdToSRHT requires that the error of sharing is what the theory says, and at most so many times that of srht.
func holdToSRHT(t *testing.T, flags string, rows [][]float64, most float64) {
	t.Helper()
	const seeds, noise = 4000, 0.05 // over four standard errors
	shared := spectest.Parse(t, flags+" -method shared")
	own, exact, measured := exactError(spectest.Parse(t, flags), rows), exactError(shared, rows), measuredError(t, shared, rows, seeds)
	t.Logf("%s: srht %.4f; shared %.4f, or %.3f times that; measured %.4f; predicted %.4f", flags, own, exact, exact/own, measured, verify.Predict(shared, rows).Error)
	if exact > most*own || math.Abs(measured/exact-1) > noise {
		t.Errorf("%s: the error is %.4f in theory and %.4f measured, want at most %g × %.4f", flags, exact, measured, most, own)
	}
}

const cubicOfImages = "-input 784 -output 4096 -gamma 0.5 -coef0 0.5 -degree 3"

func TestSlowSharingOnHardRows(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	for flags, d := range map[string]int{
		cubicOfImages: 784, "-input 512 -output 8192": 512, "-input 128 -output 1024": 128, "-input 768 -output 4096 -degree 3": 768,
	} {
		holdToSRHT(t, flags, hardRows(d), 1.5)
	}
}

func TestSlowSharingOnFashion(t *testing.T) {
	testenv.Slow(t)
	t.Parallel()
	x, err := fashion.Read(fashion.TestImages)
	testenv.Need(t, "dataset-fashion-mnist", err)
	rows := make([][]float64, 12)
	for i, v := range x[:len(rows)*fashion.Pixels] {
		rows[i/fashion.Pixels] = append(rows[i/fashion.Pixels], float64(v))
	}
	holdToSRHT(t, cubicOfImages, rows, 1.07)
}

// A few neighbouring inputs are the worst rows for sharing. The formula may be high for them, but tune must not be misled.
func TestSharedFormulaAndBoundCoverCrowdedRows(t *testing.T) {
	t.Parallel()
	for _, keys := range []string{"-degree 1", "-degree 2", "-degree 3 -coef0 1", "-degree 2 -field real"} {
		s := spectest.Parse(t, "-method shared -input 512 -output 256 "+keys)
		for _, count := range []int{2, 4, 16, 64} {
			rows := [][]float64{append(slices.Repeat([]float64{0.25}, count), make([]float64, 512-count)...)}
			predicted, exact, bound := verify.Predict(s, rows).Error, exactError(s, rows), verify.WorstError(s)
			if predicted < 0.95*exact || predicted > 1.4*exact || bound < exact {
				t.Errorf("%s, %d neighbours: the error is %.4f, but %.4f is predicted, and the bound is %.4f", keys, count, exact, predicted, bound)
			}
		}
	}
}

// eval and tune go by a formula, as simulating each pair would take too long.
func TestSharedFormulaIsNearTheVariance(t *testing.T) {
	t.Parallel()
	for _, keys := range []string{
		"-input 128 -output 1024", "-input 100 -output 300 -degree 1", "-input 200 -output 2000 -field real",
		"-input 300 -output 4096 -degree 5 -gamma 0.5 -coef0 0.5", "-input 28 -output 256 -degree 4 -coef0 1",
	} {
		s := spectest.Parse(t, fmt.Sprint("-method shared ", keys))
		rows := spectest.Rows(1, 3, s.InputDim(), true)
		if got, want := verify.Predict(s, rows).Error, exactError(s, rows); math.Abs(got/want-1) > 0.05 {
			t.Errorf("%s: the predicted error is %.4f, want %.4f", keys, got, want)
		}
	}
}
