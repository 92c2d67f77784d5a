package support

import "math"

// Set stores one value.
func Set[T Float](dst []T, v T) { dst[0] = v }

// rootNormOf returns √‖x‖ from the factors that InverseNorm found. ‖x‖ itself may overflow.
func rootNormOf[T Float](inverse []T) float64 {
	if inverse[0] == 0 {
		return 0
	}
	return 1 / math.Sqrt(float64(inverse[0])) / math.Sqrt(float64(inverse[1]))
}

// TermWeight sets by to two equal factors of weight × r^power × exp(−decay r²), where
// r is scale × ‖x‖. With unit, ‖x‖ counts as 1 unless it is 0.
func TermWeight[T Float](by, inverse []T, unit bool, scale, weight float64, power int, decay float64) {
	root := rootNormOf(inverse)
	if unit && root > 0 {
		root = 1
	}
	root *= math.Sqrt(scale)
	factor, r := math.Sqrt(weight), root*root
	switch {
	case decay > 0 && power > 0: // in logarithms, where r^power cannot overflow
		factor *= math.Exp(float64(power)*math.Log(root) - decay/2*r*r)
	case decay > 0:
		factor *= math.Exp(-decay / 2 * r * r)
	default:
		factor *= math.Pow(root, float64(power))
	}
	by[0], by[1] = T(factor), T(factor)
}

// WholeWeight is TermWeight, with the product of the two factors in by[0].
func WholeWeight[T Float](by, inverse []T, unit bool, scale, weight float64, power int, decay float64) {
	TermWeight(by, inverse, unit, scale, weight, power, decay)
	by[0] *= by[1]
}

// LiftedUnit sets by to two factors for x, and last to the entry after it, that
// make (x, constant) a vector of unit length. Zeros stay zeros.
func LiftedUnit[T Float](by, last, inverse []T, constant float64) {
	ratio := constant * float64(inverse[0]) * float64(inverse[1]) // to ‖x‖
	if inverse[0] == 0 && constant > 0 {
		ratio = math.Inf(1)
	}
	by[0], by[1] = inverse[0], T(float64(inverse[1])/math.Hypot(1, ratio))
	last[0] = T(1 / math.Hypot(1, 1/ratio))
}

// Shorten sets by to two factors for x, and square to (scale‖x‖)² after them and
// then 1. The factors are 1, unless that square would be near overflow. If it is
// and x may not be cut, the square is NaN.
func Shorten[T Float](by, square, inverse []T, scale float64, mayCut bool) {
	longest := 0x1p500
	if math.IsInf(float64(T(longest)), 0) {
		longest = 0x1p60
	}
	root := rootNormOf(inverse)
	r := root * scale * root
	if by[0], by[1] = 1, 1; r > longest {
		r, by[0], by[1] = longest, inverse[0], T(float64(inverse[1])*longest/scale)
		if !mayCut {
			r = math.NaN()
		}
	}
	square[0], square[1] = T(r*r), 1
}

// PutMonomials lists the monomials of a degree in d inputs, and in a constant if
// coef0 is not 0, in lexicographic order. It stores the inputs of each, gap apart,
// and the weight that makes them features of (gamma x·y + coef0)^degree.
func PutMonomials[I Offset, T Float](inputs []I, weights []T, gap, d, degree int, gamma, coef0 float64) {
	last := d - 1
	if coef0 > 0 {
		last = d
	}
	chosen := make([]int, degree)
	for j := 0; ; j++ {
		weight, repeats := 1.0, 0
		for k, i := range chosen {
			if repeats++; k > 0 && i != chosen[k-1] {
				repeats = 1
			}
			scale := gamma
			if i == d {
				scale = coef0
			}
			inputs[k*gap+j] = I(i)
			weight *= math.Sqrt(scale * float64(k+1) / float64(repeats))
		}
		weights[j] = T(weight)

		k := degree - 1
		for k >= 0 && chosen[k] == last {
			k--
		}
		if k < 0 {
			return
		}
		for next := chosen[k] + 1; k < degree; k++ {
			chosen[k] = next
		}
	}
}

// WithTurned appends the slots of a complex hash for imaginary parts: the same
// buckets, with each sign multiplied by i.
func WithTurned(slots []int32) []int32 {
	for _, slot := range slots {
		slots = append(slots, slot&^3|[4]int32{2, 3, 1, 0}[slot&3])
	}
	return slots
}

// Squares replaces each value by factor × value².
func Squares(factor float64, values []float64) []float64 {
	for i, v := range values {
		values[i] = factor * v * v
	}
	return values
}

// Exps replaces each value by exp(offset + value).
func Exps(offset float64, values []float64) []float64 {
	for i, v := range values {
		values[i] = math.Exp(offset + v)
	}
	return values
}
