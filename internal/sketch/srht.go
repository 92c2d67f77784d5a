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

const (
	srhtName Method = "srht"
	// standardBase sketches the parts of a composed method, unless the key base says otherwise.
	standardBase = srhtName
)

var srht = Definition{
	Name: srhtName,
	Build: func(k Keys) Sketch {
		if k.Kernel != polynomialName {
			return newProjections(k, Stacks{k.Blocks})
		}
		return ProductSRHT{k.Shape, k.polynomial(), k.Law, k.Sampling, k.Blocks, k.ComplexBlocks}
	},
}

// Parts implements [Sketch].
func (ProductSRHT) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (ProductSRHT) NativeSparse() bool { return false }
