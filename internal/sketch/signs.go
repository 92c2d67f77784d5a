package sketch

// Signs is sign(g·x)/√M for random directions g, which sketches the angular kernel.
type Signs struct {
	Shape
	Directions Directions
}

// Kernel implements [Sketch].
func (Signs) Kernel() Kernel { return Angular{} }

// Parts implements [Sketch].
func (Signs) Parts() []Part { return nil }

// NativeSparse implements [Sketch].
func (s Signs) NativeSparse() bool { return s.Directions.nativeSparse() }
