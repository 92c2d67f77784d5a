package support

import "math"

// ToHalves stores a vector as float16, times 2 to the power that it returns.
// The power follows from the vector's length, so nothing overflows.
func ToHalves(dst []uint16, x []float32, length float64) (exponent int8) {
	_, power := math.Frexp(length)
	power = int(math.Max(float64(power-15), -126))
	inverse := math.Float32frombits(uint32(127-power) << 23)
	dst = dst[:len(x)]
	for j, v := range x {
		word := math.Float32bits(v * inverse)
		size := word &^ (1 << 31)
		// Both round to the nearest, and ties to even: one by adding half a unit, and one by the processor's own addition.
		half := (size - (127-15)<<23 + 0xfff + size>>13&1) >> 13
		subnormal := math.Float32bits(math.Float32frombits(size)+0.5) - 126<<23
		if size < (127-14)<<23 {
			half = subnormal
		}
		dst[j] = uint16(half | word>>16&0x8000)
	}
	return int8(power)
}

// FromHalf returns the value of a finite float16.
func FromHalf(half uint16) float32 {
	return math.Float32frombits(uint32(half&0x8000)<<16|uint32(half&0x7fff)<<13) * 0x1p112
}
