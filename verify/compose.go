package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/sketchgen/sketchgen/internal/draw"
	"github.com/sketchgen/sketchgen/spec"
)

// A batch is the rows that the reference is asked for.
type batch struct {
	index []int32
	rows  [][]float64
	// part says that the sketch is a part of another, which may want many of its
	// numbers. Fast transforms may then stand in for the definitions.
	part bool
}

// A result has some numbers of a sketch, for each row.
type result [][]rounded

// at returns the numbers at some places.
func (z result) at(places []int) result {
	picked := make(result, len(z))
	for r := range z {
		picked[r] = make([]rounded, len(places))
		for n, j := range places {
			picked[r][n] = z[r][j]
		}
	}
	return picked
}

// reseed gives a part its own seed.
func reseed(part spec.Spec, format string, args ...any) spec.Spec {
	part.Seed = draw.Subseed(part.Seed, fmt.Sprintf(format, args...))
	return part
}

// features returns all features of a part, in their order.
func (b batch) features(s spec.Spec) result {
	b.part = true
	z := b.products(s, spread(s.Products(), s.Products()))
	for r := 0; r < len(z) && s.Products() < s.Output; r++ {
		for j, v := range z[r] {
			z[r] = append(z[r], rounded{re: v.im, slack: v.slack})
			z[r][j].im = 0
		}
	}
	return z
}

// featuresAt returns the features of a part at some places, in any order.
func (b batch) featuresAt(s spec.Spec, places []int) result {
	m := s.Products()
	if len(places) >= s.Output {
		return b.features(s).at(places)
	}
	if len(places) == 0 {
		return make(result, len(b.rows))
	}
	products := make([]int, len(places))
	for n, j := range places {
		products[n] = j % m
	}
	pick := ascending(products)
	for n, j := range products {
		products[n], _ = slices.BinarySearch(pick, j)
	}
	b.part = true
	z := b.products(s, pick).at(products)
	for r := 0; r < len(z) && m < s.Output; r++ {
		for n, j := range places {
			z[r][n] = rounded{re: z[r][n].part(j / m), slack: z[r][n].slack}
		}
	}
	return z
}

// whole returns every number of a simple sketch.
func whole(s spec.Spec, factors []lifted) result {
	for f := range factors {
		factors[f].part = true
	}
	return simple(s, spread(s.Products(), s.Products()), factors)
}

// through applies a sketch to the results of others. It keeps lengths on
// average, and so passes their errors on in proportion.
func through(s spec.Spec, inputs ...result) result {
	factors := make([]lifted, len(inputs))
	for f, input := range inputs {
		factors[f] = lifted{dim: len(input[0]), columns: spread(len(input[0]), len(input[0]))}
		for _, row := range input {
			z := signalOf(row)
			factors[f].rows, factors[f].im = append(factors[f].rows, z.re), append(factors[f].im, z.im)
		}
	}
	out := whole(s, factors)
	for r, z := range out {
		exact, inherited := 1.0, 0.0
		for _, input := range inputs {
			size, slack := signalOf(input[r]).norm(), formatOf(s.Precision).smallest
			for _, v := range input[r] {
				slack = math.Hypot(slack, v.slack)
			}
			exact, inherited = exact*size, inherited*(size+slack)+exact*slack
		}
		if size := signalOf(z).norm(); size > exact {
			inherited *= size / exact
		}
		for j := range z { // Separate roundings add as independent errors do.
			z[j].slack = math.Hypot(z[j].slack, inherited/math.Sqrt(float64(len(z))))
		}
	}
	return out
}

func signalOf(numbers []rounded) signal {
	z := signal{make([]float64, len(numbers)), make([]float64, len(numbers))}
	for j, v := range numbers {
		z.re[j], z.im[j] = v.re, v.im
	}
	return z
}

// crafted projects the wide sketch of each row by a subsampled Hadamard transform.
// That may have 2^24 features, so it takes a row at a time, and keeps plain floats.
func (b batch) crafted(s spec.Spec, pick []int) result {
	wide, projection := s.Crafted()
	projection = reseed(projection, "craft")
	n, m := nextPowerOfTwo(s.Craft), float64(s.Output)
	z := make(result, len(b.rows))
	for r := range z {
		x, inherited := batch{b.index, b.rows[r : r+1], true}.floats(wide, n)
		size := norm(x)
		signs := drawSigns(projection, "factor/0/signs", s.Craft, false)
		for i := range s.Craft {
			x[i] *= signs(i, 0) / math.Sqrt(m)
		}
		x = sylvester(x)
		rows := drawRows(projection, 0, n, s.Output)
		var length float64
		for _, row := range rows {
			length = math.Hypot(length, x[row])
		}
		if length > size { // as in through
			inherited *= length / size
		}
		slack := math.Hypot(size*transformSlack(s.Precision, n), inherited) / math.Sqrt(m)
		for _, j := range pick {
			z[r] = append(z[r], rounded{re: x[rows[j]], slack: slack})
		}
	}
	return z
}

