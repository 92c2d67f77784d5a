package machine

// The values of [Bytewise].
type (
	// Bytes is a vector of [Target.ByteLanes] bytes.
	Bytes Register
	// A Tally is a 32-bit integer, which wraps around. It is spread over the lanes
	// of a vector in any way that suits the machine.
	Tally Register
)

// A Factor is [Bytes], or the whole vector of them at a [Place].
type Factor interface{ factor() }

func (Bytes) factor() {}
func (Place) factor() {}

// Bytewise is the integer arithmetic of codes, on parameters of Uint8. A target
// whose ByteLanes is 0 is never asked for it.
//
// Each operation that adds to a tally takes a run of n terms, and asks for them one at a time. A processor
// with no instruction for the whole operation adds a run up in narrow lanes, and widens those only as often as it must.
type Bytewise interface {
	// LoadBytes loads n bytes, touches nothing after them, and zeroes the other lanes. StoreBytes stores
	// the first n lanes. n is a multiple of 4.
	LoadBytes(n int, from Place) Bytes
	StoreBytes(n int, v Bytes, to Place)
	// ConstantBytes is like Keep.
	ConstantBytes(name string, lane func(i int) uint8) Bytes

	AndBytes(a, b Bytes) Bytes
	XorBytes(a, b Bytes) Bytes
	// ShiftBytes shifts each byte right. The bits that come in may be anything, unless the target ShiftsBytes.
	ShiftBytes(v Bytes, bits int) Bytes
	// Distances returns |a − b|, for unsigned bytes.
	Distances(a, b Bytes) Bytes
	// PairUp returns s[2i] + s[2i+1] << bits in lane i, where s is a and then b. Their bytes are below 1 << bits.
	PairUp(a, b Bytes, bits int) Bytes

	ZeroTally() Tally
	// LoadTally loads a little-endian integer.
	LoadTally(from Place) Tally
	AddTallies(a, b Tally) Tally
	// ShiftTally divides by 1 << bits. Each product that was added must be a multiple of that.
	ShiftTally(t Tally, bits int) Tally
	// StoreTallies stores one tally or four, each as a uint32.
	StoreTallies(tallies []Tally, to Place)

	// TallyProducts adds the products of unsigned bytes, each at most largest, with the signed
	// ones of a factor, none of which is −128. largest is below 128 unless the target has MixedProducts.
	TallyProducts(t Tally, n, largest int, term func(i int) (Bytes, Factor))
	// TallySignedProducts is TallyProducts for signed bytes of any size, on a target that lacks MixedProducts.
	TallySignedProducts(t Tally, n int, term func(i int) (Bytes, Factor))
	// TallySquares adds the squares of unsigned bytes, each at most largest.
	TallySquares(t Tally, n, largest int, term func(i int) Bytes)
	// TallyBits adds the count of set bits. n is at most 16.
	TallyBits(t Tally, n int, term func(i int) Bytes)

	Interleaved
}

// An Extension is a set of instructions for codes that only some processors of a back end have.
type Extension int

// The extensions.
const (
	DotProducts Extension = iota + 1 // of bytes, into 32 bits
	BitCounts                        // of whole words
)
