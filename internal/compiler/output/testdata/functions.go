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
func check[T float32 | float64](backend string, sincos, exp, root, log, steepLog func(dst, src []T)) bool {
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
	log2 := func(t float64) float64 { return math.Log1p(t) / math.Ln2 }
	ok = checkInner("root", root, math.Sqrt, roundoff, -40, 12) && ok
	ok = checkInner("log", log, func(t float64) float64 { return log2(t) / 2 }, roundoff, -40, exponents) && ok
	ok = checkInner("log of a tiny number", steepLog, func(t float64) float64 { return log2(t) * 0x1p60 }, roundoff, -70, -55) && ok
	failed = failed || !ok
	return ok
}

// checkInner holds f, which works in place, to 2^−inner(t), for t between two powers of two.
// An error of the inner function grows with its value, and so is measured against that.
func checkInner[T float32 | float64](name string, f func(dst, src []T), inner func(float64) float64, roundoff float64, least, most int) bool {
	const bound = 6
	random := rand.New(rand.NewPCG(3, 4))
	var src [64]T
	var worst float64
	for range 2000 {
		for i := range src {
			src[i] = T(math.Ldexp(0.5+0.49*random.Float64(), least+random.IntN(most-least+1)))
		}
		got := src
		f(got[:], got[:])
		for i, t := range src {
			exponent := inner(float64(t))
			worst = max(worst, math.Abs(float64(got[i])/math.Exp2(-exponent)-1)/(1+exponent)/roundoff)
		}
	}
	src[0], src[1], src[2], src[3] = T(math.NaN()), T(math.Inf(1)), 0, -1e-6
	f(src[:], src[:])
	special := fmt.Sprint(src[:4])
	fmt.Printf("\t%s %.2f, %s\n", name, worst, special)
	return worst <= bound && special == "[NaN 0 1 1]"
}
