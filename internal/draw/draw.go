// Package draw turns a seed into random tables.
//
// What it returns is a file format (docs/format.md): the same seed and label
// give the same bits on every GOARCH and in every release. The generator
// copies the declarations that a sketcher needs into its package, so they use
// the standard library alone and the language of Go 1.22. Every product that
// feeds a sum is wrapped in float64(), which keeps the compiler from fusing
// the two.
package draw

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
)

// Stream is the source of one random table.
type Stream struct{ words *rand.ChaCha8 }

// NewStream returns the stream that a seed and a label select.
func NewStream(seed uint64, label string) Stream {
	key := sha256.Sum256(fmt.Appendf(nil, "sketchgen/%d/%s", seed, label))
	return Stream{rand.NewChaCha8(key)}
}

// below returns a uniform integer in [0, n), by Lemire's method.
func (s Stream) below(n int) int {
	for {
		hi, lo := bits.Mul64(s.words.Uint64(), uint64(n))
		if lo >= uint64(n) || lo >= -uint64(n)%uint64(n) {
			return int(hi)
		}
	}
}

// unit returns a uniform multiple of 2^-53 in [0, 1).
func (s Stream) unit() float64 {
	return float64(float64(s.words.Uint64()>>11) * 0x1p-53)
}

// Signs returns n values of ±1, one for each bit of the stream.
func (s Stream) Signs(n int) []float64 {
	signs := make([]float64, n)
	var word uint64
	for i := range signs {
		if i%64 == 0 {
			word = s.words.Uint64()
		}
		signs[i] = float64(1 - 2*int(word&1))
		word >>= 1
	}
	return signs
}

// ComplexSigns returns n values of (±1 ± i)/√2, each as a real part followed
// by an imaginary part.
func (s Stream) ComplexSigns(n int) []float64 {
	signs := s.Signs(2 * n)
	for i := range signs {
		signs[i] *= 1 / math.Sqrt2
	}
	return signs
}

// Phases returns n uniform points on the unit circle, each as a real part
// followed by an imaginary part. It projects points of the disc, because
// math.Sincos rounds differently from one GOARCH to the next.
func (s Stream) Phases(n int) []float64 {
	phases := make([]float64, 0, 2*n)
	for len(phases) < 2*n {
		re, im := 2*s.unit()-1, 2*s.unit()-1
		if r := math.Sqrt(float64(re*re) + float64(im*im)); 0 < r && r < 1 {
			phases = append(phases, re/r, im/r)
		}
	}
	return phases
}

// Uniform returns m independent integers in [0, n).
func (s Stream) Uniform(m, n int) []int32 {
	picks := make([]int32, m)
	for i := range picks {
		picks[i] = int32(s.below(n))
	}
	return picks
}

// Shuffled returns the first m of a shuffle of ⌈m/n⌉·n slots that hold each
// integer in [0, n) equally often.
func (s Stream) Shuffled(m, n int) []int32 {
	slots := make([]int32, (m+n-1)/n*n)
	for i := range slots {
		slots[i] = int32(i % n)
	}
	for i := range m {
		j := i + s.below(len(slots)-i)
		slots[i], slots[j] = slots[j], slots[i]
	}
	return slots[:m]
}

// Dealt returns m integers in [0, n): one shuffle of them all after another.
func (s Stream) Dealt(m, n int) []int32 {
	picks := make([]int32, 0, m)
	for len(picks) < m {
		round := m - len(picks)
		if round > n {
			round = n
		}
		picks = append(picks, s.Shuffled(round, n)...)
	}
	return picks
}

// Subseed returns the seed of the part of a sketch that a label names.
func Subseed(seed uint64, label string) uint64 { return NewStream(seed, label).words.Uint64() }
