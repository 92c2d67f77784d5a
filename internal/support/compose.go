package support

import "math"

// Set stores one value.
func Set[T Float](dst []T, v T) { dst[0] = v }

// normOf returns ‖x‖ from the factors that InverseNorm found.
func normOf[T Float](inverse []T) float64 {
	if inverse[0] == 0 {
		return 0
	}
	return 1 / float64(inverse[0]) / float64(inverse[1])
}

// halve splits a weight into two factors, so that neither leaves the range of the type.
func halve[T Float](by []T, weight float64) {
	by[0], by[1] = T(math.Sqrt(weight)), T(math.Sqrt(weight))
}

// TermWeight sets by to two factors of weight × r^power × exp(−decay r²), where r
// is scale × ‖x‖. With unit, ‖x‖ counts as 1 unless it is 0.
func TermWeight[T Float](by, inverse []T, unit bool, scale, weight float64, power int, decay float64) {
	r := normOf(inverse)
	if unit && r > 0 {
		r = 1
	}
	r *= scale
	switch {
	case decay > 0 && power > 0: // in logarithms, where r^power cannot overflow
		weight *= math.Exp(float64(power)*math.Log(r) - decay*r*r)
	case decay > 0:
		weight *= math.Exp(-decay * r * r)
	default:
		weight *= math.Pow(r, float64(power))
	}
	halve(by, weight)
}

// UnitWeight sets by to two factors of (gamma ‖x‖² + coef0)^(−degree/2), or of 0 if that is infinite.
func UnitWeight[T Float](by, inverse []T, gamma, coef0 float64, degree int) {
	weight := math.Hypot(math.Sqrt(gamma)*normOf(inverse), math.Sqrt(coef0))
	if weight != 0 {
		weight = math.Pow(weight, -float64(degree))
	}
	halve(by, weight)
}

// PutSquaredNorm stores ‖x‖² and then 1.
func PutSquaredNorm[T Float](dst, inverse []T) {
	dst[0], dst[1] = T(normOf(inverse)*normOf(inverse)), 1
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
