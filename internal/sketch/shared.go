package sketch

import "slices"

// SharedProduct is a product whose factors all read one real transform u of the input.
// A real factor is an entry of u, and a complex one is (u[a] + i u[b])/√2.
//
// The mean of u(x)[j] u(y)[j] over j is exactly x·y, whatever the signs of the transform. So if each factor
// picks its entries evenly, and apart from the other factors, the estimate is unbiased. That asks nothing of how
// the picks of two products go together, and so a run of neighbouring products takes a run of neighbouring entries.
type SharedProduct struct {
	Shape
	Polynomial
}

// RunLength is the number of products, or of entries of a [SharedTransform], in a run.
const RunLength = 16

const sharedName Method = "shared"

var shared = Definition{
	Name:      sharedName,
	Kernels:   onlyPolynomial,
	Field:     ComplexToReal,
	MaxDegree: MaxPlainDegree,
	OneVector: true,
	AsBase:    func(*Keys) {},
	Build:     func(k Keys) Sketch { return SharedProduct{k.Shape, k.polynomial()} },
	Rivals: func(k Keys, sparse bool) []Rival {
		if sparse {
			return slices.DeleteFunc(projectionRivals(k, sparse), func(r Rival) bool { return r.Field == Real })
		}
		return append([]Rival{{Field: ComplexToReal}}, k.craftedRivals(Rival{Field: ComplexToReal})...)
	},
}

// A SharedTransform has the sizes of the transform that factors share. It has two steps.
//
// The first mixes the inputs, by a Hadamard transform of a window at their head and then of one at their tail.
// Without it, all entries of a run would err alike on a sparse or periodic input. The second appends the
// constant and takes more transforms. The constant is left out of the mixing, because by itself it has no error.
type SharedTransform struct {
	Inputs   int
	Constant bool
}

// Mixed returns the length of the mixed inputs. A short row is padded.
func (t SharedTransform) Mixed() int { return max(t.Inputs, RunLength) }

// Window returns the length of the head, and of the tail if the head is not all.
func (t SharedTransform) Window() int { return int(powerOfTwo(t.Mixed()+1) / 2) }

// Lifted returns the length of the mixed inputs and the constant.
func (t SharedTransform) Lifted() int {
	if t.Constant {
		return t.Mixed() + 1
	}
	return t.Mixed()
}

// Length returns that of one transform of the second step.
func (t SharedTransform) Length() int { return int(powerOfTwo(t.Lifted())) }

// Entries returns the length of all those transforms, end to end. A short row has several, since two factors
// that take the same run add about RunLength/Entries to the variance.
func (t SharedTransform) Entries() int { return max(t.Length(), 256) }

// signBytes returns the size of its tables, in the precision of a shape.
func (t SharedTransform) signBytes(s Shape) int64 {
	return int64(2*t.Window()+t.Lifted()) * s.floatBytes()
}

func (t SharedTransform) cycles() float64 { return 2 * float64(t.Entries()) }

// A Deal says how the runs of a transform are handed out. A hand is the one or two runs that a factor gives to a run
// of products. A round hands out each run once, which makes the errors of single entries cancel.
//
// The products have some whole rounds, and then a rest. In the whole rounds, each hand of factor 0 leads
// that many runs in a row, and so it can stay in registers.
type Deal struct {
	Hand   int // runs in a hand
	Hands  int // in a round
	Rounds int // that are whole
	Rest   int // products after those
}

// Deal returns the deal for the products of a shape.
func (t SharedTransform) Deal(s Shape) Deal {
	hand := int(s.Field.floatsPerNumber())
	round := t.Entries() / hand
	return Deal{Hand: hand, Hands: round / RunLength, Rounds: s.Products() / round, Rest: s.Products() % round}
}

// Led returns how many runs of products the whole rounds have.
func (d Deal) Led() int { return d.Rounds * d.Hands }

// Runs returns how many there are in all. The last may be short.
func (d Deal) Runs() int { return d.Led() + (d.Rest+RunLength-1)/RunLength }

// Transform returns the sizes of the transform.
func (s SharedProduct) Transform() SharedTransform { return SharedTransform{s.InputDim(), s.Coef0 > 0} }

// Parts implements [Sketch].
func (SharedProduct) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (SharedProduct) NativeSparse() bool { return false }

// TableBytes implements [Sketch].
func (s SharedProduct) TableBytes() int64 {
	const handBytes = 12 // two starts and a turn
	return s.Transform().signBytes(s.Shape) + handBytes*int64(s.Degree)*int64(s.Transform().Deal(s.Shape).Runs())
}

// Cycles implements [Sketch].
func (s SharedProduct) Cycles() float64 {
	return callCycles + s.Transform().cycles() + float64(s.Degree*s.Output)/4
}

// Description implements [Sketch].
func (SharedProduct) Description() string {
	return "Each feature is a product of entries of one randomized Hadamard transform, which all factors share."
}

// Biases implements [Sketch].
func (SharedProduct) Biases() []string { return nil }

// Warnings implements [Sketch].
func (SharedProduct) Warnings(Adviser) []Warning { return nil }
