package machine

// A Register is the number by which a machine knows a value that it has computed.
// There is no limit to them, and 0 is none.
type Register int

// The kinds of value.
type (
	// A Vector has a float in each lane.
	Vector Register
	// Integers has an unsigned integer in each lane, as wide as a float.
	Integers Register
	// Words is a vector of [Target.WordLanes] unsigned 64-bit integers.
	Words Register
	// An Index is a single integer that selects an element of a parameter.
	Index Register
)

// An Operand is a vector of floats: a [Vector], the whole vector at a [Place], or a
// [Constant]. An operation loads the last two itself, which on amd64 saves an instruction.
type Operand interface{ operand() }

func (Vector) operand()   {}
func (Place) operand()    {}
func (Constant) operand() {}

// A Constant is a vector that is known when the code is generated.
type Constant struct {
	Name  string // an identifier that says what it is
	Lanes []float64
}

// A Place is an element of a parameter. Its number there is
//
//	Offset + Index + Σ (turn of l) × l.Strides[Param]
//
// where l is Loop and each loop around that. A place may be used only directly in its
// Loop: not after that has ended, nor in a loop within it.
type Place struct {
	Param  int // the position among the routine's parameters
	Offset int
	Loop   *Loop // nil outside all loops

	Index Index // or 0
	Below int   // if not 0, a power of two that Index is known to be less than
}

// Plus returns the place n elements further on.
func (p Place) Plus(n int) Place {
	p.Offset += n
	return p
}

// Aligned reports whether the place is a multiple of n elements into its parameter, in every turn.
func (p Place) Aligned(n int) bool {
	for l := p.Loop; l != nil; l = l.Outer {
		if l.Strides[p.Param]%n != 0 {
			return false
		}
	}
	return p.Index == 0 && p.Offset%n == 0
}

// A Loop repeats some operations, and moves through the parameters as it does.
type Loop struct {
	Noun    string // what one turn covers, in one word such as "row"
	Count   int    // of turns, at least 2
	Strides []int  // the elements by which each parameter advances in a turn
	Outer   *Loop  // the loop that this one is in, or nil
}
