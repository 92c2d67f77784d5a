package machine

import "fmt"

// Type is the type of an array's elements.
type Type int

// The element types.
const (
	Float32 Type = iota + 1
	Float64
	Uint16
	Uint32
	Uint64
)

// String returns the type's name in Go.
func (t Type) String() string {
	return [...]string{"", "float32", "float64", "uint16", "uint32", "uint64"}[t]
}

// Size returns the type's size in bytes.
func (t Type) Size() int { return [...]int{0, 4, 8, 2, 4, 8}[t] }

// Target is what a plan needs to know of a back end.
type Target struct {
	Name      string // as Backend reports it
	Float     Type
	Lanes     int // floats in a vector
	Registers int // for vectors

	// A table of up to Permute vectors can be indexed without touching memory,
	// and Resident vectors of such tables fit in the registers at once.
	Permute, Resident int
	// Choices is how many floats one shuffle can choose from, by a vector of indices.
	Choices int

	Caches
}

// Caches has the sizes in bytes that plans are tuned for.
type Caches struct {
	Line, Page     int
	Level1, Level2 int // for data, of one core
}

// Floats returns how many floats fill so many bytes.
func (t Target) Floats(bytes int) int { return bytes / t.Float.Size() }

// Unsigned returns the integer type that is as wide as a float.
func (t Target) Unsigned() Type {
	if t.Float == Float64 {
		return Uint64
	}
	return Uint32
}

// Scalar returns the target of the unrolled Go back end.
func Scalar(float Type) Target {
	return Target{Name: "go", Float: float, Lanes: 1, Registers: 16, Caches: Caches{Line: 64, Page: 4 << 10, Level1: 32 << 10, Level2: 1 << 20}}
}

// Param is a parameter of a stage: a pointer to an array that spans all that
// the stage touches.
type Param struct {
	Name   string
	Type   Type // zero for the target's Float
	Len    int
	Access Access
	Form   Form
}

// Form is how Go passes a parameter. Stages leave it to the plan.
type Form int

// The forms.
const (
	ArrayPointer   Form = iota // to all that the stage touches
	ElementPointer             // to the first of that
	Slice
)

// GoType returns the parameter's type in Go.
func (p Param) GoType() string {
	switch p.Form {
	case ArrayPointer:
		return fmt.Sprintf("*[%d]%s", p.Len, p.Type)
	case ElementPointer:
		return "*" + p.Type.String()
	case Slice:
		return "[]" + p.Type.String()
	}
	panic("machine: unknown form")
}

// Access is what a stage does with a parameter.
type Access int

// The kinds of access.
const (
	Read   Access = iota
	Write         // it stores, and does not depend on what was there
	Update        // it loads and stores
)
