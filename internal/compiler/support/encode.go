package support

import (
	"encoding/binary"
	"math"
)

// PutHalfSquare stores c·c/2.
func PutHalfSquare[T Float](dst []float64, c []T) { dst[0] = Dot(c, c) / 2 }

// Measure prepares to quantize r, which is x − c. It takes partial sums of r·r,
// and of r·c if there are two kinds. It sets scaling to the factor from entries
// to levels and to an empty sum, and measures to ‖r‖, r·c and the length of r as
// it leaves it. A vector of unit length has the factor spread.
func Measure[T Float](measures []float64, scaling, r, x, c, sums []T, kinds int, spread float64) {
	var totals [2]float64
	for i, sum := range sums {
		totals[i&(kinds-1)&1] += float64(sum)
	}
	length := math.Sqrt(totals[0])
	measures[0], measures[1], measures[2] = length, totals[1], length
	if T(totals[0])*0x1p-80 == 0 || !(totals[0]+math.Abs(totals[1]) <= math.MaxFloat64) {
		remeasure(measures, r, x, c)
	}
	scaling[0], scaling[1] = 0, 0
	if measures[2] > 0 {
		scaling[0] = T(spread / measures[2])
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
		measures[0], measures[1], measures[2] = math.NaN(), math.NaN(), math.NaN()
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
	measures[0], measures[1], measures[2] = math.Ldexp(length, exponent), product, length
}

// Seal stores the gain, the length, and the shift if dst has room for that.
// scaling[1] is the product of the levels with r, and halfSquare is c·c/2.
func Seal[T Float](dst []byte, measures []float64, scaling []T, halfSquare []float64) {
	gain := measures[2]
	if gain > 0 {
		gain /= float64(scaling[1])
	}
	PutNumber(dst, gain)
	PutNumber(dst[4:], measures[0])
	if len(dst) > 8 {
		PutNumber(dst[8:], measures[1]+halfSquare[0])
	}
}

// Tilt takes partial sums of d·d and d·c in turn, where c is a unit vector or 0,
// and d is x − c for an x that the two factors of inverse have brought to unit
// length. It sets by to two factors for c that leave d at right angles to it,
// and tilt to the length that x had, and to x·c.
func Tilt[T Float](tilt []float64, by, inverse, sums []T, halfSquare []float64) {
	var excess float64
	for i := 1; i < len(sums); i += 2 {
		excess += float64(sums[i])
	}
	tilt[0], tilt[1] = 1/float64(inverse[0])/float64(inverse[1]), excess+2*halfSquare[0]
	if inverse[0] == 0 {
		tilt[0], tilt[1], excess = 0, 0, -1
	} else if math.IsNaN(excess) {
		tilt[0] = excess
	}
	by[0], by[1] = T(excess), 1
}

// SealTilted stores the gain, the length, and the sine and the cosine of the tilt.
func SealTilted[T Float](dst []byte, measures []float64, scaling []T, tilt []float64) {
	Seal(dst[:8], measures, scaling, nil)
	PutNumber(dst[4:], tilt[0])
	PutNumber(dst[8:], measures[0])
	PutNumber(dst[12:], tilt[1])
}

// TiltFactors sets by to the length and the cosine among the numbers of such a code.
func TiltFactors[T Float](by []T, numbers []byte) {
	by[0], by[1] = T(NumberAt(numbers[4:])), T(NumberAt(numbers[12:]))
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

// UnpackLevels sets r to some levels of a code, times their unit and the first few of its numbers.
func UnpackLevels[T Float](r []T, code, numbers []byte, width, few int, unit float64) {
	scale, mask := unit/2, 1<<width-1
	for k := range few {
		scale *= float64(NumberAt(numbers[4*k:]))
	}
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
