package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"unsafe"
)

var failed bool

func main() {
	if failed {
		os.Exit(1)
	}
}

// check measures the worst errors, in roundings, over arguments of every size.
func check[T float32 | float64](backend string, sincos, exp func(dst, src []T)) bool {
	if !slices.Contains(hostBackends(), backend) {
		return false
	}
	const sinCosBound, expBound = 6, 4 // absolute, and relative
	roundoff, exponents, tiny := 0x1p-24, 128, 0x1p-149
	if unsafe.Sizeof(T(0)) == 8 {
		roundoff, exponents, tiny = 0x1p-53, 1024, 0x1p-1074
	}
	random := rand.New(rand.NewPCG(1, 2))
	var src, powers [64]T
	var waves [128]T
	var worstWave, worstPower float64
	for round := range 20000 {
		for i := range src {
			size := []int{0, 1, random.IntN(12), random.IntN(60), random.IntN(2*exponents) - exponents}[round%5]
			src[i] = T(math.Ldexp(2*random.Float64()-1, size))
		}
		src[0] = T(float64(round-10000) / 8)
		sincos(waves[:], src[:])
		exp(powers[:], src[:])
		for i, t := range src {
			// Both reductions are exact, which leaves math a small argument.
			turn := float64(t) - math.Round(float64(t))
			quarters := math.Round(4 * turn)
			sin, cos := math.Sincos(2 * math.Pi * (turn - quarters/4))
			for range int(quarters) + 4 {
				cos, sin = -sin, cos
			}
			worstWave = max(worstWave, math.Abs(float64(waves[i])-cos)/roundoff, math.Abs(float64(waves[64+i])-sin)/roundoff)
			if got, want := float64(powers[i]), float64(T(math.Exp2(float64(t)))); got != want {
				worstPower = max(worstPower, (math.Abs(got-want)-tiny)/max(want, tiny)/roundoff)
			}
		}
	}

	src[0], src[1], src[2] = T(math.NaN()), T(math.Inf(1)), T(math.Inf(-1))
	sincos(waves[:], src[:])
	exp(powers[:], src[:])
	special := fmt.Sprint(waves[:3], waves[64:67], powers[:3])
	ok := worstWave <= sinCosBound && worstPower <= expBound && special == "[NaN NaN NaN] [NaN NaN NaN] [NaN +Inf 0]"
	fmt.Printf("%s %T: sincos %.2f, exp %.2f, %s\n", backend, T(0), worstWave, worstPower, special)
	failed = failed || !ok
	return ok
}
