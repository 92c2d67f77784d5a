package sketch

import "fmt"

// Craft sketches to a larger size, and projects those features down.
type Craft struct {
	Shape
	Wide       Sketch
	Projection Sketch // of degree 1, from the features of Wide to the output
}

func newCraft(k Keys) Craft {
	wide, projection := k, k.power(ForPolynomials, Real, []int{k.Craft}, 1, k.Output)
	wide.Output, wide.Craft = k.Craft, 0
	return Craft{k.shapeIn(Real), wide.Build(), projection.Build()}
}

// craftedRivals returns a setting of a method with craft too, at the degrees where that can pay.
func (k Keys) craftedRivals(r Rival) (rivals []Rival) {
	for _, r.Craft = range []int{4, 16} {
		if k.Kernel == polynomialName && k.Degree > 1 {
			rivals = append(rivals, r)
		}
	}
	return rivals
}

func (s Craft) shortcuts() []Shortcut { return shortcutsWithin("craft", s.Wide) }

// Kernel implements [Sketch].
func (s Craft) Kernel() Kernel { return s.Wide.Kernel() }

// Parts implements [Sketch].
func (s Craft) Parts() []Part { return []Part{{s.Wide, 1}, {s.Projection, 1}} }

// NativeSparse implements [Sketch].
func (s Craft) NativeSparse() bool { return s.Wide.NativeSparse() }

func (s Craft) hashes() bool { return hashes(s.Wide) }

// TableBytes implements [Sketch].
func (s Craft) TableBytes() int64 { return tableBytesOfParts(s) }

// Cycles implements [Sketch].
func (s Craft) Cycles() float64 { return cyclesOfParts(s) }

// Description implements [Sketch].
func (s Craft) Description() string {
	return fmt.Sprintf("%s Those %d features are then projected down (CRAFT).", s.Wide.Description(), s.Wide.Dims().Output)
}

// Biases implements [Sketch].
func (s Craft) Biases() []string { return biasesOfParts(s) }

// Warnings implements [Sketch].
func (s Craft) Warnings(a Adviser) []Warning { return s.Wide.Warnings(a) }
