package machine

// Columns are 16 sums of bytes. Each must stay below 2¹⁶.
type Columns Register

// Interleaved has the operations of an index, whose vectors hold a little of each of several codes.
// The target must be one of float32.
type Interleaved interface {
	// RepeatBytes loads four bytes into every four lanes.
	RepeatBytes(from Place) Bytes
	AddBytes(a, b Bytes) Bytes
	// LookUp replaces each index, which is below 16, by that byte of the same 16 lanes of a table.
	LookUp(table Factor, index Bytes) Bytes

	// ZeroLanes and LoadLanes start a tally that keeps a sum for each lane of floats: lane i takes the products
	// of the bytes from 4i to 4i + 3. LoadLanes starts each sum from one little-endian integer.
	ZeroLanes() Tally
	LoadLanes(from Place) Tally
	// LanesAsFloats converts those sums, which are signed.
	LanesAsFloats(t Tally) Vector

	ZeroColumns() Columns
	// AddToColumns adds each unsigned byte i of v to column i mod 16.
	AddToColumns(c Columns, v Bytes)
	// TallyColumns adds the columns to as many lanes of some tallies.
	TallyColumns(lanes []Tally, c Columns)

	// StoreSigns stores a uint32 whose bit i is set if float i of some vectors is positive. They have 16 floats.
	StoreSigns(v []Vector, to Place)
	// LoadHalves converts an even count of float16 from a Uint16 parameter. It touches nothing after them, and zeroes the other lanes.
	LoadHalves(n int, from Place) Vector
}
