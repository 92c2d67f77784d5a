// Package machine is the seam between the stages and the back ends: the operations that
// a stage is written in, and what a plan must know of the processor that will run them.
//
// There are four machines. Package asm writes amd64 assembly, package neon arm64 assembly, and
// package portable Go. Package interpret runs the operations on memory, and so defines what each one means.
package machine

// A Machine takes the operations of one routine, in order.
//
// An operation returns a new value and leaves its operands alone, unless its name
// ends in To. A value that was made in a loop is gone when that loop ends.
type Machine interface {
	// Loop calls body once, and repeats the operations that it makes.
	Loop(l *Loop, body func())
	// Comment tells the reader of the code what the next operations do.
	Comment(text string)
	// SetName tells the reader what a value is. The name is an identifier, and need not be unique.
	SetName(r Register, name string)

	Memory
	Arithmetic
	Functions
	Shuffles
	Lookups
	Hashing
	Bytewise
}

// Memory moves floats. Broadcast and GatherPairs can also take each float32 from four bytes of a Uint8 parameter, lowest first.
type Memory interface {
	// Hold returns v in a register. A Vector is returned as it is, not copied.
	Hold(v Operand) Vector
	// Keep is Hold, but loads only once, ahead of all loops. A place must be one
	// that no loop moves and nothing stores to. The result must not be changed.
	Keep(v Operand) Vector
	// Load loads n floats, touches nothing after them, and zeroes the other lanes.
	Load(n int, from Place) Vector
	// Broadcast loads one float into every lane.
	Broadcast(from Place) Vector
	// Store stores the first n lanes, and touches nothing after them.
	Store(n int, v Operand, to Place)
	// StoreRuns stores each run of lanes at a place of its own. A run is a multiple of 16 bytes.
	StoreRuns(run int, v Operand, to func(i int) Place)

	// Stream stores a whole vector at an aligned place, past the cache. Other
	// processors may not see that until a Fence.
	Stream(v Operand, to Place)
	Fence()
	// Prefetch asks for a cache line. The place may lie outside its parameter.
	Prefetch(p Place)

	// LoadIndex loads one uint16 or uint32. A machine of one lane also loads a uint8.
	LoadIndex(from Place) Index
	// SplitIndex returns the start of the vector that has element i, and the element's lane times the count of lanes.
	// The second is the start of that lane's row, in a table with a vector for each lane.
	SplitIndex(i Index) (start, row Index)
	// Gather loads lane i from the place from(i), which may make operations of its own.
	Gather(from func(lane int) Place) Vector
	// GatherPairs loads lane i of re from the place from(i), and that of im from just after it.
	// The Index of a place is even.
	GatherPairs(from func(lane int) Place) (re, im Vector)
	// Accumulate adds the product of one or two floats to another, all in memory.
	Accumulate(sum Place, factors ...Place)
}

// Arithmetic works lane by lane. An operation that both multiplies and adds may round once or twice.
type Arithmetic interface {
	Zero() Vector
	Add(a, b Operand) Vector
	Sub(a, b Operand) Vector
	Mul(a, b Operand) Vector
	Div(a, b Operand) Vector
	Butterfly(a, b Operand) (sum, difference Vector)
	// AddTo adds v to sum.
	AddTo(sum Vector, v Operand)
	// MulAddTo adds a×b to sum, and returns sum.
	MulAddTo(sum Vector, a, b Operand) Vector
	// MulSubTo subtracts a×b from sum, and returns sum.
	MulSubTo(sum Vector, a, b Operand) Vector
	// HornerTo sets sum to sum×x + c.
	HornerTo(sum Vector, x, c Operand)
}

