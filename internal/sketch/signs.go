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

// TableBytes implements [Sketch].
func (s Signs) TableBytes() int64 { return s.Directions.tableBytes(s.Shape) }

// Cycles implements [Sketch].
func (s Signs) Cycles() float64 { return s.Directions.cycles(s.Shape) }

// Description implements [Sketch].
func (s Signs) Description() string {
	return "The features are the signs of " + s.Directions.adjective() + " random projections."
}

// Biases implements [Sketch].
func (s Signs) Biases() []string { return s.Directions.biases(Angular{}) }

// Warnings implements [Sketch].
func (s Signs) Warnings(Adviser) []Warning { return s.Directions.warnings(Angular{}) }