// floats returns the real features of the first row, padded to n, and their slack together.
func (b batch) floats(s spec.Spec, n int) (x []float64, slack float64) {
	z := b.products(s, spread(s.Products(), s.Products()))[0]
	x, slack = make([]float64, n), formatOf(s.Precision).smallest
	for j := range s.Output {
		v := z[j%len(z)]
		x[j], slack = v.part(j/len(z)), math.Hypot(slack, v.slack)
	}
	return x, slack
}

func (b batch) tree(s spec.Spec) result {
	var nodes []result
	for f, x := range lift(s, b.index, b.rows...) {
		nodes = append(nodes, whole(reseed(s.Leaf(f%len(s.Input)), "leaf/%d", f), []lifted{x}))
	}
	for level := 0; len(nodes) > 1; level++ {
		var next []result
		for pair := range slices.Chunk(nodes, 2) {
			if len(pair) == 2 {
				pair[0] = through(reseed(s.Join(), "join/%d/%d", level, len(next)), pair...)
			}
			next = append(next, pair[0])
		}
		nodes = next
	}
	return nodes[0]
}

func (b batch) squaring(s spec.Spec) result {
	power, join := b.features(reseed(s.Leaf(0), "leaf")), reseed(s.Join(), "join")
	var product result
	for rest := s.Degree; rest > 0; rest /= 2 {
		if rest%2 == 1 && product == nil {
			product = power
		} else if rest%2 == 1 {
			product = through(join, product, power)
		}
		if rest > 1 {
			power = through(join, power, power)
		}
	}
	return product
}

// plain returns the rows, at unit length if the spec says so.
func (b batch) plain(s spec.Spec) lifted {
	return lift(spec.Spec{Input: s.Input, Normalize: s.Normalize}, b.index, b.rows...)[0]
}

// exactly returns values that a sketcher computes with a few roundings.
func exactly(p spec.Precision, roundings float64, values ...float64) []rounded {
	numbers := make([]rounded, len(values))
	for i, v := range values {
		numbers[i] = rounded{re: v, slack: roundings * formatOf(p).roundoff * math.Abs(v)}
	}
	return numbers
}

// composedMoments returns those of a sketch that is made of others, if s is one.
func composedMoments(s spec.Spec, index []int32, x, y []float64) (m moments, ok bool) {
	switch {
	case s.Modulation != nil:
		return modulatedMoments(s, index, x, y), true
	case s.Method == spec.SeriesMethod:
		return seriesMoments(s, index, x, y), true
	case s.Craft > 0:
		wide, _ := s.Crafted()
		m = momentsOf(wide, index, x, y)
	case s.Method == spec.Tree || s.Method == spec.Squaring:
		p := pairsOf(s, index, x, y)
		m = moments{kernel: p.product(func(f pair) float64 { return f.s }), lengths: [2]float64{p.length(0), p.length(1)}}
		if m.mean = m.kernel; s.Method == spec.Squaring && s.Degree > 1 {
			m.bias = math.Inf(1)
		}
	default:
		return m, false
	}
	m.variance, m.guess = math.NaN(), math.Pow(WorstError(s), 2)
	return m, true
}

// composedError is WorstError for a sketch that is made of others. The relative
// errors of a chain of parts multiply, and those of a sum add.
func composedError(s spec.Spec) (worst float64, ok bool) {
	parts, counts := s.Parts()
	if s.Method == spec.SeriesMethod {
		return seriesError(s), true
	}
	second := 1.0 // moment
	for i, part := range parts {
		power := float64(counts[i])
		if s.Method == spec.Squaring && s.Craft == 0 { // Each squaring doubles the errors before it.
			power = float64(s.Degree-i) * float64(s.Degree-i) / float64(1+2*i)
		}
		second *= math.Pow(1+math.Pow(WorstError(part), 2), power)
	}
	return math.Sqrt(second - 1), parts != nil
}
