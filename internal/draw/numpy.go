package draw

import (
	"fmt"
	"math/bits"
)

// RandomState is NumPy's legacy generator, the Mersenne Twister MT19937.
type RandomState struct {
	state [624]uint32
	next  int
}

// NewRandomState is numpy.random.RandomState(seed). It panics if the seed is
// 2^32 or more, which NumPy refuses too.
func NewRandomState(seed uint64) *RandomState {
	if seed >= 1<<32 {
		panic(fmt.Sprintf("the seed %d is no random_state of scikit-learn: use one below 2^32", seed))
	}
	r := &RandomState{}
	for i, word := 0, uint32(seed); i < len(r.state); i++ {
		r.state[i] = word
		word = 1812433253*(word^word>>30) + uint32(i+1)
	}
	return r
}

// word advances the recurrence by one place, and tempers the result.
func (r *RandomState) word() uint32 {
	const n = len(r.state)
	i := r.next
	r.next = (i + 1) % n
	joined := r.state[i]&(1<<31) | r.state[r.next]&(1<<31-1)
	y := r.state[(i+397)%n] ^ joined>>1 ^ joined&1*0x9908b0df
	r.state[i] = y
	y ^= y >> 11
	y ^= y << 7 & 0x9d2c5680
	y ^= y << 15 & 0xefc60000
	return y ^ y>>18
}

// randint returns an integer in [0, n). It masks words until one is in range,
// and takes none if n is 1.
func (r *RandomState) randint(n int) int32 {
	for n > 1 {
		if v := r.word() & (1<<bits.Len(uint(n-1)) - 1); v < uint32(n) {
			return int32(v)
		}
	}
	return 0
}

// SklearnSlots returns the hashes that PolynomialCountSketch draws for count
// inputs, all factors end to end: twice the bucket, plus 1 for a negative sign.
func SklearnSlots(seed uint64, count, buckets int) []int32 {
	r, slots := NewRandomState(seed), make([]int32, count)
	for i := range slots {
		slots[i] = 2 * r.randint(buckets)
	}
	for i := range slots {
		slots[i] += 1 - r.randint(2)
	}
	return slots
}

// sample returns a uniform multiple of 2^-53 in [0, 1), from two words.
func (r *RandomState) sample() float64 {
	high := uint64(r.word() >> 5)
	return float64(float64(high<<26|uint64(r.word()>>6)) * 0x1p-53)
}

// SklearnRows returns what RBFSampler draws for each of m features: d normal
// weights, and then its phase as a fraction of a turn.
func SklearnRows(seed uint64, d, m int) Rows {
	r, normals := NewRandomState(seed), make([]float64, 0, d*m+1)
	for len(normals) < d*m {
		if a, b, ok := polar(r.sample(), r.sample()); ok {
			normals = append(normals, b, a)
		}
	}
	return func() []float64 {
		row := make([]float64, d+1)
		for i := range d {
			row[i] = normals[i*m]
		}
		row[d], normals = r.sample(), normals[1:]
		return row
	}
}
