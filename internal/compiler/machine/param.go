package machine

import "fmt"

// Param is a parameter of a stage: a pointer to an array that spans all that
// the stage touches.
type Param struct {
	Name   string
	Type   Type // zero for the target's Float
	Len    int
	Access Access
	Form   Form
}

// Of returns the parameter with elements of another type than the target's Float.
func (p Param) Of(t Type) Param {
	p.Type = t
	return p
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
	Read    Access = iota // it only loads
	Write                 // it only stores
	Update                // it loads what was there, and stores
	Rework                // it stores, and loads back only what it has stored
	Scratch               // like Rework, but what it leaves there is of no use
)
