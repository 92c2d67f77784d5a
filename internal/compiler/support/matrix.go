package support

import "math"

// Lane is an integer as wide as a float.
type Lane interface{ uint32 | uint64 }

// panelPlace returns where the weights of a feature start in a matrix of panels.
// A panel holds two vectors for each of its steps: of 2×lanes real features, or of
// the real and the imaginary parts of lanes complex ones.
func panelPlace(feature, parts, lanes, steps int) int {
	width := 2 * lanes / parts
	return feature/width*2*lanes*steps + feature%width
}

// PutMatrix stores the weights of m features in panels, with one input to a step.
// The last input takes a scale of its own.
func PutMatrix[T Float](dst []T, m, parts, lanes int, scale, last float64, next func() []float64) {
	for feature := range m {
		row := Scaled(next(), scale, parts, last)
		inputs := len(row) / parts
		for part := range parts {
			at := panelPlace(feature, parts, lanes, inputs) + part*lanes
			for i := range inputs {
				dst[at+i*2*lanes] = T(row[i*parts+part])
			}
		}
	}
}

// PutBits stores only the signs, so many inputs to a step. A set bit is negative.
func PutBits[W Lane](dst []W, m, parts, lanes, perStep int, next func() []float64) {
	for feature := range m {
		row := next()
		inputs := len(row) / parts
		for part := range parts {
			at := panelPlace(feature, parts, lanes, (inputs+perStep-1)/perStep) + part*lanes
			for i, bit := 0, 0; i < inputs; i++ {
				dst[at] |= W(math.Float64bits(row[i*parts+part])>>63) << bit
				if bit++; bit == perStep {
					at, bit = at+2*lanes, 0
				}
			}
		}
	}
}

// SpreadBits turns the 20 bits of each word into ten indices for a shuffle of the
// halves of a float64. Two bits i become the three bits 2i, and 2i + 1 in the high half.
func SpreadBits(words []uint64) {
	for k, word := range words {
		words[k] = 0
		for i := range 10 {
			low := word >> (2 * i) & 3 << 1
			words[k] |= (low | (low+1)<<32) << (3 * i)
		}
	}
}

// SpreadPlaces turns the places of bits before [SpreadBits] into those just below them after it.
func SpreadPlaces(bit []uint64) {
	for k, place := range bit {
		bit[k] = place + place/2
	}
}

// Locate turns each index into the offset of its step in a panel, and its bit there.
func Locate[W Lane](index []uint32, bit []W, perStep, stride uint32) {
	for k, i := range index {
		index[k], bit[k] = i/perStep*stride, W(i%perStep)
	}
}

// PutEntry makes a block of one entry.
func PutEntry[T Float](index []uint32, value []T, i uint32, v T) { index[0], value[0] = i, v }

// Take returns how many of the rows go in the next block. It never leaves fewer
// than a tile, and returns 0 if there are fewer to begin with.
func Take(rows, tile, most int) int {
	switch {
	case rows < tile:
		return 0
	case rows <= most:
		return rows
	case rows < most+tile:
		return most - tile
	}
	return most
}

// Stretched multiplies each row by its length, and appends its phase if there are any.
func Stretched(next func() []float64, lengths, phases []float64) func() []float64 {
	return func() []float64 {
		row := Scaled(next(), lengths[0], 0, 0)
		if lengths = lengths[1:]; phases != nil {
			row, phases = append(row, phases[0]), phases[1:]
		}
		return row
	}
}

// AtUnitLength scales each row to that.
func AtUnitLength(next func() []float64) func() []float64 {
	return func() []float64 {
		row := next()
		return Scaled(row, 1/math.Sqrt(Dot(row, row)), 0, 0)
	}
}

// Picked replaces each unit by the first value at which the weights so far pass that share
// of all. Each value of pairs is followed by its weight.
func Picked(pairs, units []float64) []float64 {
	var total float64
	for i := 1; i < len(pairs); i += 2 {
		total += pairs[i]
	}
	for j, unit := range units {
		i := 0
		for passed := pairs[1]; passed <= unit*total && passed < total; passed += pairs[i+1] {
			i += 2
		}
		units[j] = pairs[i]
	}
	return units
}

// Roots replaces each value by √(factor × value).
func Roots(factor float64, values []float64) []float64 {
	for i, v := range values {
		values[i] = math.Sqrt(factor) * math.Sqrt(v)
	}
	return values
}

// Inverses replaces each value by 1/|factor × value|.
func Inverses(factor float64, values []float64) []float64 {
	for i, v := range values {
		values[i] = 1 / math.Abs(factor*v)
	}
	return values
}

// Times multiplies each value by its factor.
func Times(values, factors []float64) []float64 {
	for i := range values {
		values[i] *= factors[i]
	}
	return values
}

// PutSquare stores the n rows of a matrix as columns that lie gap apart, and
// as such rows in transposed.
func PutSquare[T Float](dst, transposed []T, n, gap int, next func() []float64) {
	for j := range n {
		for k, v := range next() {
			dst[k*gap+j], transposed[j*gap+k] = T(v), T(v)
		}
	}
}
