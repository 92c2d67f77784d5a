package sketch

// ProductSRHT is (P₀HD₀x ⊙ P₁HD₁x ⊙ …)/√M. Each factor is a subsampled randomized
// Hadamard transform: random signs D, the Hadamard matrix H, and a choice P of its rows.
type ProductSRHT struct {
	Shape
	Polynomial
	Law           Law // of the signs
	Sampling      Sampling
	Blocks        int // how many times HD is applied
	ComplexBlocks ComplexBlocks
}

// Sampling is how the rows of a transform are picked.
type Sampling string

// The sampling rules.
const (
	Shuffle Sampling = "shuffle" // without replacement
	Replace Sampling = "replace"
)

// ComplexBlocks says which blocks have complex signs: if it is not AllBlocks, at most the last.
type ComplexBlocks string

// AllBlocks gives every block complex signs.
const AllBlocks ComplexBlocks = "all"

const srhtName Method = "srht"

// standardJoin is what the papers call this method for the tensor product of two vectors.
const standardJoin = "TensorSRHT"

var srht = Definition{
	Name:        srhtName,
	Kernels:     projected,
	Keys:        append([]string{"law", "sampling", "blocks", "complex_blocks"}, radialKeys...),
	Field:       ComplexToReal,
	MaxDegree:   MaxPlainDegree,
	PowersOfTwo: true,
	AsBase:      func(k *Keys) { k.Law, k.Sampling, k.Blocks = Rademacher, Shuffle, 1 },
	Build: func(k Keys) Sketch {
		if k.Kernel != polynomialName {
			return newProjections(k, Stacks{Blocks: k.Blocks})
		}
		return ProductSRHT{k.Shape, k.polynomial(), k.Law, k.Sampling, k.Blocks, k.ComplexBlocks}
	},
	Rivals: func(k Keys, sparse bool) []Rival {
		if sparse {
			return projectionRivals(k, sparse)
		}
		return append(projectionRivals(k, sparse), k.craftedRivals(Rival{Field: ComplexToReal})...)
	},
}

func (s ProductSRHT) shortcuts() []Shortcut {
	if s.gainsBySharing(s.Degree) && s.Law == Rademacher && s.Sampling == Shuffle && s.Blocks == 1 {
		return []Shortcut{{Method: ForLongRows, Rows: "dense"}}
	}
	return nil
}

// Parts implements [Sketch].
func (ProductSRHT) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (ProductSRHT) NativeSparse() bool { return false }

// TableBytes implements [Sketch].
func (s ProductSRHT) TableBytes() int64 {
	factors := s.factorsPerVector(s.Polynomial)
	var padded int64 // the lengths of the vectors' transforms, together
	for _, n := range s.Input {
		if s.Coef0 > 0 {
			n++
		}
		padded += powerOfTwo(n)
	}
	// Each input of each block has a sign, and each factor of a product has a row.
	signs := factors * (int64(s.InputDim()) + int64(s.Blocks-1)*padded) * s.Field.floatsPerNumber()
	if s.Blocks > 1 {
		signs += padded
	}
	return signs*s.floatBytes() + 4*int64(s.Degree)*int64(s.Products())
}

// Cycles implements [Sketch].
func (s ProductSRHT) Cycles() float64 { return s.passCycles(s.Degree * s.Blocks) }

// Description implements [Sketch].
func (ProductSRHT) Description() string {
	return "Each feature is a product of subsampled randomized Hadamard transforms (ProductSRHT)."
}

// Biases implements [Sketch].
func (ProductSRHT) Biases() []string { return nil }

// Warnings implements [Sketch].
func (ProductSRHT) Warnings(Adviser) []Warning { return nil }
