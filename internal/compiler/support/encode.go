package support

import (
	"encoding/binary"
	"math"
)

// PutHalfSquare stores c·c/2.
func PutHalfSquare[T Float](dst []float64, c []T) { dst[0] = Dot(c, c) / 2 }

// Measure prepares to quantize r, which is x − c. It takes partial sums of r·r,
// and of r·c and x·x if there are so many kinds. It sets scaling to the factor
// from entries to levels and to an empty sum, and measures to ‖r‖, r·c, ‖x‖ and
// the length of r as it leaves it. A vector of unit length has the factor spread.
func Measure[T Float](measures []float64, scaling, r, x, c, sums []T, kinds int, spread float64) {
	totals := [3]float64{0, 0, 1}
	for kind := range kinds {
		totals[kind] = 0
		for i := kind; i < len(sums); i += kinds {
			totals[kind] += float64(sums[i])
		}
	}
	length := math.Sqrt(totals[0])
	measures[0], measures[1], measures[2], measures[3] = length, totals[1], math.Sqrt(totals[2]), length
	sum := totals[0] + math.Abs(totals[1]) + totals[2]
	if T(totals[0])*0x1p-80 == 0 || T(totals[2])*0x1p-80 == 0 || !(sum <= math.MaxFloat64) {
		remeasure(measures, r, x, c)
	}
	scaling[0], scaling[1] = 0, 0
	if measures[3] > 0 {
		scaling[0] = T(spread / measures[3])
	}
}

// remeasure is Measure for a vector whose squares leave the range of the type.
// It brings r near unit length, or to 0 if x has a NaN or an Inf.
func remeasure[T Float](measures []float64, r, x, c []T) {
	difference := func(i int) float64 {
		if c == nil {
			return float64(x[i])
		}
		return float64(x[i]) - float64(c[i])
	}
	var largest, square, product float64
	for i := range x {
		largest = math.Max(largest, math.Abs(difference(i)))
	}
	if !(largest <= math.MaxFloat64) {
		for i := range x {
			r[i] = 0
		}
		measures[0], measures[1], measures[2], measures[3] = math.NaN(), math.NaN(), math.NaN(), math.NaN()
		return
	}
	_, exponent := math.Frexp(largest)
	for i := range x {
		v := math.Ldexp(difference(i), -exponent)
		if c != nil {
			product += difference(i) * float64(c[i])
		}
		r[i], square = T(v), square+v*v
	}
	length := math.Sqrt(square)
	measures[0], measures[1], measures[2], measures[3] = math.Ldexp(length, exponent), product, Norm(x, false), length
}

// Seal stores the numbers of a code, or as many as dst has room for. scaling[1]
// is the product of the levels with r, and halfSquare is c·c/2.
func Seal[T Float](dst []byte, measures []float64, scaling []T, halfSquare []float64) {
	gain := measures[3]
	if gain > 0 {
		gain /= float64(scaling[1])
	}
	PutNumber(dst, gain)
	PutNumber(dst[4:], measures[0])
	if len(dst) > 8 {
		PutNumber(dst[8:], measures[1]+halfSquare[0])
	}
	if len(dst) > 12 {
		inverse := measures[2]
		if inverse > 0 {
			inverse = 1 / inverse
		}
		PutNumber(dst[12:], inverse)
	}
}

// PutNumber stores a little-endian float32.
func PutNumber(dst []byte, v float64) {
	binary.LittleEndian.PutUint32(dst, math.Float32bits(float32(v)))
}

// NumberAt loads a little-endian float32.
func NumberAt(src []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(src)) }

// PackLevels fills dst with levels of a few bits, from the lowest bit up.
func PackLevels(dst, levels []byte, width int) {
	perByte := 8 / width
	for i := range dst {
		var packed byte
		for k, level := range levels[i*perByte:][:perByte] {
			packed |= level << (k * width & 7)
		}
		dst[i] = packed
	}
}

// UnpackLevels sets r to what a code estimates it to be.
func UnpackLevels[T Float](r []T, code []byte, width int) {
	numbers, mask := code[(len(r)*width+7)/8:], 1<<width-1
	scale := float64(NumberAt(numbers)) * float64(NumberAt(numbers[4:])) / 2
	for j := range r {
		level := int(code[j*width>>3]) >> (j * width & 7) & mask
		r[j] = T(scale * float64(2*level-mask))
	}
}

// PutBack sets the entries of dst that rows picks to scale × z.
func PutBack[T Float, I Offset](dst, z []T, rows []I, scale float64) {
	for j, v := range z {
		dst[rows[j]] = T(scale) * v
	}
}
