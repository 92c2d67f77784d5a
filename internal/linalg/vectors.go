package linalg

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Vectors are several of one length, such as the weights of each target of a model.
type Vectors [][]float64

// NewVectors returns vectors of zeros.
func NewVectors(count, length int) Vectors {
	v := make(Vectors, count)
	for t := range v {
		v[t] = make([]float64, length)
	}
	return v
}

// Clone returns a copy.
func (v Vectors) Clone() Vectors {
	c := slices.Clone(v)
	for t := range c {
		c[t] = slices.Clone(c[t])
	}
	return c
}

// AddScaled adds a multiple of other vectors.
func (v Vectors) AddScaled(factor float64, other Vectors) {
	for t := range v {
		floats.AddScaled(v[t], factor, other[t])
	}
}

// Scale multiplies every entry.
func (v Vectors) Scale(factor float64) {
	for t := range v {
		floats.Scale(factor, v[t])
	}
}

// Dot returns the sum of the products of all entries.
func (v Vectors) Dot(other Vectors) (sum float64) {
	for t := range v {
		sum += floats.Dot(v[t], other[t])
	}
	return sum
}

// Padded returns a copy of some vectors in T, with zeros up to a whole number of tiles.
func Padded[T Float](v Vectors) [][]T {
	all := make([][]T, len(v))
	for t := range v {
		all[t] = make([]T, Count(len(v[t]))*Side)
		Convert(all[t], v[t])
	}
	return all
}

// Convert is copy from one precision to another.
func Convert[To, From Float](dst []To, src []From) int {
	if same, ok := any(src).([]To); ok {
		return copy(dst, same)
	}
	dst = dst[:min(len(dst), len(src))]
	for i, v := range src[:len(dst)] {
		dst[i] = To(v)
	}
	return len(dst)
}
