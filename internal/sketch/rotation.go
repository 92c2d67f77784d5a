package sketch

import (
	"fmt"
	"slices"
)

// Rotation is Rx for a random orthogonal matrix R, whose size is the greater of the input and
// the output. A shorter input is padded with zeros. A shorter output takes some rows, scaled up.
type Rotation struct {
	Shape
	Code *Code // or nil
}

// ShortestTransform is the least size at which R is made of Hadamard transforms. Shorter
// ones reach too few directions, and a whole matrix is no slower there.
const ShortestTransform = 64

const rotationName Method = "rotation"

var rotation = Definition{
	Name:        rotationName,
	Kernels:     onlyPolynomial,
	Keys:        []string{"bits", "axes", "metric", "center", "index"},
	Field:       Real,
	MaxDegree:   MaxPlainDegree,
	OnlyDegree:  1,
	OneVector:   true,
	KeepsLength: true,
	Build:       func(k Keys) Sketch { return Rotation{k.Shape, newCode(k)} },
	Rivals:      noRivals,
	Conditions: slices.Concat([]Condition{
		plainRotation("field", func(k Keys) bool { return k.Field == Real }),
		plainRotation("gamma", func(k Keys) bool { return k.Gamma == 1 }),
		plainRotation("coef0", func(k Keys) bool { return k.Coef0 == 0 }),
		plainRotation("craft", func(k Keys) bool { return k.Craft == 0 }),
	}, codeConditions, axesConditions, indexConditions),
}

// plainRotation is the condition that a key has the one value that a rotation allows.
func plainRotation(key string, holds func(Keys) bool) Condition {
	return Condition{[]string{key, "method", "kernel"}, func(k Keys) string {
		return when(!holds(k), fmt.Sprintf("%s is not used by method %s, whose real features keep x·y as it is: "+
			"remove it, or use method: %s", key, rotationName, ForPolynomials))
	}}
}

// Size returns the rows of R.
func (s Rotation) Size() int { return max(s.InputDim(), s.Output) }

// Projects reports whether the output is shorter than the input, and so cannot be inverted.
func (s Rotation) Projects() bool { return s.Output < s.InputDim() }

// Rounds returns how often each entry is transformed. With fewer, some inputs come out
// measurably less even than under a uniformly random rotation, and the more so for short transforms.
func (s Rotation) Rounds() int {
	switch n := s.Size(); {
	case n < 128:
		return 5
	case n < 512:
		return 4
	}
	return 3
}

// Rotated is that node, as the code that rounds its features knows it.
type Rotated = Rotation

// Head implements [Sketch].
func (s Rotation) Head() Head {
	if s.Code == nil {
		return Linear{}
	}
	return Codes{s, s.Code}
}

// Kernel implements [Sketch].
func (Rotation) Kernel() Kernel { return Polynomial{Degree: 1, Gamma: 1} }

// Parts implements [Sketch].
func (Rotation) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (Rotation) NativeSparse() bool { return false }

// TableBytes implements [Sketch]. A round has up to 4/3 signs for each entry, and the inverse needs a row of ones.
func (s Rotation) TableBytes() int64 {
	bytes := (int64(s.Rounds())*4/3+2)*int64(s.Size())*s.floatBytes() + 4*int64(s.Output)
	if s.Code != nil && s.Code.Axes != nil {
		bytes += int64(s.Code.Len()) * int64(s.InputDim())
	}
	return bytes
}

// Cycles implements [Sketch].
func (s Rotation) Cycles() float64 { return s.passCycles(1) }

// Description implements [Sketch].
func (s Rotation) Description() string {
	if s.Projects() {
		return "The features are some entries of the input under a random rotation, scaled up."
	}
	return "The features are the input under a random rotation, which keeps lengths and angles."
}

// Biases implements [Sketch].
func (Rotation) Biases() []string { return nil }

// Warnings implements [Sketch].
func (Rotation) Warnings(Adviser) []Warning { return nil }

// Inverts reports whether the input of a tree can be had back from its features.
func Inverts(s Sketch) bool {
	r, ok := s.(Rotation)
	return ok && !r.Projects()
}
