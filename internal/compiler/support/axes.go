package support

import (
	"encoding/binary"
	"math"
)

// PutAxes lays out rows of signed bytes in panels of so many, and stores what
// scales each to unit length. The last panel is padded to a multiple of lanes.
func PutAxes[T Float](panels []byte, stretch []T, rows []byte, inputs, perPanel, lanes int) {
	count := len(rows) / inputs
	for k := range count {
		first, width, square := k-k%perPanel, perPanel, 0
		if count-first < width {
			width = (count - first + lanes - 1) / lanes * lanes
		}
		column := panels[first*inputs+k-first:]
		for j, entry := range rows[k*inputs:][:inputs] {
			column[j*width], square = entry, square+int(int8(entry))*int(int8(entry))
		}
		stretch[k] = T(1 / math.Sqrt(float64(square)))
	}
}

// PutSegment stores four numbers that describe a segment of a code on axes: how
// many entries it has, and their spread, the step between two levels and the unit
// of a level.
func PutSegment(dst []float64, n int, spread, step, unit float64) {
	dst[0], dst[1], dst[2], dst[3] = float64(n), spread, step, unit
}

// ChooseSteps takes the squared length of each segment of a vector. For each it
// sets two numbers of scalings: the factor from entries to levels, and an empty
// sum. The steps follow the root-mean-square of all entries over their spreads,
// but are at least headroom of what that of any one segment would make them.
func ChooseSteps[T Float](scalings, squares []T, segments []float64, headroom float64) {
	var total, count, widest float64
	for s, square := range squares {
		n, spread := segments[4*s], segments[4*s+1]
		relative := float64(square) / (spread * spread)
		total, count, widest = total+relative, count+n, math.Max(widest, relative/n)
	}
	scale := math.Sqrt(math.Max(total/count, headroom*headroom*widest))
	for s := range squares {
		scalings[2*s], scalings[2*s+1] = 0, 0
		if scale > 0 {
			scalings[2*s] = T(1 / (scale * segments[4*s+1] * segments[4*s+2]))
		}
	}
}

// JoinSums leaves for Seal the two numbers whose quotient is the gain of a code on
// axes: the squared length of its entries, and their product with what the levels are worth.
func JoinSums[T Float](measures []float64, scaling, scalings, squares []T, segments []float64) {
	var kept, product float64
	for s, square := range squares {
		kept, product = kept+float64(square), product+segments[4*s+3]*float64(scalings[2*s+1])
	}
	if measures[2] > 0 {
		measures[2], scaling[1] = kept, T(product)
	}
}

// ChooseQuerySteps is ChooseSteps for a query, whose entries count times their
// units. Those of the widest segment get levels that are step deviations apart.
// It leaves the size of that step in scaling.
func ChooseQuerySteps[T Float](scaling, scalings, squares []T, segments []float64, step float64) {
	var widest float64
	for s, square := range squares {
		widest = math.Max(widest, segments[4*s+3]*math.Sqrt(float64(square)/segments[4*s]))
	}
	for s := range squares {
		scalings[2*s], scalings[2*s+1] = 0, 0
		if widest > 0 {
			scalings[2*s] = T(segments[4*s+3] / (step * widest))
		}
	}
	scaling[0] = T(step * widest)
}

// JoinQuerySums is JoinSums for a query. Its gain stays within a share of its step.
func JoinQuerySums[T Float](measures []float64, scaling, scalings, squares []T, segments []float64, share float64) {
	var kept, product float64
	for s, square := range squares {
		kept, product = kept+float64(square), product+float64(scalings[2*s+1])/segments[4*s+3]
	}
	gain := float64(scaling[0])
	if product > 0 {
		gain = math.Max((1-share)*gain, math.Min(kept/product, (1+share)*gain))
	}
	if measures[2] > 0 {
		measures[2], scaling[1] = gain, 1
	}
}

// JoinStarts adds up what putStarts stored for each segment of a query, 12 bytes
// apart. Only the first can be of whole bytes, and so have a use for its second start.
func JoinStarts(dst, starts []byte) {
	word := binary.LittleEndian.Uint32
	start, signed, excess := word(starts), word(starts[4:]), NumberAt(starts[8:])
	for starts = starts[12:]; len(starts) > 0; starts = starts[12:] {
		start, signed, excess = start+word(starts), signed+word(starts), excess+NumberAt(starts[8:])
	}
	binary.LittleEndian.PutUint32(dst, start)
	binary.LittleEndian.PutUint32(dst[4:], signed)
	PutNumber(dst[8:], float64(excess))
}
