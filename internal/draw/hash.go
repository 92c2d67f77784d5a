package draw

// Cubic returns the coefficients of a random cubic modulo 2^31 − 1, the constant
// term first. Its values at any four points are independent.
func (s Stream) Cubic() (cubic [4]uint64) {
	for i := range cubic {
		cubic[i] = uint64(s.below(1<<31 - 1))
	}
	return cubic
}

// Hashed returns what the stream's cubic makes of each index, scaled to [0, n).
func (s Stream) Hashed(n int, index ...int) []int32 {
	cubic, slots := s.Cubic(), make([]int32, len(index))
	for at, i := range index {
		var v uint64
		for k := 3; k >= 0; k-- {
			v = (v*uint64(i) + cubic[k]) % (1<<31 - 1)
		}
		slots[at] = int32(v * uint64(n) >> 31)
	}
	return slots
}
