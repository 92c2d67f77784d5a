package support

import "math"

// InverseNorm sets by[0] and by[1] to two factors that scale x to unit length.
// It takes partial sums of the squares, and reads x only if they left the range
// of the type or are so small that squares which underflowed could matter.
func InverseNorm[T Float](by, sums, x []T) {
	var total float64
	for _, sum := range sums {
		total += float64(sum)
	}
	first, second := 1.0, 1/math.Sqrt(total)
	if tiny := T(total) * 0x1p-80; tiny == 0 || total > math.MaxFloat64 {
		first, second = UnitFactors(x)
	}
	by[0], by[1] = T(first), T(second)
}

// UnitFactors returns two numbers that scale x to unit length, one after the
// other, or zeros for a zero x. One would not do: the inverse of a tiny length overflows.
func UnitFactors[T Float](x []T) (first, second float64) {
	var largest, sum float64
	for _, v := range x {
		if size := math.Abs(float64(v)); size > largest || math.IsNaN(size) {
			largest = size
		}
	}
	if largest == 0 {
		return 0, 0
	}
	_, exponent := math.Frexp(largest)
	first = math.Ldexp(1, -exponent*3/4) // in range, and near enough that squares are too
	for _, v := range x {
		scaled := float64(v) * first
		sum += scaled * scaled
	}
	return first, 1 / math.Sqrt(sum)
}

// Norm returns ‖x‖, or with unit 1 in its place unless it is 0.
func Norm[T Float](x []T, unit bool) float64 {
	first, second := UnitFactors(x)
	switch {
	case first == 0:
		return 0
	case unit:
		return 1
	}
	return 1 / first / second
}

// Dot returns x·y.
func Dot[T Float](x, y []T) (dot float64) {
	for i := range x {
		dot += float64(x[i]) * float64(y[i])
	}
	return dot
}

// Cosine returns x·y at unit length, or 0 if either is zero.
func Cosine[T Float](x, y []T) (dot float64) {
	x1, x2 := UnitFactors(x)
	y1, y2 := UnitFactors(y)
	for i := range x {
		dot += (float64(x[i]) * x1 * x2) * (float64(y[i]) * y1 * y2)
	}
	return dot
}

// LiftedCosine is Cosine for (x, constant) and (y, constant). With unit, x and y
// are first scaled to unit length.
func LiftedCosine[T Float](x, y []T, unit bool, constant float64) float64 {
	if constant == 0 {
		return Cosine(x, y)
	}
	a, b := constant/Norm(x, unit), constant/Norm(y, unit)
	return Cosine(x, y)/math.Hypot(1, a)/math.Hypot(1, b) + 1/math.Hypot(1, 1/a)/math.Hypot(1, 1/b)
}

// SquaredDistance returns ‖x − y‖², with both at unit length if unit is set.
func SquaredDistance[T Float](x, y []T, unit bool) (sum float64) {
	x1, x2, y1, y2 := 1.0, 1.0, 1.0, 1.0
	if unit {
		x1, x2 = UnitFactors(x)
		y1, y2 = UnitFactors(y)
	}
	for i := range x {
		difference := float64(float64(x[i])*x1*x2) - float64(float64(y[i])*y1*y2)
		sum += difference * difference
	}
	return sum
}

// Angle returns the angle between x and y: 0 if both are zero, and π/2 if one is.
// It works from the chord, because an arc cosine is inexact near 0 and π.
func Angle[T Float](x, y []T) float64 {
	x1, x2 := UnitFactors(x)
	y1, y2 := UnitFactors(y)
	var chord, other float64
	for i := range x {
		a, b := float64(float64(x[i])*x1*x2), float64(float64(y[i])*y1*y2)
		chord, other = chord+(a-b)*(a-b), other+(a+b)*(a+b)
	}
	return 2 * math.Atan2(math.Sqrt(chord), math.Sqrt(other))
}
