package sketch

// Modulated multiplies each feature of a radial kernel by each feature of a polynomial.
type Modulated struct {
	Shape
	Modulation Modulation
	Radial     Fourier
	// Polynomial sketches the polynomial or, if Split, its quadratic term (γ x·y)² alone.
	// The input times √(2γc), and then c, follow those features as the other two terms.
	Polynomial Sketch
	Split      bool
	// OfLifted is Polynomial for an input that is (√γ x, √c) already, or √γ x if Polynomial
	// has no constant. It is set if Modulation.Unit is, whose input is scaled after lifting.
	OfLifted Sketch
}

func newModulated(k Keys) Modulated {
	radial, polynomial := k.Modulated()
	m := k.Modulation
	s := Modulated{Shape: k.shapeIn(Real), Radial: radial.Build().(Fourier), Polynomial: polynomial.Build(), Split: m.Split}
	s.Modulation = Modulation{m.polynomial(), m.Unit, s.Radial.Radial}
	if m.Unit {
		length := k.InputDim()
		if polynomial.Coef0 > 0 {
			length++
		}
		polynomial.Input, polynomial.Gamma, polynomial.Coef0 = []int{length}, 1, 0
		s.OfLifted = polynomial.Build()
	}
	return s
}

// Modulated returns the keys of the two parts of a [Modulated].
func (k Keys) Modulated() (radial, polynomial Keys) {
	radial, polynomial = k, *k.Modulation
	radial.Output, radial.Draws, radial.Modulation = k.Draws, 0, nil
	polynomial.Seed, polynomial.Normalize, polynomial.Split, polynomial.Unit = k.Seed, k.Normalize, false, false
	if k.Modulation.Split {
		polynomial.Coef0 = 0
	}
	return radial, polynomial
}

// Width returns how many features each radial one is multiplied by.
func (s Modulated) Width() int { return s.Output / s.Radial.Output }

// Kernel implements [Sketch].
func (s Modulated) Kernel() Kernel { return s.Modulation }

// Parts implements [Sketch].
func (s Modulated) Parts() []Part { return []Part{{s.Radial, 1}, {s.Polynomial, 1}} }

// NativeSparse implements [Sketch].
func (Modulated) NativeSparse() bool { return false }