// Functions are what the elementary functions are made of.
type Functions interface {
	Abs(v Vector) Vector
	// Round returns the nearest whole number.
	Round(v Vector) Vector
	// Clamp limits v to a range, and passes NaN on.
	Clamp(v Vector, least, most float64) Vector
	// AtLeast raises v to a lower limit, and passes NaN on.
	AtLeast(v Vector, least float64) Vector
	Sqrt(v Vector) Vector
	// Exponent returns ⌊log₂ v⌋ for a positive v that is finite and not subnormal, and anything for another.
	Exponent(v Vector) Vector
	// AsExponent shifts the bits of v left by the length of a fraction, so that the lowest become an exponent.
	AsExponent(v Vector) Vector
	// Ldexp returns v × 2^n, for a whole n that is at most twice the greatest exponent.
	Ldexp(v, n Vector) Vector
	// Sign returns size where v > 0, and −size elsewhere.
	Sign(v Vector, size float64) Vector
	// StorePositive stores a uint64 whose bit i is set if float i of the 64 at from is positive.
	StorePositive(from, to Place)
	// LoadAsFloats converts a vector of int32, from a Uint32 parameter. The target must be one of float32.
	LoadAsFloats(from Place) Vector
	// LoadSignedBytes converts an int8 for each lane, from a Uint8 parameter.
	LoadSignedBytes(from Place) Vector
	// StoreLowBytes stores the lowest byte of each float's bits.
	StoreLowBytes(v Vector, to Place)
}

// Shuffles move floats between lanes, in patterns that are known when the code is generated.
type Shuffles interface {
	// First returns the first n lanes of v, and zeros in the others.
	First(n int, v Operand) Vector
	// Swap exchanges each lane i with lane i^h. h is a power of two.
	Swap(v Operand, h int) Vector
	// Duplicate copies the even (parity 0) or the odd lanes over their neighbours.
	Duplicate(v Operand, parity int) Vector
	// Zip interleaves runs of lanes from a and b. A run is a power of two.
	Zip(run int, a, b Operand) (low, high Vector)
	// Unpack interleaves the lanes of a and b within each 16 bytes: their first halves in low, and their second in high.
	Unpack(a, b Operand) (low, high Vector)
	// Shuffle returns the vector whose lane i is number pick(i) of the lanes of
	// all sources, or anything if that is negative.
	Shuffle(sources []Operand, pick func(lane int) int) Vector
}

// Lookups choose from a table in registers, by a vector of indices. A target
// whose Permute and Choices are 0 is never asked for them.
type Lookups interface {
	// Lookup loads a vector of indices, and returns a function that picks those lanes from a table. The table has
	// a power of two of vectors, up to the target's Permute. The indices are uint16, unless the target has Masks.
	Lookup(indices Place) func(table []Vector) Vector
	// LookupPairs is GatherPairs from a table in memory, by a vector of even indices. It needs Gathers.
	LookupPairs(table, indices Place) (re, im Vector)
	// Pick returns table[index mod its length] in each lane, for up to the target's Choices.
	// If the target has Halves, the index is in that form.
	Pick(table []Vector, index Integers) Vector
	// PickOfPair returns the even or the odd lane of each lane's own pair, by bit 1 of the index. It needs Halves.
	PickOfPair(pairs Vector, index Integers) Vector

	LoadIntegers(from Place) Integers
	// BroadcastInteger loads one integer into every lane.
	BroadcastInteger(from Place) Integers
	ShiftRight(v Integers, bits int) Integers
	// ShiftRightBy shifts each lane of v by the same lane of bits.
	ShiftRightBy(v, bits Integers) Integers
}

// Hashing is the arithmetic of a hash function, on 64-bit words.
type Hashing interface {
	// LoadWords widens a uint32 to each word, and StoreWords narrows each word to one.
	LoadWords(from Place) Words
	StoreWords(v Words, to Place)
	// Word returns a constant in every word, and KeepWord a uint64 from memory. Both are like Keep.
	Word(name string, constant uint64) Words
	KeepWord(from Place) Words
	AddWords(a, b Words) Words
	AndWords(a, b Words) Words
	// MulWords multiplies words that are below 2^32.
	MulWords(a, b Words) Words
	ShiftWords(v Words, right int) Words
	// StoreSigned stores the float size for each even word, and −size for each odd one.
	StoreSigned(v Words, size float64, to Place)
}
