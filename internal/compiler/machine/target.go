package machine

// Type is the type of an array's elements.
type Type int

// The element types.
const (
	Float32 Type = iota + 1
	Float64
	Uint8
	Uint16
	Uint32
	Uint64
)

// String returns the type's name in Go.
func (t Type) String() string {
	return [...]string{"", "float32", "float64", "uint8", "uint16", "uint32", "uint64"}[t]
}

// Size returns the type's size in bytes.
func (t Type) Size() int { return [...]int{0, 4, 8, 1, 2, 4, 8}[t] }

// Target is what a plan needs to know of a back end.
type Target struct {
	Name      string // as Backend reports it
	Float     Type
	Lanes     int // floats in a vector
	Registers int // for vectors

	// A table of up to Permute vectors can be indexed without touching memory,
	// and Resident vectors of such tables fit in the registers at once.
	Permute, Resident int
	// Masks says that such a table is indexed by uint32, with a mask in the high half. Among the indices of
	// a vector, that of lane i marks the lanes that choose from the table's vectors 2i and 2i + 1.
	Masks bool
	// Gathers says that some processors of the target sample pairs fastest with a gather instruction.
	Gathers bool
	// Choices is how many floats one shuffle can choose from, by a vector of indices.
	Choices int
	// Halves says that such a shuffle moves the halves of a float64 apart. The index i
	// is then 2i in the low half of its lane, and 2i + 1 in the high half.
	Halves bool
	// ByLane says that a multiplication can take one factor from any lane of a
	// vector, so that one load serves for a few broadcasts of neighbours.
	ByLane bool
	// Paired says that one instruction can load or store two neighbouring vectors.
	Paired bool
	// Streams says that a large batch gains by stores that bypass the cache.
	Streams bool

	// ByteLanes is the length of a vector of bytes, or 0 if plain Go is to do the work of codes.
	ByteLanes int
	// ShiftsBytes says that a shift keeps the bytes apart. MixedProducts says
	// that unsigned bytes of any size can be multiplied by signed ones.
	ShiftsBytes, MixedProducts bool
	// Compares says that the target is no back end, but only compares codes. It may then need an Extension.
	Compares  bool
	Extension Extension

	Caches
}

// Caches has the sizes in bytes that plans are tuned for.
type Caches struct {
	Line, Page     int
	Level1, Level2 int // for data, of one core
}

// CommonCaches are sizes that suit most processors of today.
var CommonCaches = Caches{Line: 64, Page: 4 << 10, Level1: 32 << 10, Level2: 1 << 20}

// Symbol returns a name that is the target's alone, for its constants.
func (t Target) Symbol() string {
	if t.Compares && t.Extension == 0 {
		return t.Name + "Codes"
	}
	return t.Name
}

// WordLanes returns how many 64-bit words a vector holds.
func (t Target) WordLanes() int { return max(1, t.Lanes*t.Float.Size()/8) }

// Floats returns how many floats fill so many bytes.
func (t Target) Floats(bytes int) int { return bytes / t.Float.Size() }

// Unsigned returns the integer type that is as wide as a float.
func (t Target) Unsigned() Type {
	if t.Float == Float64 {
		return Uint64
	}
	return Uint32
}

// LookupIndex returns the type of the indices into a table in registers.
func (t Target) LookupIndex() Type {
	if t.Masks {
		return Uint32
	}
	return Uint16
}

// Scalar returns the target of the unrolled Go back end.
func Scalar(float Type) Target {
	return Target{Name: "go", Float: float, Lanes: 1, Registers: 16, Caches: CommonCaches}
}
