package sketch

import "fmt"

// Modulated multiplies each feature of a radial kernel by each feature of a polynomial.
// The first vector of a row goes to the radial kernel, and the last to the polynomial.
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

	keys Keys // of the modulation, as the spec gives them
}

func newModulated(k Keys) Modulated {
	m := *k.Modulation
	radial, polynomial := k, m
	radial.Output, radial.Draws, radial.Modulation = k.Draws, 0, nil
	radial.Input, polynomial.Normalize = k.Input[:1], k.Normalize
	if m.Split {
		polynomial.Coef0 = 0
	}
	s := Modulated{Shape: k.shapeIn(Real), Split: m.Split, keys: m}
	s.Radial, s.Polynomial = radial.Build().(Fourier), polynomial.Build()
	s.Modulation = Modulation{m.polynomial(), m.Unit, s.Radial.Radial}
	if m.Unit {
		length := m.InputDim()
		if polynomial.Coef0 > 0 {
			length++
		}
		polynomial.Input, polynomial.Gamma, polynomial.Coef0 = []int{length}, 1, 0
		s.OfLifted = polynomial.Build()
	}
	return s
}

// Width returns how many features each radial one is multiplied by.
func (s Modulated) Width() int { return s.Output / s.Radial.Output }

// shortcuts has those of the polynomial, if that is a good part of the work.
func (s Modulated) shortcuts() []Shortcut {
	if 2*s.Polynomial.Cycles() < s.Cycles() {
		return nil
	}
	return shortcutsWithin("modulation", s.Polynomial)
}

// Kernel implements [Sketch].
func (s Modulated) Kernel() Kernel { return s.Modulation }

// Parts implements [Sketch].
func (s Modulated) Parts() []Part { return []Part{{s.Radial, 1}, {s.Polynomial, 1}} }

// NativeSparse implements [Sketch].
func (s Modulated) NativeSparse() bool {
	return s.Radial.NativeSparse() && (hashes(s.Polynomial) || s.Polynomial.NativeSparse() && !s.Modulation.Unit)
}

// TableBytes implements [Sketch].
func (s Modulated) TableBytes() int64 { return tableBytesOfParts(s) }

// Cycles implements [Sketch].
func (s Modulated) Cycles() float64 { return cyclesOfParts(s) }

// Description implements [Sketch].
func (s Modulated) Description() string {
	return fmt.Sprintf("%s Each of those %d is multiplied by %d features of the polynomial (%s).",
		s.Radial.Description(), s.Radial.Output, s.Width(), s.keys.Method)
}

// Biases implements [Sketch].
func (s Modulated) Biases() []string { return biasesOfParts(s) }

// Warnings implements [Sketch].
func (s Modulated) Warnings(a Adviser) []Warning {
	warnings := s.keys.Build().Warnings(a)
	for i := range warnings {
		warnings[i].OfModulation = true
	}
	warnings = append(warnings, s.Radial.Warnings(a)...)
	if s.Radial.Features == Positive {
		warnings = append(warnings, negativeWarnings(s.Polynomial)...)
	}
	return warnings
}
