// Drift tests whether two samples come from one distribution, by the distance between their mean features.
//
//	go run ./examples/drift
//
// The rows are made-up readings of 128 sensors. After the drift, each sensor has the same mean and variance as
// before, so no test of one column can see it. But some sensors now move together.
package main

import (
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sketchgen/sketchgen/generated"
)

const in, out = generated.FourierInputDim, generated.FourierOutputDim

func main() {
	random := rand.New(rand.NewPCG(1, 2))
	s, before := generated.NewFourier(), readings(random, 20_000, 0)
	for _, linked := range []int{0, 16} {
		chance, err := pValue(s, random, before, readings(random, 20_000, linked))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%2d sensors move together: p = %.3f\n", linked, chance)
	}
}

// readings returns rows whose first sensors share one cause. Two rows are about 1 apart, which suits gamma 1.
func readings(random *rand.Rand, rows, linked int) []float32 {
	x := make([]float32, 0, rows*in)
	for range rows {
		cause := random.NormFloat64()
		for sensor := range in {
			value := random.NormFloat64()
			if sensor < linked {
				value = 0.6*value + 0.8*cause
			}
			x = append(x, float32(value/math.Sqrt(2*in)))
		}
	}
	return x
}

// pValue returns the chance that two samples of one distribution lie as far apart as a and b, which have equally many rows.
//
// It cuts each sample into blocks, and keeps only the sum of each block's features. If nothing has drifted, any
// other division of the blocks between the two samples is as likely to give a large distance as the true one.
func pValue(s *generated.Fourier, random *rand.Rand, a, b []float32) (float64, error) {
	const blocks, shuffles = 20, 999
	sums, size := make([]*[out]float32, 0, 2*blocks), len(a)/in/blocks*in
	for _, sample := range [][]float32{a, b} {
		for block := range slices.Chunk(sample[:blocks*size], size) {
			sum := new([out]float32)
			if err := s.Pool(sum, block); err != nil {
				return 0, err
			}
			sums = append(sums, sum)
		}
	}
	observed, asFar := distance(sums[:blocks], sums[blocks:]), 1
	for range shuffles {
		random.Shuffle(len(sums), func(i, j int) { sums[i], sums[j] = sums[j], sums[i] })
		if distance(sums[:blocks], sums[blocks:]) >= observed {
			asFar++
		}
	}
	return float64(asFar) / (shuffles + 1), nil
}

// distance returns the squared one between two totals. Over the squared number of rows,
// it estimates the squared maximum mean discrepancy of the kernel.
func distance(a, b []*[out]float32) (sum float64) {
	for j := range out {
		var difference float64
		for k := range a {
			difference += float64(a[k][j]) - float64(b[k][j])
		}
		sum += difference * difference
	}
	return sum
}
