// Package machine is the seam between the stages and the back ends: the operations that
// a stage is written in, and what a plan must know of the processor that will run them.
package machine

// A Value is a vector, a scalar index, or a place in memory. An operation that
// is given a place loads it then, which on amd64 saves an instruction.
type Value any

// Strides says how many elements each parameter advances in one turn of a loop.
type Strides map[string]int

// Machine writes the code of one stage, for one back end. Package asm has
// machines for vector units; package gen has one of a single lane, for Go.
//
// An operation returns a new value and leaves its operands alone, unless its
// name ends in To.
type Machine interface {
	// Loop repeats body at least twice. Inside it, each parameter starts at
	// the current turn; afterwards it starts where it did before.
	Loop(count int, by Strides, body func())
	Comment(text string)

	Memory
	Arithmetic
	Functions
	Shuffles
	Integers
}

// Memory moves floats.
type Memory interface {
	// At returns the place of element i of a parameter. It is valid until the
	// next loop starts or ends.
	At(param string, i int) Value
	// Indexed is At for element i + index. If below is not 0, it is a power of
	// two that the index is known to be less than.
	Indexed(param string, i int, index Value, below int) Value
	// Index loads one integer.
	Index(place Value) Value

	// Load loads n floats, touches nothing after them, and zeroes the other lanes.
	Load(n int, place Value) Value
	// Keep loads a whole vector once, ahead of all loops.
	Keep(place Value) Value
	// Broadcast loads one float into every lane.
	Broadcast(place Value) Value
	// Store stores the first n lanes, and touches nothing after them.
	Store(n int, v, place Value)
	// StoreRuns stores each run of lanes at a place of its own. A run is 16 or 32 bytes.
	StoreRuns(run int, v Value, place func(i int) Value)

	// Stream stores a whole vector at an aligned place, past the cache. Other
	// processors may not see that until a Fence.
	Stream(v, place Value)
	Fence()
	// Prefetch asks for a cache line. The place need not be valid.
	Prefetch(place Value)

	// Gather loads lane i from place(i).
	Gather(place func(lane int) Value) Value
	// GatherPairs loads lane i of re from place(i), and that of im from just after it.
	GatherPairs(place func(lane int) Value) (re, im Value)
	// Accumulate adds the product of one or two floats to another, all in memory.
	Accumulate(sum Value, factors ...Value)
}

// Arithmetic works lane by lane.
type Arithmetic interface {
	// Constant returns the place of a vector whose lane i is value(i).
	Constant(value func(lane int) float64) Value
	Zero() Value
	Add(a, b Value) Value
	Sub(a, b Value) Value
	Mul(a, b Value) Value
	Butterfly(a, b Value) (sum, difference Value)
	// AddTo adds a×b to sum, and returns sum.
	AddTo(sum, a, b Value) Value
	// SubTo subtracts a×b from sum, and returns sum.
	SubTo(sum, a, b Value) Value
	// HornerTo sets sum to sum×x + c, and returns it.
	HornerTo(sum, x, c Value) Value
	// Increase adds v to sum.
	Increase(sum, v Value)
}

// Functions are what the elementary functions are made of.
type Functions interface {
	Abs(v Value) Value
	// Round returns the nearest whole number.
	Round(v Value) Value
	// Clamp limits v to ±limit, and passes NaN on.
	Clamp(v Value, limit float64) Value
	// Ldexp returns v × 2^n, for a whole n that is at most twice the greatest exponent.
	Ldexp(v, n Value) Value
	// Sign returns size where v > 0, and −size elsewhere.
	Sign(v Value, size float64) Value
	// StorePositive stores a uint64 with a bit for each of the first 64 floats of a parameter that is positive.
	StorePositive(param string, place Value)
}

// Shuffles move floats between lanes.
type Shuffles interface {
	// First returns the first n lanes of v, and zeros, as a value that loops leave valid.
	First(n int, v Value) Value
	// Swap exchanges each lane i with lane i^h.
	Swap(v Value, h int) Value
	// Duplicate copies the even (parity 0) or the odd lanes over their neighbours.
	Duplicate(v Value, parity int) Value
	// Zip interleaves runs of lanes from a and b. A run is a power of two.
	Zip(run int, a, b Value) (low, high Value)
	// Shuffle returns the vector whose lane i is number pick(i) of the lanes of
	// all sources, or anything if that is negative.
	Shuffle(sources []Value, pick func(lane int) int) Value
	// Lookup loads a vector of 16-bit indices, and returns a function that picks
	// those lanes from a table. The table has a power of two of vectors, up to
	// the target's Permute.
	Lookup(indices Value) func(table []Value) Value
	// Pick returns table[index mod its length] in each lane, for up to the target's Choices.
	// The lanes of index are integers, which the shifts move to the right.
	Pick(table []Value, index Value) Value
	ShiftLanes(index Value, by int) Value
	ShiftLanesBy(index, by Value) Value
}

// Integers works on vectors of unsigned 64-bit words.
type Integers interface {
	// Words returns how many a vector holds.
	Words() int
	// LoadWords widens a vector of uint32, and StoreWords narrows to one.
	LoadWords(place Value) Value
	StoreWords(v, place Value)
	// Word returns a constant, and KeepWord a uint64 from memory, in every word.
	Word(constant uint64) Value
	KeepWord(place Value) Value
	AddWords(a, b Value) Value
	AndWords(a, b Value) Value
	// MulWords multiplies words that are below 2^32.
	MulWords(a, b Value) Value
	ShiftWords(v Value, right int) Value
	// StoreSigned stores the float size for each even word, and −size for each odd one.
	StoreSigned(v Value, size float64, place Value)
}
