package reference

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sketchgen/sketchgen/internal/sketch"
)

type spherical struct{ sketch.Spherical }

func (methods) Spherical(s sketch.Spherical) method { return spherical{s} }

// products returns the picked ones of √(W/M) exp(iω·x), where W is the sum of the spectrum's weights.
func (s spherical) products(b batch, pick []int) result {
	z, units := directionsOf(s.Directions).project(b, s.Shape, pick, b.vector(s.Shape)), at(b.stream("scales").Units(reach(pick)), pick)
	for n, u := range units {
		length := s.lengthAt(u)
		for r := range z {
			z[r][n] = wave(s.Precision, z[r][n].times(rounded{re: length}), 0).times(rounded{re: math.Sqrt(s.Spectrum.Total() / float64(s.Products()))})
		}
	}
	return z
}

// lengthAt returns the first length at which the weights so far pass a share of all.
func (s spherical) lengthAt(share float64) float64 {
	passed, total := 0.0, s.Spectrum.Total()
	return s.Spectrum[slices.IndexFunc(s.Spectrum, func(row []float64) bool {
		passed += row[1]
		return passed > share*total || passed == total
	})][0]
}

func (s spherical) moments(b batch) Moments {
	rows := b.vector(s.Shape).rows
	m := b.pairs(s.Shape, s.Polynomial).moments(0, 0)
	m.Mean, m.Variance = s.momentsAt(floats.Distance(rows[0], rows[1], 2), m.Lengths[0]*m.Lengths[1])
	return directionsOf(s.Directions).adjust(normalMoments(m, s.Shape), s.Shape)
}

// momentsAt returns the mean and the variance at a distance, in some unit. One frequency gives W cos(ω·(x − y)), and cos² t is (1 + cos 2t)/2.
func (s spherical) momentsAt(distance, unit float64) (mean, variance float64) {
	d, total := s.Target().Dimensions, s.Spectrum.Total()/unit
	mean = s.Spectrum.At(d, distance) / unit
	return mean, max(0, total*(total+s.Spectrum.At(d, 2*distance)/unit)/2-mean*mean) / float64(s.Products())
}

func (s spherical) worstError() (worst float64) {
	for distance := 0.0; distance <= 2; distance += 1.0 / 32 {
		_, variance := s.momentsAt(distance, s.Target().At(0))
		worst = max(worst, math.Sqrt(variance))
	}
	return worst
}

func (s spherical) effort(q request) effort {
	return q.finishing(directionsOf(s.Directions).effort(q, s.Shape))
}

func (s spherical) tableEntries(inputs int) float64 {
	return directionsOf(s.Directions).tableEntries(s.Shape, inputs)
}
