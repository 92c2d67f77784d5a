package sketch

// Craft sketches to a larger size, and projects those features down.
type Craft struct {
	Shape
	Wide       Sketch
	Projection Sketch // of degree 1, from the features of Wide to the output
}

func newCraft(k Keys) Craft {
	wide, projection := k.Crafted()
	return Craft{k.shapeIn(Real), wide.Build(), projection.Build()}
}

// Crafted returns the keys of the two parts of a [Craft].
func (k Keys) Crafted() (wide, projection Keys) {
	wide = k
	wide.Output, wide.Craft = k.Craft, 0
	return wide, k.power(standardBase, Real, []int{k.Craft}, 1, k.Output)
}

// Kernel implements [Sketch].
func (s Craft) Kernel() Kernel { return s.Wide.Kernel() }

// Parts implements [Sketch].
func (s Craft) Parts() []Part { return []Part{{s.Wide, 1}, {s.Projection, 1}} }

// NativeSparse implements [Sketch].
func (s Craft) NativeSparse() bool { return s.Wide.NativeSparse() }
